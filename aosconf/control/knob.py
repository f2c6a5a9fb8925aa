"""A knob at run time: its controller's draws, turned into values."""

import math

from aosconf.control.declaration import Step
from aosconf.control.generation import Generation
from aosconf.control.state import SearchState
from aosconf.core.arrays import Floats, Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import uniform
from aosconf.core.struct import Struct


class Knob(Struct):
    """`values` holds one value for each offspring; a categorical knob's are indices of choices."""

    values: Floats
    draws: Floats
    draw: Step
    learn: Step
    is_static: bool
    is_integer: bool
    is_log: bool  # `origin` and `step` are those of the value's logarithm
    spreads: bool  # a draw is an interval, within which the value is uniform
    origin: float
    step: float
    smallest: float
    largest: float
    choices: Ints  # the choice for each option of the controller
    state: SearchState  # as its controller last read it
    # Since the last row of the trace:
    proposed: int = 0
    total: float = 0.0
    chosen: Ints  # for each choice of a categorical knob


@kernel
def propose(knob: Knob, generation: Generation) -> None:
    """Fill `knob.values` for the offspring of this generation."""
    if knob.is_static:
        return
    draws = knob.draws[: generation.size]
    values, rng, chosen = knob.values, generation.rng, knob.chosen
    knob.draw(generation, draws)
    knob.proposed += draws.size
    if chosen.size:
        for i in range(draws.size):
            values[i] = choice = knob.choices[int(draws[i])]
            chosen[choice] += 1
        return
    total = 0.0
    for i in range(draws.size):
        value = knob.origin + knob.step * (draws[i] + (uniform(rng) if knob.spreads else 0.0))
        if knob.is_log:
            value = math.exp(value)
        if knob.is_integer:
            value = math.floor(value + 0.5)
        values[i] = min(max(value, knob.smallest), knob.largest)
        total += values[i]
    knob.total += total


@kernel
def observe(knob: Knob, generation: Generation) -> None:
    """Tell the controller how the offspring of the last proposal did."""
    if not knob.is_static and generation.size > 0:
        knob.learn(generation, knob.draws[: generation.size])
