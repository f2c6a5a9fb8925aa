"""The keys that decide how thorough a campaign's answer is."""

import math
from dataclasses import dataclass

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario.arms import MOST_TRIALS
from aosconf.campaign.scenario.table import Table
from aosconf.core.parameters import Real

STUDY_KEYS = ("repeats", "margin", "knobs", "total_time")
MOST_REPEATS = 100
_USUAL_REPEATS = 5
_USUAL_TRIALS = 2000


@dataclass(frozen=True)
class StudySettings:
    trials: int = _USUAL_TRIALS  # of an arm that states none, and of the study if no arm is tuned
    repeats: int = 1
    margin: float | None = None  # None leaves it to the analysis
    knobs: tuple[str, ...] = ()  # that get an answer of their own
    total_time: float = math.inf  # seconds

    @property
    def selects(self) -> bool:
        """Whether winners are compared on fresh training runs."""
        return self.repeats > 1 or bool(self.knobs)


def read_study(table: Table, target: Target | None) -> StudySettings:
    """A declared algorithm with no arms of its own gets the whole study."""
    is_whole = bool(target and target.is_declared and not table.values.get("arms"))
    return StudySettings(
        trials=table.integer("trials", _USUAL_TRIALS, 1, MOST_TRIALS),
        repeats=table.integer("repeats", _USUAL_REPEATS if is_whole else 1, 1, MOST_REPEATS),
        margin=float(table.number("margin", 0, 0, 1e30)) if "margin" in table else None,
        knobs=_knobs(table, target, is_whole),
        total_time=float(table.number("total_time", math.inf, 1)),
    )


def _knobs(table: Table, target: Target | None, by_default: bool) -> tuple[str, ...]:
    is_listed = isinstance(table.values.get("knobs"), list | str)
    if not (table.texts("knobs") if is_listed else table.flag("knobs", by_default)):
        return ()
    if target is None:
        raise table.error("knobs", "needs a built-in algorithm, or one with @aosconf.algorithm.")
    if not is_listed:
        declared = [p.name for p in target.schema if target.is_declared and not p.parents]
        never_controlled = [name for name in declared if "." not in name]
        return (*(knob.name for knob in target.knobs), *never_controlled)
    names = tuple(dict.fromkeys(table.texts("knobs")))
    for name in names:
        with table.about("knobs"):
            parameter = target.schema[name]
        if name.endswith(".control") or (isinstance(parameter, Real) and not parameter.tune):
            known = ", ".join(knob.name for knob in target.knobs)
            raise table.error("knobs", f"{name} is no value to tune. The knobs are {known}.")
    return names
