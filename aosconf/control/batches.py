"""Lets a controller that compares offspring drive a knob with one value for each generation.

The controller proposes a batch of values, and they serve one generation each. It then sees each
generation as one offspring, which improved on its parent by that generation's mean gain.
"""

from dataclasses import replace

import numpy as np

from aosconf.control.declaration import ControllerKernels, Step
from aosconf.control.generation import Generation, gain, new_generation
from aosconf.control.pooling import call_on
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.rng import seeded
from aosconf.core.struct import Struct, bind

GENERATIONS = 8


class Batch(Struct):
    propose: Step
    observe: Step
    summary: Generation
    draws: Floats
    turn: int = 0
    is_drawn: bool = False


def in_turn(controller: ControllerKernels) -> ControllerKernels:
    summary = new_generation(seeded(0), GENERATIONS)
    summary.size, summary.best_so_far = GENERATIONS, 0.0
    batch = Batch(
        propose=controller.propose,
        observe=controller.observe,
        summary=summary,
        draws=np.zeros(GENERATIONS),
    )
    return replace(controller, propose=bind(_propose, batch), observe=bind(_observe, batch))


@kernel
def _propose(batch: Batch, generation: Generation, draws: Floats) -> None:
    if not batch.is_drawn:
        batch.summary.progress = generation.progress
        call_on(batch.propose, batch.summary, batch.draws, generation)
        batch.is_drawn = True
    draws[0] = batch.draws[batch.turn]


@kernel
def _observe(batch: Batch, generation: Generation, draws: Floats) -> None:
    gained = 0.0
    for i in range(generation.size):
        gained += gain(generation.parents[i], generation.offspring[i])
    batch.summary.offspring[batch.turn] = -gained / generation.size
    batch.turn += 1
    if batch.turn == GENERATIONS:
        call_on(batch.observe, batch.summary, batch.draws, generation)
        batch.turn, batch.is_drawn = 0, False
