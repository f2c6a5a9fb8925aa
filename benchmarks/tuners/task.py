"""What a tuner is given, and how its winner is scored."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from ConfigSpace import ConfigurationSpace

from aosconf.campaign.plan.seeds import run_seed
from aosconf.core.parameters import Config

TEST_RUNS = 300


@dataclass
class Task:
    """Every tuner starts from the space's default, and from nothing else."""

    space: ConfigurationSpace
    cost: Callable[[Config, Any, int], float]  # of an instance and a seed; NaN for a failure
    train: Sequence[Any]
    test: Sequence[Any]
    penalty: float = math.inf  # what a failure costs
    true_cost: Callable[[Config], float] | None = None  # if known, it replaces the test runs
    is_bounded: bool = False  # as a campaign would know from its objective
    runs: int = 0
    target_seconds: float = 0.0

    def run(self, config: Config, instance: int, seed: int) -> tuple[float, bool]:
        """The cost of a training run, and whether it succeeded."""
        began = time.process_time()
        cost = self.cost(config, self.train[instance], seed)
        self.runs += 1
        self.target_seconds += time.process_time() - began
        return (cost, True) if math.isfinite(cost) else (self.penalty, False)

    def score(self, config: Config) -> float:
        """The mean cost on the test instances, with the same seeds for every configuration."""
        if self.true_cost:
            return self.true_cost(config)
        costs = [
            self.cost(config, instance, run_seed(0, repeat, index, is_test=True))
            for index, instance in enumerate(self.test)
            for repeat in range(math.ceil(TEST_RUNS / len(self.test)))
        ]
        return fmean(cost if math.isfinite(cost) else self.penalty for cost in costs)
