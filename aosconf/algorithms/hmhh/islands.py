"""Sub-populations that read only themselves and exchange their best (Peng et al. 2010)."""

from collections.abc import Callable

from aosconf.algorithms.de.population import Population
from aosconf.algorithms.hmhh.team import Team, fittest
from aosconf.core.arrays import Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer, branch
from aosconf.core.struct import Struct, bind

SMALLEST_POOL = 6  # a parent, and the five others that a DE strategy may draw

PARAMETERS = branch(
    Choice(
        "sharing",
        "common",
        "Whether a constituent reads all entities, or only its own.",
        choices=("common", "islands"),
    ),
    {
        "islands": (
            Integer(
                "sharing.interval",
                50,
                "Iterations between migrations of the best entity.",
                valid=(1, 10**9),
                tune=(5, 500),
                log=True,
            ),
        )
    },
)


class Islands(Struct):
    interval: int  # between migrations; 0 if the constituents are not islands
    isolate: Callable[[Team, int, Floats], None]
    migrate: Callable[[int, Floats], None]


def new_islands(population: Population, interval: int) -> Islands:
    """Where there are none, their kernels are not compiled either."""
    return Islands(
        interval=interval,
        isolate=bind(isolate if interval else _isolate_nobody, population),
        migrate=bind(migrate if interval else _migrate_nobody, population),
    )


@kernel
def isolate(population: Population, team: Team, index: int, allocation: Floats) -> None:
    """Copy the members to the team's own pool. A pool that is too small borrows other entities."""
    pool, size = team.pool, team.generation.size
    for member in range(size):
        team.entity[member], team.members[member] = team.members[member], member
    for entity in range(population.size):
        is_member = entity < allocation.size and allocation[entity] == index
        if size < SMALLEST_POOL and not is_member:
            team.entity[size] = entity
            size += 1
    pool.size = size
    for row in range(size):
        copy_row(population.points[team.entity[row]], pool.points[row])
        pool.costs[row] = population.costs[team.entity[row]]


@kernel
def migrate(population: Population, index: int, allocation: Floats) -> None:
    """Copy the best entity over the worst of an island that has none as good."""
    costs, best, worst = population.costs, fittest(population), -1
    for entity in range(allocation.size):
        if allocation[entity] == index:
            if costs[entity] == costs[best]:
                return
            worst = entity if worst < 0 or costs[entity] > costs[worst] else worst
    if worst >= 0:
        copy_row(population.points[best], population.points[worst])
        costs[worst] = costs[best]


@kernel
def _isolate_nobody(population: Population, team: Team, index: int, allocation: Floats) -> None:
    pass


@kernel
def _migrate_nobody(population: Population, index: int, allocation: Floats) -> None:
    pass
