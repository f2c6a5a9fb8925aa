"""Which changes make the winner better than the default (after Fawcett and Hoos 2016).

A full ablation tries every remaining change at every step. This one tries each once, on the
default, and then measures the path that takes the most helpful first.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from ConfigSpace import ConfigurationSpace

from aosconf.campaign.phases.arms import Winner
from aosconf.campaign.phases.ledger import Ledger
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import ABLATION_PATH, ABLATION_PROBES, training_stream
from aosconf.campaign.store import ABLATION, PROBE
from aosconf.campaign.store.database import Row
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.space.configspace import nearest_configuration, values_of

SINGLE_STEPS = 5  # a last step makes all the other changes

# The mean cost of each configuration over the same runs, given the phase and the runs of each.
Measure = Callable[[str, list[Config], int], Awaitable[list[float]]]


async def ablate(running: Running, winner: Winner, runs: int) -> None:
    scenario, store, name = running.scenario, running.store, winner.arm.name
    if not runs:
        return
    searched, position = running.plan.spaces[name], list(scenario.arms).index(name)

    async def measure(phase: str, points: list[Config], each: int) -> list[float]:
        stream = training_stream(scenario, ABLATION_PROBES if phase == PROBE else ABLATION_PATH)
        ledger = Ledger(running, phase, replace(stream, number=position))
        return await ledger.means([searched.constants | point for point in points], each)

    steps = await ablation_path(searched.space, winner.config, runs, measure)
    for step in steps:
        step["runs"] = training_stream(scenario, ABLATION_PATH).clipped(step["runs"])
    with store.transaction():
        store.delete("ablation", arm=name)
        store.put("ablation", [{"arm": name} | step for step in steps])


async def ablation_path(
    space: ConfigurationSpace, winner: Config, runs: int, measure: Measure
) -> list[Row]:
    """The steps from the default to the winner, or none if `runs` is too few."""
    default = values_of(space.get_default_configuration())
    winner = {name: value for name, value in winner.items() if name in space}
    changed = [name for name in winner if name in default and winner[name] != default[name]]
    singles = {name: c for name in changed if (c := _step(space, default, winner, name))}
    names: list[str] = []
    if len(singles) > 1 and (each := runs // 2 // len(singles)):
        costs = dict(zip(singles, await measure(PROBE, list(singles.values()), each), strict=True))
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
    means = await measure(ABLATION, path, each)
    return [
        {"step": step, "change": change, "cost": cost, "runs": each}
        for step, (change, cost) in enumerate(zip(changes, means, strict=True))
    ]


def _step(space: ConfigurationSpace, config: Config, winner: Config, name: str) -> Config | None:
    """`config` with one value of the winner's, and with those that this makes active."""
    with suppress(InputError):  # forbidden
        return values_of(nearest_configuration(space, winner | config | {name: winner[name]}))
    return None
