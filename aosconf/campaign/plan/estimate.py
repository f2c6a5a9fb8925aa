"""Tries a scenario's target, and estimates how long its campaign will take."""

import math
from contextlib import closing
from dataclasses import dataclass, field
from statistics import fmean

from aosconf.campaign.executors import Executor
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.allocation import Allocation, allocate, first_round
from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.tuner.budget import fewest_trials
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

_MOST_ARMS = 3
_MOST_RUNS = 12
_ENOUGH_SECONDS = 1.0
_LONGEST_START = 30.0  # a first run that takes longer is not slow because of imports and caches
_MAIN_PROCESS_SECONDS = 0.001  # for a run, with its share of the tuner's; see docs/tuner.md
PLANNED_SHARE = 0.7  # of total_time, since the estimate is rough

Tried = list[tuple[Trial, Outcome]]


@dataclass(frozen=True)
class Estimate:
    runs: int
    tried: int
    seconds_per_run: float
    workers: int
    seconds: float
    phases: dict[str, int]  # the runs of each
    costs: dict[str, float]  # of the first run of each arm that was tried
    warnings: list[str] = field(default_factory=list)


def estimate(plan: Plan, workers: int) -> Estimate:
    """From a few runs of the first arms as they stand. A failure of the first is an InputError."""
    scenario = plan.scenario
    with closing(LocalExecutor(plan.runner, scenario.time_limit, slots=1)) as executor:
        tried = _try_arms(plan, executor)
    costs, warnings = {}, []
    for name, runs in tried.items():
        trial, last = runs[-1]
        if last.status in scenario.method.results:
            costs[name] = runs[0][1].cost if runs[0][1].status == OK else scenario.penalty
            warnings += [f"arms.{name}: {last.reason}"] * (last.status != OK)
            warnings += [outcome.warning for _, outcome in runs if outcome.warning][:1]
            continue
        said = f"a run on {trial.instance.name} with seed {trial.seed} failed:\n{last.reason}"
        if not costs:
            raise InputError(f"{scenario.path}: {said}")
        warnings.append(f"arms.{name}: {said}")
    each = _seconds_per_run([tried[name] for name in costs])
    room = min(
        scenario.total_runs, PLANNED_SHARE * scenario.study.total_time * _pace(each, workers)
    )
    allocation = allocate(_affordable(scenario, each), first_round(scenario, room))
    phases = allocation.runs(scenario)
    runs_in_all = sum(phases.values())
    return Estimate(
        runs=runs_in_all,
        tried=sum(map(len, tried.values())),
        seconds_per_run=each,
        workers=workers,
        seconds=runs_in_all / _pace(each, workers),
        phases=phases,
        costs=costs,
        warnings=[*list(dict.fromkeys(warnings))[:_MOST_ARMS], *shortcomings(plan, allocation)],
    )


def pace(plan: Plan, executor: Executor) -> float:
    """The runs that a campaign will make in a second."""
    each = _seconds_per_run(list(_try_arms(plan, executor).values()))
    return _pace(each, max(executor.workers, 1))


def shortcomings(plan: Plan, allocation: Allocation) -> list[str]:
    """A warning for each stated size that the budget cuts, and each tuning that is too short."""
    scenario, warnings = plan.scenario, []
    total = "total_time" if scenario.study.total_time < math.inf else "total_runs"
    for arm in scenario.arms.values():
        if not arm.is_tuned or arm.seconds is not None:
            continue
        trials, space = allocation.trials[arm.name], plan.spaces[arm.name].space
        is_stated, instances = scenario.states_trials(arm), len(scenario.train)
        if is_stated and trials < arm.trials:
            warnings.append(
                f"arms.{arm.name}: {total} pays for {trials:,} trials, not {arm.trials:,}."
            )
        elif trials < (fewest := fewest_trials(space, instances)) and (
            is_stated or not scenario.has_study
        ):
            warnings.append(
                f"arms.{arm.name}: {trials:,} trials are few for its space (parameters: "
                f"{len(space)}, training instances: {instances}). Give it {fewest:,} or more."
            )
    tests = len(scenario.test) * scenario.test_runs
    if "test_runs" in scenario.study.stated and allocation.tests < tests:
        warnings.append(
            f"{total} pays for {allocation.tests:,} test runs of an arm, not {tests:,}."
        )
    return warnings


def _pace(seconds_per_run: float, workers: int) -> float:
    return 1 / (seconds_per_run / workers + _MAIN_PROCESS_SECONDS)


def _seconds_per_run(tried: list[Tried]) -> float:
    return fmean(fmean(outcome.seconds for _, outcome in runs[1:] or runs) for runs in tried)


def _try_arms(plan: Plan, executor: Executor) -> dict[str, Tried]:
    configs = {name: plan.untuned_config(arm) for name, arm in plan.scenario.arms.items()}
    names = [name for name, config in configs.items() if config is not None][:_MOST_ARMS]
    tried = {}
    for name in names:
        tried[name] = runs = _try(executor, plan.scenario, configs[name] or {}, 1 / len(names))
        if runs[-1][1].seconds > _LONGEST_START or tried[names[0]][-1][1].status != OK:
            break
    return tried


def _try(executor: Executor, scenario: Scenario, config: Config, share: float) -> Tried:
    """Runs up to the first failure. The first of them may pay for imports, so another follows."""
    instances = scenario.train or scenario.test
    blocks, runs = Blocks(len(instances), scenario.seed), Tried()
    while len(runs) < share * _MOST_RUNS:
        index, seed = blocks[len(runs)]
        seed = scenario.method.only_seed or seed
        trial = Trial(config, instances[index], seed, 1, index + 1, is_test=not scenario.train)
        runs.append((trial, outcome := executor.run(trial)))
        is_enough = sum(later.seconds for _, later in runs[1:]) >= share * _ENOUGH_SECONDS
        if outcome.status != OK or outcome.seconds > _LONGEST_START or is_enough:
            break
    return runs


def _affordable(scenario: Scenario, seconds_per_run: float) -> Scenario:
    """With the trials that an arm's budget in seconds will probably pay for."""
    paid = {
        name: min(arm.trials, int(arm.seconds / max(seconds_per_run, 1e-6)) + 1)
        for name, arm in scenario.arms.items()
        if arm.seconds is not None
    }
    return scenario.with_trials(paid)
