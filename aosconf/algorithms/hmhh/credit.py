"""What each entity gains in a period, by which the allocation judges its constituent.

Species selection and migration put other entities' points in an entity's row. That is no work of
its constituent's, so the gain is summed over the entity's own improvements. The generation holds
the last cost that the entity reached itself, and as its parent a cost that is higher by that gain.
"""

from aosconf.control.generation import Generation, gain
from aosconf.core.arrays import Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel


@kernel
def open_period(generation: Generation, costs: Floats) -> None:
    generation.size = costs.size
    copy_row(costs, generation.parents)
    copy_row(costs, generation.offspring)


@kernel
def credit(generation: Generation, entity: int, before: float, after: float) -> None:
    """The entity has tried a point that costs `after`, from one that costs `before`."""
    if after < before:
        reached = generation.offspring[entity]
        if before != reached:  # its row has been given another point since
            generation.parents[entity] = before + gain(generation.parents[entity], reached)
        generation.offspring[entity] = after
