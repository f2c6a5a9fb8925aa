"""Finds the configuration of each repeat of each arm, tests it, and chooses among them."""

from aosconf.algorithms.target import Target
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import ARM_SELECTION, arm_tests
from aosconf.campaign.phases.tuning import TuningTask, tuned
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.scenario.arms import Arm
from aosconf.campaign.schedule.batch import Batch
from aosconf.campaign.store import SELECT, TEST, TUNE, Repeat
from aosconf.control.catalogue import STATIC
from aosconf.core.parameters import Config
from aosconf.space.presets import adaptive_controls, at_random


class Arms:
    """`winners` holds a task for each repeat's configuration, and `chosen` for each arm's best.

    `workload` is a task too, since a budget in seconds leaves open how many trials there will be.
    """

    def __init__(self, running: Running) -> None:
        self._running, self._arms = running, running.scenario.arms
        self._store, workload, start = running.store, running.workload, running.scheduler.start
        repeats = [
            Repeat(arm.name, number)
            for number in range(1, running.scenario.study.repeats + 1)
            for arm in self._arms.values()
            if number <= workload.repeats(arm)
        ]
        self.winners = {of: start(self._settle(of)) for of in repeats}
        self.workload = start(self._size())
        self._measured = {of: start(self._measure(of)) for of in repeats if workload.selection}
        self._costs = start(self._recommend())
        self.chosen = {name: start(self._choose(arm)) for name, arm in self._arms.items()}

    async def test(self, of: Repeat) -> None:
        """With no tuning to show that the target works, the first arm's tests do."""
        trials = arm_tests(self._running.scenario, of, await self.winners[of])
        is_first = of.arm == next(iter(self._arms))
        is_guarded = is_first and not self._running.scenario.has_tuned_arm
        await Batch(self._store, of, TEST, trials, is_guarded and not self._store.has_success())

    async def best_first(self, repeat: int) -> list[Config]:
        """The winners of one repeat, or if no arm is tuned, the configurations of all."""
        tuned = [Repeat(arm.name, repeat) for arm in self._arms.values() if arm.is_tuned]
        rivals = tuned or list(self.winners)
        costs = self._running.mean_costs([await self._measured[of] for of in rivals])
        return [
            await self.winners[rivals[i]] for i in sorted(range(len(costs)), key=costs.__getitem__)
        ]

    async def _settle(self, of: Repeat) -> Config:
        arm, plan, store = self._arms[of.arm], self._running.plan, self._store
        if arm.is_tuned:
            task = TuningTask(
                of=of,
                searched=plan.spaces[arm.name],
                instances=plan.scenario.train,
                is_bounded=plan.scenario.has_bounded_cost,
                seed=tuning_seed(plan.scenario.seed, of.repeat),
                horizons=store.get("horizons")[arm.name][1:],
                in_flight=store.get("in_flight"),
                is_ordered=self._running.is_ordered,
                seconds=arm.seconds,
            )
            return await tuned(store, task, plan.complete)
        if arm.baseline_of:
            assert plan.scenario.algorithm
            original = await self.winners[Repeat(arm.baseline_of, of.repeat)]
            config = at_random(plan.scenario.algorithm, original)
        else:
            config = store.tuning(of)["config"] or plan.untuned_config(arm) or {}
        with store.transaction():
            store.update_tuning(of, config=config)
        return config

    async def _size(self) -> Workload:
        """An arm with a budget in seconds counts with the trials that its first tuning made."""
        made = {}
        for arm in self._arms.values():
            if arm.is_tuned and arm.seconds is not None:
                await self.winners[first := Repeat(arm.name, 1)]
                made[arm.name] = len(self._store.runs(first, TUNE))
        return Workload(self._running.scenario.with_at_most(made))

    async def _measure(self, of: Repeat) -> list[Outcome]:
        config, runs = await self.winners[of], (await self.workload).selection
        (outcomes,) = await self._running.measure(of, SELECT, [config], ARM_SELECTION, runs)
        return outcomes

    async def _recommend(self) -> dict[Repeat, float]:
        if not self._measured:
            return {}
        costs = self._running.rank({of: await task for of, task in self._measured.items()})
        with self._store.transaction():
            self._store.set("recommended", min(costs, key=costs.__getitem__).arm)
        return costs

    async def _choose(self, arm: Arm) -> tuple[Repeat, Config]:
        costs = {of: cost for of, cost in (await self._costs).items() if of.arm == arm.name}
        best = min(costs, key=costs.__getitem__, default=Repeat(arm.name, 1))
        config, target = await self.winners[best], self._running.scenario.algorithm
        with self._store.transaction():
            self._store.execute(
                "UPDATE arms SET chosen = ?, kind = COALESCE(?, kind) WHERE arm = ?",
                *(best.repeat, target and kind_of(target, arm, config), arm.name),
            )
        return best, config


def kind_of(target: Target, arm: Arm, config: Config) -> str:
    """Which side an arm is on. The winner of the online space stands for it, whatever it is."""
    if arm.is_tuned and arm.space == "online":
        return "online"
    controls = {value for name, value in config.items() if name.endswith(".control")} - {STATIC}
    if arm.baseline_of or ("random" in controls and not adaptive_controls(target, config)):
        return "random"
    return "online" if controls else STATIC
