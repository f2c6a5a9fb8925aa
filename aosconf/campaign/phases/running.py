"""What the phases of a running campaign share."""

from collections.abc import Callable
from dataclasses import dataclass

from aosconf.campaign.phases.tuning import TuningTask, tuned
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.method import SMAC
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.lag import most_in_flight
from aosconf.campaign.store import Repeat, Store
from aosconf.core.parameters import Config

_FEWEST_IN_FLIGHT = 14


@dataclass(frozen=True)
class Running:
    plan: Plan
    store: Store
    scheduler: Scheduler
    is_ordered: Callable[[], bool]  # whether tuners must get their results in the order asked
    workers: int = 1

    @property
    def scenario(self) -> Scenario:
        return self.plan.scenario

    async def tune_arm(self, of: Repeat, seed: int) -> Config:
        """The winner, after as many trials as have been planned for the arm."""
        return await self._tune(
            of=of,
            searched=self.plan.spaces[of.arm],
            seed=seed,
            horizons=self.store.get("horizons")[of.arm][1:],
            in_flight=self.store.get("in_flight"),
            seconds=self.scenario.arms[of.arm].seconds,
        )

    async def tune(self, name: str, searched: ArmSpace, seed: int, trials: int) -> Config:
        """The winner of a tuning of the study's. It is stored by its name and its length."""
        return await self._tune(
            of=Repeat(name, trials),
            searched=searched,
            seed=seed,
            horizons=[trials],
            in_flight=max(most_in_flight(trials), _FEWEST_IN_FLIGHT),
            is_guarded=False,
        )

    async def _tune(self, **own: object) -> Config:
        scenario = self.scenario
        shared = {"instances": scenario.train, "is_bounded": scenario.has_bounded_cost}
        if scenario.method.tuner == SMAC:  # as with its own workers, each has one trial open
            own["in_flight"] = scenario.in_flight or self.workers
        task = TuningTask(**shared, **own, method=scenario.method, is_ordered=self.is_ordered)  # type: ignore[arg-type]
        return await tuned(self.store, task, self.plan.complete)
