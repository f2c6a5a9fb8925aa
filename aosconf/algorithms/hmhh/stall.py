"""When an epoch, which is the life of one population, is over.

The rules read the offspring, since CMA-ES can converge far from entities that it never beat.
"""

import math

from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Real
from aosconf.core.struct import Struct

PARAMETERS = (
    Real(
        "restart.tolerance",
        1e-13,
        "Restart when the offspring's costs span less than this share of their size.",
        valid=(0, 1),
    ),
    Real(
        "restart.futility",
        1e-4,
        "Restart when they span less than this share of their distance from the best cost so far.",
        valid=(0, 1),
        tune=(1e-6, 0.1),
        log=True,
    ),
    Real(
        "restart.patience",
        60.0,
        "Restart when neither their least nor their mean cost has set a record for this many "
        "iterations, times 1 + D^1.5 / NP.",
        valid=(1, 1e9),
        tune=(10, 300),
        log=True,
    ),
)


class EpochEnd(Struct):
    tolerance: float
    futility: float
    patience: float  # 0 if the run never restarts
    hardness: float  # D^1.5, as in Hansen's rule of stagnation
    probation: float  # the evaluations within which the epoch must beat `cost_to_beat`
    cost_to_beat: float
    least: float = math.inf
    least_mean: float = math.inf
    waited: int = 0
    spent: int = 0


def new_epoch_end(
    config: Config, dimension: int, probation: float, cost_to_beat: float
) -> EpochEnd:
    return EpochEnd(
        tolerance=config.get("restart.tolerance", 0),
        futility=config.get("restart.futility", 0),
        patience=config.get("restart.patience", 0),
        hardness=dimension**1.5,
        probation=probation,
        cost_to_beat=cost_to_beat,
    )


@kernel
def has_stalled(stall: EpochEnd, costs: Floats, best_so_far: float) -> bool:
    """Call it once after each iteration, with the offspring's costs."""
    if not stall.patience:
        return False
    least, most, mean = math.inf, -math.inf, 0.0
    for cost in costs:
        least, most, mean = min(least, cost), max(most, cost), mean + cost / costs.size
    stall.waited = 0 if least < stall.least or mean < stall.least_mean else stall.waited + 1
    stall.least, stall.least_mean = min(stall.least, least), min(stall.least_mean, mean)
    stall.spent += costs.size
    return (
        most - least <= stall.tolerance * abs(least)
        or most - least < stall.futility * (least - best_so_far)
        or stall.waited >= stall.patience * (1 + stall.hardness / costs.size)
        or (stall.spent >= stall.probation and best_so_far >= stall.cost_to_beat)
    )
