"""When a population has stalled, after the restart criteria of Tanabe and Fukunaga's R-SHADE."""

import math

from aosconf.algorithms.de.population import Population
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Config, Integer, Real, branch
from aosconf.core.struct import Struct

PARAMETERS = branch(
    Choice("restart", "never", "When to start afresh.", choices=("never", "stalled")),
    {
        "stalled": (
            Real(
                "restart.tolerance",
                1e-12,
                "The relative spread of the costs, or of the points, that counts as stalled.",
                valid=(0, 1),
                tune=(1e-13, 1e-9),
                log=True,
            ),
            Integer(
                "restart.patience",
                500,
                "Restart after this many times D evaluations without a better best cost.",
                valid=(1, 10**9),
                tune=(100, 5000),
                log=True,
            ),
        )
    },
)


class Stagnation(Struct):
    tolerance: float
    most_idle: int  # evaluations; 0 if the run never restarts
    best: float = math.inf  # since the last restart
    idle_evaluations: int = 0  # since that fell


def new_stagnation(config: Config, dimension: int) -> Stagnation:
    most_idle = config.get("restart.patience", 0) * dimension
    return Stagnation(tolerance=config.get("restart.tolerance", 0), most_idle=most_idle)


@kernel
def has_stalled(stagnation: Stagnation, population: Population) -> bool:
    """Call it once after each generation."""
    if not stagnation.most_idle:
        return False
    best, worst = math.inf, -math.inf
    for cost in population.costs[: population.size]:
        best, worst = min(best, cost), max(worst, cost)
    idle = 0 if best < stagnation.best else stagnation.idle_evaluations + population.size
    stagnation.best, stagnation.idle_evaluations = best, idle
    return (
        idle >= stagnation.most_idle
        or worst - best < stagnation.tolerance * abs(best)
        or _has_collapsed(population, stagnation.tolerance)
    )


@kernel
def _has_collapsed(population: Population, tolerance: float) -> bool:
    first = population.points[0]
    for i in range(1, population.size):
        for j in range(first.size):
            if abs(population.points[i, j] - first[j]) > tolerance * abs(first[j]):
                return False
    return True
