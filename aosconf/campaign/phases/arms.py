"""Finds the configuration of each repeat of each arm, chooses among them, and tests them."""

from dataclasses import dataclass

from aosconf.campaign.phases.ledger import Ledger
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import arm_tests
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.scenario.arms import Arm, kind_of
from aosconf.campaign.schedule.batch import Batch
from aosconf.campaign.store import TEST, TUNE, Repeat
from aosconf.campaign.store.schema import digest
from aosconf.core.parameters import Config
from aosconf.space.presets import at_random

RECOMMENDED = "recommended"  # the arm of a recommendation that no other arm has found


@dataclass(frozen=True)
class Winner:
    arm: Arm
    repeat: int
    config: Config
    trials: int  # that it took to find

    @property
    def of(self) -> Repeat:
        return Repeat(self.arm.name, self.repeat)


async def find_winners(running: Running) -> list[Winner]:
    """Those of the first repeats come first."""
    scenario, store = running.scenario, running.store

    async def settle(arm: Arm, of: Repeat) -> Winner:
        if arm.is_tuned:
            config = await running.tune_arm(of, tuning_seed(scenario.seed, of.repeat))
            return Winner(arm, of.repeat, config, len(store.runs(of, TUNE)))
        if arm.baseline_of:
            assert scenario.algorithm
            original = await tasks[Repeat(arm.baseline_of, of.repeat)]
            config = at_random(scenario.algorithm, original.config)
        else:
            config = store.tuning(of)["config"] or running.plan.untuned_config(arm) or {}
        with store.transaction():
            store.update_tuning(of, config=config)
        return Winner(arm, of.repeat, config, 0)

    tasks = {
        (of := Repeat(name, number)): running.scheduler.start(settle(arm, of))
        for number in range(1, scenario.study.repeats + 1)
        for name, arm in scenario.arms.items()
        if number <= scenario.repeats_of(name)
    }
    return [await task for task in tasks.values()]


async def rank(running: Running, ledger: Ledger, winners: list[Winner], runs: int) -> list[Winner]:
    """The best on fresh training runs first. The store is told of each arm's best."""
    store, target = running.store, running.scenario.algorithm
    costs = await ledger.means([winner.config for winner in winners], runs)
    ranked = [winners[i] for i in sorted(range(len(winners)), key=costs.__getitem__)]
    with store.transaction():
        for winner, cost in zip(winners, costs, strict=True):
            store.update_tuning(winner.of, selection_cost=cost if runs else None)
        for name, best in best_of_each(ranked).items():
            store.execute(
                "UPDATE arms SET chosen = ?, kind = COALESCE(?, kind) WHERE arm = ?",
                *(best.repeat, target and kind_of(target, best.arm, best.config), name),
            )
        if runs and not running.scenario.has_study:
            store.set("recommended", ranked[0].arm.name)
    return ranked


def best_of_each(ranked: list[Winner]) -> dict[str, Winner]:
    return {winner.arm.name: winner for winner in reversed(ranked)}


def recommend(running: Running, ranked: list[Winner], config: Config, kind: str) -> Winner | None:
    """Make a configuration the recommended one. Unless it is an arm's, it becomes an arm itself.

    Returns that arm. Call it in a transaction.
    """
    store, arms = running.store, running.scenario.arms
    name = RECOMMENDED
    while any(name == other.casefold() for other in arms):
        name += "+"
    best = best_of_each(ranked)
    finder = next((arm for arm in arms if best[arm].config == config), None)
    store.set("recommended", finder or name)
    store.supersede("(arm, phase) = (?, ?) AND config_id != ?", name, TEST, digest(config))
    if finder:
        store.supersede("(arm, phase) = (?, ?)", name, TEST)
        for table in ("arms", "tunings"):
            store.delete(table, arm=name)
        return None
    row = {"arm": name, "position": len(arms), "kind": kind, "tuned": False, "chosen": 1}
    store.put("arms", [row])
    store.update_tuning(Repeat(name, 1), config=config)
    return Winner(Arm(name, config=config), 1, config, 0)


def drop_outdated_tests(running: Running, winners: list[Winner]) -> None:
    with running.store.transaction():
        for winner in winners:
            condition = "(arm, repeat, phase) = (?, ?, ?) AND config_id != ?"
            running.store.supersede(condition, *winner.of, TEST, digest(winner.config))


async def run_tests(running: Running, winners: list[Winner], runs: int) -> None:
    """All side by side. If no run has shown yet that the target works, the first arm's do."""
    scenario, store = running.scenario, running.store
    guarded = None if store.has_success() else Repeat(next(iter(scenario.arms)), 1)

    async def test(winner: Winner) -> None:
        trials = arm_tests(scenario, winner.of, winner.config, runs)
        await Batch(store, winner.of, TEST, trials, winner.of == guarded)

    await running.scheduler.together(map(test, winners if runs else ()))
