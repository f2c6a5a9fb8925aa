"""The knob `allocation`, and the two controllers that only it has. Its offspring are entities."""

import math

import numpy as np

from aosconf.algorithms.hmhh.constituents import CONSTITUENTS
from aosconf.control.catalogue import STATIC
from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, KnobSpec
from aosconf.control.generation import Constant, Generation, gain
from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.floats import fill, ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer
from aosconf.core.rng import argmax
from aosconf.core.struct import Struct, bind

LENGTH = Integer(
    "length", 3, "The length of a tabu list; one choice stays free.", valid=(0, 3), tune=(0, 3)
)


class Tabu(Struct):
    length: int
    ranks: IntMatrix  # for each entity and constituent
    failures: Ints  # of each entity
    free_at: IntMatrix  # the count of failures at which a constituent leaves the entity's list
    gains: Floats
    assigned: Floats
    standing: Floats  # the constituents' order by Q, as numbers in [0, 1)
    scores: Floats


def tabu(setup: KnobSetup) -> ControllerKernels:
    """Each entity ranks the constituents by its own successes, and shuns those that just failed."""
    ranks, free_at = np.zeros((2, setup.capacity, setup.options), np.int64)
    gains, assigned, standing, scores = np.zeros((4, setup.options))
    state = Tabu(
        length=min(setup.config["length"], setup.options - 1),
        ranks=ranks,
        failures=np.zeros(setup.capacity, np.int64),
        free_at=free_at,
        gains=gains,
        assigned=assigned,
        standing=standing,
        scores=scores,
    )
    return ControllerKernels(
        propose=bind(_choose, state), observe=bind(_rank, state), options=setup.options
    )


def even(setup: KnobSetup) -> ControllerKernels:
    """Equal sub-populations that never change."""
    return ControllerKernels(
        propose=bind(_deal, Constant(value=setup.options)), options=setup.options
    )


@kernel
def _choose(state: Tabu, generation: Generation, draws: Floats) -> None:
    scores = state.scores
    for i in range(draws.size):
        for m in range(scores.size):
            is_tabu = state.failures[i] < state.free_at[i, m]
            scores[m] = -math.inf if is_tabu else state.ranks[i, m] + state.standing[m]
        draws[i] = argmax(generation.rng, scores)


@kernel
def _rank(state: Tabu, generation: Generation, draws: Floats) -> None:
    gains, assigned = state.gains, state.assigned
    fill(gains, 0.0)
    fill(assigned, 0.0)
    for i in range(draws.size):
        m, improvement = int(draws[i]), gain(generation.parents[i], generation.offspring[i])
        gains[m] += improvement
        assigned[m] += 1
        if improvement > 0:
            state.ranks[i, m] += 1
        else:
            state.ranks[i, m] -= 1
            state.failures[i] += 1
            state.free_at[i, m] = state.failures[i] + state.length
    for m in range(gains.size):
        q, beaten = ratio(gains[m], assigned[m]), 0
        for other in range(gains.size):
            beaten += ratio(gains[other], assigned[other]) < q
        state.standing[m] = beaten / gains.size


@kernel
def _deal(options: Constant, generation: Generation, draws: Floats) -> None:
    for i in range(draws.size):
        draws[i] = i % options.value


TABU = ControllerType(build=tabu, source="Burke et al. 2003", parameters=lambda spec: (LENGTH,))
EVEN = ControllerType(build=even, level="mixture", source="Peng et al. 2010")
ALLOCATION = KnobSpec(
    Choice(
        "allocation", "cma", "The constituent that moves an entity.", choices=CONSTITUENTS.names
    ),
    control=TABU.name,
    tuned_controls=(STATIC, TABU.name, EVEN.name, "aos", "random"),
    own_controllers=(TABU, EVEN),
)
