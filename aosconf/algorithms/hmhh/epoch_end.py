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
        "Restart when the costs span less than this share of their distance from the best cost.",
        valid=(0, 1),
        tune=(1e-6, 0.1),
        log=True,
    ),
    Real(
        "restart.patience",
        60.0,
        "Restart after this many times NP + D^1.5 evaluations without a better least or mean cost "
        "of the offspring.",
        valid=(1, 1e9),
        tune=(10, 300),
        log=True,
    ),
)


class EpochEnd(Struct):
    tolerance: float
    futility: float
    patience: float  # 0 if the run never restarts
    dimension: int
    probation: float  # the evaluations within which the epoch must beat `cost_to_beat`
    cost_to_beat: float
    # Of this epoch so far:
    least_cost: float = math.inf
    least_mean: float = math.inf
    idle_iterations: int = 0  # since either of those fell
    evaluations: int = 0


def new_epoch_end(
    config: Config, dimension: int, probation: float, cost_to_beat: float
) -> EpochEnd:
    return EpochEnd(
        tolerance=config.get("restart.tolerance", 0),
        futility=config.get("restart.futility", 0),
        patience=config.get("restart.patience", 0),
        dimension=dimension,
        probation=probation,
        cost_to_beat=cost_to_beat,
    )


@kernel
def is_over(end: EpochEnd, costs: Floats, best_so_far: float) -> bool:
    """Call it once after each iteration, with the offspring's costs."""
    if not end.patience:
        return False
    least, most, mean = math.inf, -math.inf, 0.0
    for cost in costs:
        least, most, mean = min(least, cost), max(most, cost), mean + cost / costs.size
    has_improved = least < end.least_cost or mean < end.least_mean
    end.idle_iterations = 0 if has_improved else end.idle_iterations + 1
    end.least_cost, end.least_mean = min(end.least_cost, least), min(end.least_mean, mean)
    end.evaluations += costs.size
    is_flat = most - least <= end.tolerance * abs(least)
    is_futile = most - least < end.futility * (least - best_so_far)
    # NP + D^1.5 evaluations in iterations; the scale is that of Hansen's rule for CMA-ES.
    is_idle = end.idle_iterations >= end.patience * (1 + end.dimension**1.5 / costs.size)
    fails_probation = end.evaluations >= end.probation and best_so_far >= end.cost_to_beat
    return is_flat or is_futile or is_idle or fails_probation
