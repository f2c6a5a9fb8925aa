"""A scenario file, read and checked. Reading one imports neither ConfigSpace nor SMAC."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.target import Target
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.trial import Runner
from aosconf.campaign.scenario.arms import MOST_TRIALS, Arm, read_arms
from aosconf.campaign.scenario.finding import find_scenario, shipped_scenarios
from aosconf.campaign.scenario.instances import Instances, overlap, read_instances
from aosconf.campaign.scenario.irace import is_irace_scenario, translated
from aosconf.campaign.scenario.mapping import read_mapping
from aosconf.campaign.scenario.method import METHOD_KEYS, USUAL, Method, read_method
from aosconf.campaign.scenario.study import (
    MOST_REPEATS,
    MOST_RUNS,
    RUNS_FOR_A_KNOB,
    STUDY_KEYS,
    StudySettings,
    all_knobs,
    read_study,
)
from aosconf.campaign.scenario.table import Table
from aosconf.campaign.scenario.target import (
    BUILTIN_KEYS,
    has_own_instances,
    read_coco_log,
    read_target,
    with_target_table,
)
from aosconf.campaign.scenario.timing import read_penalty
from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_text
from aosconf.problems.problem import Instance

MOST_SEED = 2**32 - 1
MOST_TEST_RUNS = 1_000_000  # of one arm
MOST_IN_FLIGHT = 1024
_HOUR = 3600.0
_USUAL_TEST_RUNS = 200  # of an arm, where the instances are few
_USUAL_KNOBS = 4  # of a target that declares none
_OVERRIDES: dict[str, tuple[int, int]] = {
    "trials": (1, MOST_TRIALS),
    "seed": (0, MOST_SEED),
    "repeats": (1, MOST_REPEATS),
    "test_runs": (1, MOST_TEST_RUNS),
    "total_runs": (1, MOST_RUNS),
    "total_time": (1, 10**9),
}
_KEYS = (
    *("target", "seed", "trials", "train", "test", "test_runs", "arms", "allow_overlap"),
    *("ablation", "time_limit", "penalty", "in_flight", "precision"),
    *(*METHOD_KEYS, *STUDY_KEYS, *BUILTIN_KEYS),
)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    path: Path
    text: str
    target: str  # as written
    runner: Runner
    # A program or a plain function has no known knobs, decides its own budget and gives its cost.
    algorithm: Target | None = None
    budget: Budget | None = None
    objective: str = "best"
    family: str | None = None
    facts: dict[str, Any]  # of the target, for the fingerprint, besides its name and its files
    seed: int
    train: tuple[Instance, ...]
    test: tuple[Instance, ...]
    test_runs: int
    arms: dict[str, Arm]
    tests_on_training_instances: bool
    ablation: bool
    coco_log: bool
    ioh_log: bool
    time_limit: float
    penalty: float
    stated_penalty: float | None
    study: StudySettings
    arm_tables: dict[str, dict[str, Any]]  # as written
    in_flight: int  # 0 leaves it to the campaign
    method: Method = USUAL

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    @property
    def has_tuned_arm(self) -> bool:
        return any(arm.is_tuned for arm in self.arms.values())

    @property
    def counts_evaluations(self) -> bool:
        """Whether the budget is in evaluations alone, so that no run depends on the clock."""
        return self.budget is not None and self.budget.seconds is None

    @property
    def has_bounded_cost(self) -> bool:
        return OBJECTIVES[self.objective].is_bounded

    @property
    def has_study(self) -> bool:
        """Whether it studies knobs, or searches for a side of "tune or control?"."""
        sides = [arm for arm in self.arms.values() if arm.kind in ("static", "online")]
        asks = len({arm.kind for arm in sides}) == 2 and any(arm.is_tuned for arm in sides)
        return bool(self.test and (self.study.knobs or asks))

    @property
    def selects(self) -> bool:
        """Whether the arms' winners are compared on fresh training runs."""
        has_rivals = self.study.repeats > 1 or (len(self.arms) > 1 and not self.test)
        return self.has_study or (has_rivals and self.has_tuned_arm)

    @property
    def usual_runs(self) -> int:
        """The size of a study that is likely to decide."""
        knobs = self.study.knobs or (all_knobs(self.algorithm) if self.algorithm else ())
        return RUNS_FOR_A_KNOB * (len(knobs) or _USUAL_KNOBS)

    @property
    def total_runs(self) -> float:
        """As stated. A declared algorithm with no size at all gets the usual number."""
        is_sized = self.study.stated - {"test_runs"} or any(
            arm.states_trials and arm.is_tuned for arm in self.arms.values()
        )
        if is_sized or not (self.runner.is_declared and (self.has_tuned_arm or self.has_study)):
            return self.study.total_runs
        tests = len(self.test) * self.test_runs * (len(self.arms) + 1) * bool(self.study.stated)
        return max(self.usual_runs, 2 * tests, 10 * len(self.arms))

    def states_trials(self, arm: Arm) -> bool:
        return arm.states_trials or "trials" in self.study.stated

    def repeats_of(self, name: str) -> int:
        """A random baseline has one for each of the arm that it copies."""
        arm = self.arms[name]
        if arm.baseline_of:
            return self.repeats_of(arm.baseline_of)
        return self.study.repeats if arm.is_tuned else 1

    def with_trials(self, trials: Mapping[str, int]) -> "Scenario":
        """With so many for the arms that are named."""
        arms = {n: replace(arm, trials=trials.get(n, arm.trials)) for n, arm in self.arms.items()}
        return replace(self, arms=arms)

    def with_sizes(self, sizes: Mapping[str, Any]) -> "Scenario":
        """With these in place of its own. `trials` are those of every tuned arm.

        They also replace the budget of a shipped scenario, which the user has not chosen.
        """
        of_study = {key: value for key, value in sizes.items() if key != "test_runs"}
        if "trials" in sizes and self.path in shipped_scenarios().values():
            of_study.setdefault("total_runs", math.inf)
        study = replace(self.study, **of_study, stated=self.study.stated.union(sizes))
        tuned = [name for name, arm in self.arms.items() if arm.is_tuned and "trials" in sizes]
        sized = replace(self, study=study, test_runs=sizes.get("test_runs", self.test_runs))
        if self.method.is_deterministic and sized.test_runs > 1:
            raise InputError(
                f"{self.path}: a deterministic target runs once on each instance, so test_runs "
                "must be 1. Add test instances instead."
            )
        if len(self.test) * sized.test_runs > MOST_TEST_RUNS:
            most = MOST_TEST_RUNS // len(self.test)
            raise InputError(f"test_runs must be from 1 to {most:,}, not {sized.test_runs}.")
        return sized.with_trials(dict.fromkeys(tuned, study.trials))


def read_scenario(
    source: str | os.PathLike[str] | Mapping[str, Any],
    is_earlier_translation: bool = False,
    edition: str | None = None,
    /,
    **given: Any,
) -> Scenario:
    """Read a file of ours or irace's, a shipped scenario or a mapping.

    Keys that are `given` override its own. An earlier translation of an irace scenario leaves
    out its capping and its determinism. An `edition` is read in place of the file's text.
    """
    table, text = _open(source, is_earlier_translation, edition)
    table.allow(_KEYS)
    overrides = {k: v for k, v in given.items() if v is not None}
    for key, value in overrides.items():
        check_override(key, value)
    seed = {key: overrides.pop(key) for key in ["seed"] if key in overrides}
    table = with_target_table(replace(table, values=table.values | seed))

    train, test = read_instances(table, has_own_instances(table))
    written, runner = read_target(table, train + test)
    algorithm = runner.target
    study = read_study(table, algorithm)
    arms = read_arms(table, algorithm, study.trials)
    _check_instances(table, train, test, arms, study)
    seconds = runner.budget and runner.budget.seconds
    penalty, stated_penalty = read_penalty(table, runner)
    method = read_method(table, runner, first_seed := table.integer("seed", 1, *_OVERRIDES["seed"]))
    timing = {"objective": runner.objective, "the cutoff": runner.cutoff} if runner.cutoff else {}
    needs_seeds = (test == (NO_INSTANCE,) or runner.is_declared) and not method.is_deterministic
    test_runs = math.ceil(_USUAL_TEST_RUNS / (len(test) or 1)) if needs_seeds else 1
    return Scenario(
        path=table.path,
        text=text,
        runner=runner,
        target=written,
        algorithm=algorithm,
        budget=runner.budget,
        objective=runner.objective,
        family=runner.family,
        facts=runner.facts | timing | method.facts,
        seed=first_seed,
        train=train,
        test=test,
        test_runs=table.integer("test_runs", test_runs, 1, MOST_TEST_RUNS // (len(test) or 1)),
        arms=arms,
        tests_on_training_instances=bool(overlap(train, test)),
        ablation=table.flag("ablation", True),
        coco_log=read_coco_log(table, test),
        ioh_log=table.flag("ioh_log"),
        time_limit=table.number("time_limit", _HOUR + (seconds or 0), max(seconds or 0, 0.001)),
        penalty=penalty,
        stated_penalty=stated_penalty,
        study=study,
        arm_tables=table.table("arms").values,
        in_flight=table.integer("in_flight", 0, 0, MOST_IN_FLIGHT),
        method=method,
    ).with_sizes(overrides)


def check_override(key: str, value: Any) -> None:
    low, high = _OVERRIDES[key]
    kinds = Real if key == "total_time" else Integral
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise InputError(f"{key} must be a {'whole ' * (kinds is Integral)}number, not {value!r}.")
    if not low <= float(value) <= high:
        raise InputError(f"{key} must be from {low} to {high:,}, not {value}.")


def _open(
    source: str | os.PathLike[str] | Mapping[str, Any], is_earlier: bool, edition: str | None
) -> tuple[Table, str]:
    """Its keys, and its text for the report."""
    if isinstance(source, Mapping):
        return read_mapping(source, _KEYS)
    path = find_scenario(os.fspath(source))
    if is_irace_scenario(path, text := edition or read_text(path, MEGABYTE)):
        text = translated(path, path.parent, is_earlier)
    return Table.parse(text, path, _KEYS), text


def _check_instances(
    table: Table, train: Instances, test: Instances, arms: dict[str, Arm], study: StudySettings
) -> None:
    if not train and any(arm.is_tuned for arm in arms.values()):
        raise table.error("train", "is missing. List the instances on which to tune.")
    if not test and (untuned := [name for name, arm in arms.items() if not arm.is_tuned]):
        raise table.error("test", f"is empty, so the arm {untuned[0]} would never run.")
    shared = overlap(train, test)
    if not table.flag("allow_overlap") and shared:
        raise table.error(
            "test", f"overlaps train in {shared}. Hold them out, or set allow_overlap = true."
        )
    if study.knobs and not train:
        raise table.error("train", "is missing. List the instances on which to tune the knobs.")
