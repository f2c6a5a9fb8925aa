"""Lets a controller that compares offspring learn in a loop that makes only a few at a time.

The controller proposes a batch of values, which are handed out as the loop asks for them. It sees
the results once the batch is full, as one generation. A generation that is large enough goes
straight to the controller.
"""

import math
from dataclasses import replace

import numpy as np

from aosconf.control.declaration import ControllerKernels, KnobSpec, Step
from aosconf.control.generation import Generation, new_generation
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer
from aosconf.core.rng import seeded
from aosconf.core.struct import Struct, bind

_BATCH = Integer(
    "batch",
    1,
    "The fewest offspring that are compared; smaller generations are pooled.",
    valid=(1, 10_000),
    log=True,
)


def batch_parameter(spec: KnobSpec) -> list[Integer]:
    return [] if spec.is_size else [_BATCH]


class Pool(Struct):
    propose: Step
    observe: Step
    is_relative: bool
    stock: Floats  # draws to hand out
    left: int = 0
    results: Generation
    draws: Floats  # of the results
    held: int = 0


def pooled(controller: ControllerKernels, batch: int, is_relative: bool) -> ControllerKernels:
    """The controller, which must have room for two batches, behind a pool.

    With `is_relative`, each cost is measured from its parent's. Otherwise a controller that ranks
    the costs would prefer whichever values came late in the batch, when the search was further on.
    """
    pool = Pool(
        propose=controller.propose,
        observe=controller.observe,
        is_relative=is_relative,
        stock=np.zeros(batch),
        results=new_generation(seeded(0), 2 * batch),
        draws=np.zeros(2 * batch),
    )
    return replace(controller, propose=bind(_propose, pool), observe=bind(_observe, pool))


@kernel
def call_on(step: Step, batch: Generation, draws: Floats, generation: Generation) -> None:
    """Call a controller on a batch, lending it the random numbers of the real generation."""
    batch.rng.counter = generation.rng.counter
    step(batch, draws)
    generation.rng.counter = batch.rng.counter


@kernel
def _propose(pool: Pool, generation: Generation, draws: Floats) -> None:
    stock = pool.stock
    if draws.size >= stock.size:
        pool.propose(generation, draws)
        return
    for i in range(draws.size):
        if pool.left == 0:
            pool.results.size, pool.results.progress = stock.size, generation.progress
            call_on(pool.propose, pool.results, stock, generation)
            pool.left = stock.size
        draws[i] = stock[stock.size - pool.left]
        pool.left -= 1


@kernel
def _observe(pool: Pool, generation: Generation, draws: Floats) -> None:
    if draws.size >= pool.stock.size:
        pool.observe(generation, draws)
        pool.left = 0
        return
    results = pool.results
    if pool.held == 0:
        results.best_so_far = generation.best_so_far
        results.worst_initial = generation.worst_initial
    results.has_effort = results.has_effort or generation.has_effort
    for i in range(draws.size):
        parent, cost = generation.parents[i], generation.offspring[i]
        if pool.is_relative:
            parent, cost = 0.0, math.inf if math.isnan(cost - parent) else cost - parent
        results.parents[pool.held], results.offspring[pool.held] = parent, cost
        results.effort[pool.held] = generation.effort[i] if generation.has_effort else 1.0
        pool.draws[pool.held] = draws[i]
        pool.held += 1
    if pool.held >= pool.stock.size:
        results.size = pool.held
        call_on(pool.observe, results, pool.draws[: pool.held], generation)
        pool.held = pool.left = 0  # the next draws should show what it has learnt
