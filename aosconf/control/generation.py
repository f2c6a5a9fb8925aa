"""All that a controller knows of the algorithm that it serves."""

import math
from collections.abc import Callable

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind

# Gains are capped, so that their cubes and sums stay finite whatever the costs.
LARGEST_GAIN = 1e100
_LEAST_EFFORT = 1e-9  # a coarse clock may show no time at all


class Generation(Struct):
    """One batch of offspring. Costs are minimised. The algorithm gives infinity in place of NaN."""

    rng: Rng
    # The algorithm sets these before `propose`.
    size: int = 0
    progress: float = 0.0  # the share of the budget spent
    context: int = 0  # the choice of another knob, for a controller with a state for each
    declared: Floats  # the features of the state that a user's algorithm has declared
    # And these before `observe`.
    parents: Floats  # the cost of each offspring's parent
    offspring: Floats
    effort: Floats  # what each offspring took to make, in any unit
    has_effort: bool = False  # or else all took the same
    best_so_far: float = math.inf  # before this generation
    worst_initial: float = 0.0  # the worst finite cost of the initial population
    inertia: Callable[[], float]  # the population's spread, worked out only when asked for


class Constant(Struct):
    value: float


@kernel
def constant(state: Constant) -> float:
    return state.value


@kernel
def gain(reference: float, cost: float) -> float:
    """By how much `cost` is below `reference`, or 0."""
    return min(reference - cost, LARGEST_GAIN) if cost < reference else 0.0


@kernel
def per_effort(generation: Generation, i: int, gained: float) -> float:
    """What an offspring has gained, for each unit of the effort that it took."""
    if not generation.has_effort:
        return gained
    return min(gained / max(generation.effort[i], _LEAST_EFFORT), LARGEST_GAIN)


@kernel
def best_after(generation: Generation) -> float:
    """The best cost so far, including this generation."""
    best = generation.best_so_far
    for cost in generation.offspring[: generation.size]:
        best = min(best, cost)
    return best


def new_generation(
    rng: Rng, capacity: int, inertia: Callable[[], float] | None = None, features: int = 0
) -> Generation:
    """Room for batches of up to `capacity` offspring."""
    return Generation(
        rng=rng,
        declared=np.zeros(features),
        effort=np.zeros(capacity),
        parents=np.zeros(capacity),
        offspring=np.zeros(capacity),
        inertia=inertia or bind(constant, Constant(value=0.0)),
    )
