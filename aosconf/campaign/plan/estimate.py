"""Tries a scenario's target, and estimates how long its campaign will take."""

from contextlib import closing
from dataclasses import dataclass, field
from statistics import fmean

from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.campaign.scenario import Scenario
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

_MOST_ARMS = 3
_MOST_RUNS = 12
_ENOUGH_SECONDS = 1.0
_LONGEST_START = 30.0  # a first run that takes longer is not slow because of imports and caches
_MAIN_PROCESS_SECONDS = {"run": 0.0005, "trial": 0.001}  # docs/tuner.md has the measurements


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


def estimate(plan: Plan, workers: int, must_work: bool = True) -> Estimate:
    """From a few runs of the first arms as they stand.

    If the target `must_work`, a failure of the first arm is an InputError. Otherwise a failed run
    is timed like any other.
    """
    scenario = plan.scenario
    configs = {name: plan.untuned_config(arm) for name, arm in scenario.arms.items()}
    names = [name for name, config in configs.items() if config is not None][:_MOST_ARMS]
    seconds, costs, warnings, tried = list[float](), dict[str, float](), list[str](), 0
    with closing(LocalExecutor(plan.runner, scenario.time_limit, slots=1)) as executor:
        for name in names:
            runs = _try(executor, scenario, configs[name] or {}, 1 / len(names))
            (trial, last), tried = runs[-1], tried + len(runs)
            if must_work and last.status != OK:
                said = (
                    f"a run on {trial.instance.name} with seed {trial.seed} failed:\n{last.reason}"
                )
                if name == names[0]:
                    raise InputError(f"{scenario.path}: {said}")
                warnings.append(f"arms.{name}: {said}")
                continue
            costs[name] = runs[0][1].cost
            warnings += [outcome.warning for _, outcome in runs if outcome.warning][:1]
            seconds.append(fmean(outcome.seconds for _, outcome in runs[1:] or runs))
            if seconds[-1] > _LONGEST_START:
                break
    each = fmean(seconds)
    phases = Workload(_affordable(scenario, each)).runs()
    total = duration_of(scenario, each, workers)
    warnings = list(dict.fromkeys(warnings))[:_MOST_ARMS]
    return Estimate(sum(phases.values()), tried, each, workers, total, phases, costs, warnings)


def duration_of(scenario: Scenario, seconds_per_run: float, workers: int) -> float:
    workload = Workload(_affordable(scenario, seconds_per_run))
    runs = sum(workload.runs().values())
    return (
        runs * (seconds_per_run / workers + _MAIN_PROCESS_SECONDS["run"])
        + workload.tuner_trials() * _MAIN_PROCESS_SECONDS["trial"]
    )


def _try(
    executor: LocalExecutor, scenario: Scenario, config: Config, share: float
) -> list[tuple[Trial, Outcome]]:
    """Runs up to the first failure. The first of them may pay for imports, so another follows."""
    instances = scenario.train or scenario.test
    blocks, runs = Blocks(len(instances), scenario.seed), list[tuple[Trial, Outcome]]()
    while len(runs) < share * _MOST_RUNS:
        index, seed = blocks[len(runs)]
        trial = Trial(config, instances[index], seed, 1, index + 1, is_test=not scenario.train)
        runs.append((trial, outcome := executor.run(trial)))
        is_enough = sum(later.seconds for _, later in runs[1:]) >= share * _ENOUGH_SECONDS
        if outcome.status != OK or outcome.seconds > _LONGEST_START or is_enough:
            break
    return runs


def _affordable(scenario: Scenario, seconds_per_run: float) -> Scenario:
    """With the trials that an arm's budget in seconds will probably pay for."""
    paid = {
        name: int(arm.seconds / max(seconds_per_run, 1e-6)) + 1
        for name, arm in scenario.arms.items()
        if arm.seconds is not None
    }
    return scenario.with_at_most(paid)
