"""Which changes make the winner better than the default (after Fawcett and Hoos 2016).

A full ablation tries every remaining change at every step. This one tries each once, on the
default, and then measures the path that takes the most helpful first.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from statistics import fmean

from ConfigSpace import ConfigurationSpace

from aosconf.campaign.phases.dispatch import Dispatcher, Lane
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.store import ABLATION, Row
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.space.configspace import nearest_configuration, values_of

SINGLE_STEPS = 5  # a last step makes all the other changes

# The mean cost of each configuration over the same runs, given how many each may have.
Measure = Callable[[list[Config], int], list[float]]


def ablate(plan: Plan, dispatcher: Dispatcher, arm: str, winner: Config, runs: int) -> list[Row]:
    scenario, searched = plan.scenario, plan.spaces[arm]
    lane, blocks = Lane(dispatcher, arm, ABLATION), Blocks(len(scenario.train), scenario.seed)

    def measure(configs: list[Config], each: int) -> list[float]:
        # Seeds that tuning has not used, so that the winner's luck does not count.
        first = (dispatcher.store.arm(arm)["trials"] + lane.asked) * blocks.instances
        pairs = [blocks[first + block] for block in range(each)]
        trials = (
            Trial(searched.constants | config, scenario.train[index], seed, instance_id=index + 1)
            for config in configs
            for index, seed in pairs
        )
        costs = [outcome.cost for outcome in lane.run(trials)]
        return [fmean(costs[start : start + each]) for start in range(0, len(costs), each)]

    return [{"arm": arm} | step for step in ablation_path(searched.space, winner, runs, measure)]


def ablation_path(
    space: ConfigurationSpace, winner: Config, runs: int, measure: Measure
) -> list[Row]:
    """The steps from the default to the winner, or none if `runs` is too few."""
    default = values_of(space.get_default_configuration())
    winner = {name: value for name, value in winner.items() if name in space}
    changed = [name for name in winner if name in default and winner[name] != default[name]]
    singles = {name: c for name in changed if (c := _step(space, default, winner, name))}
    names: list[str] = []
    if len(singles) > 1 and (each := runs // 2 // len(singles)):
        costs = dict(zip(singles, measure(list(singles.values()), each), strict=True))
        names = sorted(singles, key=costs.__getitem__)
        runs -= each * len(singles)
    path = [default]
    for name in names[: min(SINGLE_STEPS, runs - 2)]:
        if (config := _step(space, path[-1], winner, name)) and config != path[-1]:
            path.append(config)
    if path[-1] != winner:
        path.append(winner)
    if not (each := runs // len(path)):
        return []
    changes = [{k: v for k, v in b.items() if a.get(k) != v} for a, b in pairwise([default, *path])]
    return [
        {"step": step, "change": change, "cost": cost, "runs": each}
        for step, (change, cost) in enumerate(zip(changes, measure(path, each), strict=True))
    ]


def _step(space: ConfigurationSpace, config: Config, winner: Config, name: str) -> Config | None:
    """`config` with one value of the winner's, and with those that this makes active."""
    with suppress(InputError):  # forbidden
        return values_of(nearest_configuration(space, winner | config | {name: winner[name]}))
    return None
