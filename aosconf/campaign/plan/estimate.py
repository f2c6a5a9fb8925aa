"""Tries a scenario's target, and estimates how long its campaign will take."""

from contextlib import closing
from dataclasses import dataclass
from statistics import fmean

from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.runners.trial import OK, Trial
from aosconf.core.errors import InputError

_MOST_RUNS = 12
_ENOUGH_SECONDS = 1.0
_TUNER_SECONDS = 0.003  # the main process, for each trial; docs/tuner.md has the measurement


@dataclass(frozen=True)
class Estimate:
    runs: int
    tried: int
    seconds_per_run: float
    workers: int
    seconds: float


def estimate(plan: Plan, workers: int) -> Estimate:
    """From one run of the first arm as it stands, or from several if they are short."""
    scenario = plan.scenario
    config = plan.untuned_config(next(iter(scenario.arms.values())))
    assert config is not None
    instances = scenario.train or scenario.test
    blocks, seconds = Blocks(len(instances), scenario.seed), list[float]()
    with closing(LocalExecutor(plan.runner, scenario.time_limit, slots=1)) as executor:
        while len(seconds) < _MOST_RUNS and sum(seconds) < _ENOUGH_SECONDS:
            index, seed = blocks[len(seconds)]
            trial = Trial(config, instances[index], seed, 1, index + 1, is_test=not scenario.train)
            if (outcome := executor.run(trial)).status != OK:
                where = f"{trial.instance.name} with seed {seed}"
                raise InputError(f"{scenario.path}: a run on {where} failed:\n{outcome.reason}")
            seconds.append(outcome.seconds)
    trials = [arm.trials for arm in scenario.arms.values()]
    runs, each = plan.runs(trials), fmean(seconds)
    total = runs * each / workers + sum(trials) * _TUNER_SECONDS
    return Estimate(runs, len(seconds), each, workers, total)
