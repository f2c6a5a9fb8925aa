"""What the phases of a running campaign share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from aosconf.analysis.failures import judged
from aosconf.campaign.phases.trials import training_trials
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.runners.trial import OK, Outcome
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.batch import Batch
from aosconf.campaign.store import Repeat, Store
from aosconf.core.parameters import Config


@dataclass(frozen=True)
class Running:
    plan: Plan
    store: Store
    scheduler: Scheduler
    is_ordered: Callable[[], bool]  # whether tuners must get their results in the order asked

    @property
    def scenario(self) -> Scenario:
        return self.plan.scenario

    @property
    def workload(self) -> Workload:
        return Workload(self.scenario)

    async def measure(
        self, of: Repeat, phase: str, configs: list[Config], stream: int, runs: int
    ) -> list[list[Outcome]]:
        """Run each configuration on the same training instances and fresh seeds."""
        trials = training_trials(self.scenario, configs, stream, runs)
        await (batch := Batch(self.store, of, phase, trials))
        return [
            batch.outcomes[number * runs : (number + 1) * runs] for number in range(len(configs))
        ]

    def mean_costs(self, measured: list[list[Outcome]]) -> list[float]:
        """Of configurations that had the same runs, with failures judged as in the verdict."""
        costs = np.array([[outcome.cost for outcome in row] for row in measured])
        failed = np.array([[outcome.status != OK for outcome in row] for row in measured])
        return list(map(float, judged(costs, failed, self.scenario.stated_penalty).mean(axis=1)))

    def rank(self, measured: Mapping[Repeat, list[Outcome]]) -> dict[Repeat, float]:
        """The selection cost of each, which is also stored."""
        costs = dict(zip(measured, self.mean_costs(list(measured.values())), strict=True))
        with self.store.transaction():
            for of, cost in costs.items():
                self.store.update_tuning(of, selection_cost=cost)
        return costs
