"""The keys that decide how thorough a campaign's answer is."""

import math
from dataclasses import dataclass

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario.arms import MOST_TRIALS
from aosconf.campaign.scenario.table import Table
from aosconf.core.parameters import Real

SIZES = ("total_runs", "total_time", "trials", "repeats", "test_runs")
STUDY_KEYS = ("repeats", "margin", "knobs", "policy", "total_runs", "total_time")
MOST_REPEATS = 100
MOST_RUNS = 100_000_000
RUNS_FOR_A_KNOB = 2000  # of a declared algorithm, if no size is stated
_USUAL_TRIALS = 2000


@dataclass(frozen=True)
class StudySettings:
    trials: int = _USUAL_TRIALS  # of an arm that states none, and of the study if no arm is tuned
    repeats: int = 1
    margin: float | None = None  # None leaves it to the analysis
    knobs: tuple[str, ...] = ()  # that get an answer of their own
    policy: bool | None = False  # whether to search for one; None if only a short look shows gain
    total_runs: float = math.inf
    total_time: float = math.inf  # seconds
    stated: frozenset[str] = frozenset()  # those of the SIZES that the user gave


def read_study(table: Table, target: Target | None) -> StudySettings:
    """A declared algorithm with no arms of its own gets an answer for each knob."""
    is_whole = bool(target and target.is_declared and not table.values.get("arms"))
    has_total = "total_runs" in table
    knobs = _knobs(table, target, is_whole or table.flag("policy"))
    return StudySettings(
        trials=table.integer("trials", _USUAL_TRIALS, 1, MOST_TRIALS),
        repeats=table.integer("repeats", 1, 1, MOST_REPEATS),
        margin=float(table.number("margin", 0, 0, 1e30)) if "margin" in table else None,
        knobs=knobs,
        policy=_policy(table, target, knobs),
        total_runs=table.integer("total_runs", 0, 1, MOST_RUNS) if has_total else math.inf,
        total_time=float(table.number("total_time", math.inf, 1)),
        stated=frozenset(key for key in SIZES if key in table),
    )


def all_knobs(target: Target) -> tuple[str, ...]:
    """Those that controllers can drive, and a declared algorithm's other parameters."""
    declared = [p.name for p in target.schema if target.is_declared and not p.parents]
    return (*(knob.name for knob in target.knobs), *(name for name in declared if "." not in name))


def _policy(table: Table, target: Target | None, knobs: tuple[str, ...]) -> bool | None:
    """An algorithm that declares its state has asked for a policy."""
    driven = [knob for knob in target.knobs if knob.name in knobs] if target else []
    if table.flag("policy") and not driven:
        raise table.error("policy", "needs a knob that a controller can drive among the `knobs`.")
    if "policy" in table or not driven:
        return table.flag("policy")
    return True if driven[0].features else None


def _knobs(table: Table, target: Target | None, by_default: bool) -> tuple[str, ...]:
    is_listed = isinstance(table.values.get("knobs"), list | str)
    if not (table.texts("knobs") if is_listed else table.flag("knobs", by_default)):
        return ()
    if target is None:
        raise table.error("knobs", "needs a built-in algorithm, or one with @aosconf.algorithm.")
    if not is_listed:
        return all_knobs(target)
    names = tuple(dict.fromkeys(table.texts("knobs")))
    for name in names:
        with table.about("knobs"):
            parameter = target.schema[name]
        if name.endswith(".control") or (isinstance(parameter, Real) and not parameter.tune):
            known = ", ".join(knob.name for knob in target.knobs)
            raise table.error("knobs", f"{name} is no value to tune. The knobs are {known}.")
    return names
