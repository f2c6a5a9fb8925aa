"""The arms of a scenario: the things that a campaign compares."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario.configurations import read_given, read_starts, read_values
from aosconf.campaign.scenario.mapping import is_space
from aosconf.campaign.scenario.table import Table
from aosconf.core.errors import unknown
from aosconf.core.parameters import Config
from aosconf.problems.instances import find_file
from aosconf.space.narrowing import KINDS
from aosconf.space.presets import adaptive_controls, at_random, grid_arms, online_default

if TYPE_CHECKING:
    from ConfigSpace import ConfigurationSpace

MOST_TRIALS = 200_000
MOST_ARMS = 1000
_MOST_DIGITS = 15
ARM_KINDS = ("static", "online", "random")
_NAME = re.compile(r"\w[\w.+=-]{0,99}")
_NAME_RULE = (
    "a name begins with a letter, a digit or _, and has up to 100 letters, digits and _ . + = -"
)
_KEYS = {
    "space": ("space", "start", "fix", "trials", "seconds", "forbidden", "digits"),
    "grid": ("grid", "preset", "config"),
    "random": ("random",),
    "config": ("preset", "config"),
}


@dataclass(frozen=True)
class Arm:
    """An arm has a `space` to tune in, a `config` to test, or an arm to copy with random choice."""

    name: str
    space: "str | Path | ConfigurationSpace | None" = None
    start: dict[str, Config] | None = None  # by name; None leaves the choice to the campaign
    table_rows: frozenset[str] = frozenset()  # the starts that come from a table of irace's
    forbidden: Path | None = None  # this and `digits` go with an irace parameter file
    digits: int | None = None
    fix: Config = field(default_factory=dict)
    trials: int = 0
    seconds: float | None = None  # that the runs of one tuning may take together
    config: Config | None = None
    baseline_of: str | None = None
    states_trials: bool = False  # whether its own table gives `trials` or `seconds`
    kind: str | None = None  # one of ARM_KINDS, if that is known before it is tuned

    @property
    def is_tuned(self) -> bool:
        return self.trials > 0


def read_arms(scenario: Table, target: Target | None, trials: int) -> dict[str, Arm]:
    tables = scenario.table("arms")
    if not tables.values:
        if target is None:
            raise scenario.error(
                "arms",
                'is missing. Add [arms.tuned] with space = "FILE.json", '
                "or declare the knobs with @aosconf.algorithm.",
            )
        tables = replace(tables, values=_default_arms(target))
    arms: dict[str, Arm] = {}
    folded = set()  # names become file names, and some file systems ignore case
    for name in tables.values:
        if not _NAME.fullmatch(name):
            raise tables.error(repr(name), _NAME_RULE)
        table, kind = _without_kind(tables.table(name), target)
        for arm in _read(name, table, target, trials, arms):
            if arm.name.casefold() in folded:
                raise tables.error(arm.name, "two arms have this name. Rename one.")
            if len(arms) == MOST_ARMS:
                raise scenario.error("arms", f"has more than the limit of {MOST_ARMS} arms.")
            folded.add(arm.name.casefold())
            arms[arm.name] = replace(arm, kind=kind_of(target, arm) if target else kind)
    return arms


def kind_of(target: Target, arm: Arm, winner: Config | None = None) -> str | None:
    """Which side an arm is on. The winner of the online space stands for it, whatever it is."""
    if arm.baseline_of:
        return "random"
    if arm.space == "static" or (arm.space == "online" and arm.is_tuned):
        return arm.space
    if (config := arm.config if winner is None else winner) is None:
        return None
    controls = {value for name, value in config.items() if name.endswith(".control")} - {"static"}
    if "random" in controls and not adaptive_controls(target, config):
        return "random"
    return "online" if controls else "static"


def _without_kind(table: Table, target: Target | None) -> tuple[Table, str | None]:
    """An arm's other keys, and the side that it says it is on."""
    table.allow(dict.fromkeys(key for keys in (*_KEYS.values(), ["kind"]) for key in keys))
    if "kind" not in table:
        return table, None
    if target:
        raise table.error("kind", f"follows from the controllers of {target.name}. Remove it.")
    others = {key: value for key, value in table.values.items() if key != "kind"}
    return replace(table, values=others), table.choice("kind", ARM_KINDS, "")


def _default_arms(target: Target) -> dict[str, Config]:
    if not target.knobs:
        return {"static": {"space": "static"}, "default": {"preset": "default"}}
    tuned: dict[str, Config] = {"static": {"space": "static"}, "online": {"space": "online"}}
    if target.is_declared:
        return tuned | {"random": {"random": "online"}}
    return tuned | {
        "default": {"preset": online_default(target)},
        "random": {"random": "default"},
    }


def _read(
    name: str, table: Table, target: Target | None, trials: int, above: dict[str, Arm]
) -> list[Arm]:
    kind = next((kind for kind in _KEYS if kind in table), "config")
    for key in table.values:
        if key not in _KEYS[kind]:
            cause = f"does not go with {kind}" if kind in table else "needs a space"
            raise table.error(key, f"{cause}. An arm is either tuned or given.")
        if target is None and key in ("preset", "grid", "random"):
            raise table.error(key, "needs a built-in or declared algorithm. Use space or config.")
    if kind == "space":
        return [_tuned(name, table, target, trials)]
    if target is None:
        return [Arm(name, config=read_values(table))]
    if kind == "random":
        return [_baseline(name, table, target, above)]
    base = read_given(table, target)
    if kind == "config":
        return [Arm(name, config=base)]
    grid = table.text("grid")
    with table.about("grid"):
        return [
            Arm(f"{name}.{_as_name(setting)}", config=target.schema.resolve(base, values))
            for setting, values in grid_arms(target, grid).items()
        ]


def _as_name(setting: str) -> str:
    return re.sub(r"[^\w.+=-]", "_", setting)


def _tuned(name: str, table: Table, target: Target | None, trials: int) -> Arm:
    space, starts = _space(table, target), table.texts("start")
    with table.about("start"):
        start = {
            k: v for item in starts for k, v in read_starts(item, table.folder, target).items()
        }
    forbidden, is_timed = table.text("forbidden", ""), "seconds" in table
    with table.about("forbidden"):
        forbidden_file = find_file(forbidden, table.folder) if forbidden else None
    return Arm(
        name,
        space,
        start if "start" in table else None,
        table_rows=frozenset(start.keys() - starts),
        forbidden=forbidden_file,
        digits=table.integer("digits", 0, 0, _MOST_DIGITS) if "digits" in table else None,
        fix=table.parameters("fix"),
        trials=table.integer("trials", MOST_TRIALS if is_timed else trials, 0, MOST_TRIALS),
        seconds=table.number("seconds", 0, 0.001, 1e15) if is_timed else None,
        states_trials=is_timed or "trials" in table,
    )


def _space(table: Table, target: Target | None) -> "str | Path | ConfigurationSpace":
    if is_space(table.values["space"]):
        return table.values["space"]
    written = table.text("space")
    with table.about("space"):
        if target and written not in KINDS and not re.search(r"[./]", written):
            raise unknown("space", written, KINDS)
        return written if target and written in KINDS else find_file(written, table.folder)


def _baseline(name: str, table: Table, target: Target, above: dict[str, Arm]) -> Arm:
    original = table.text("random")
    with table.about("random"):
        if original not in above:
            raise unknown("arm above this one", original, above)
        if (config := above[original].config) is None:
            return Arm(name, baseline_of=original)
        return Arm(name, config=at_random(target, config))
