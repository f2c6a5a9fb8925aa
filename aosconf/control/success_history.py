"""JADE and SHADE: draws around remembered centres, which follow the values that succeeded."""

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, is_numeric
from aosconf.control.generation import Generation, gain, per_effort
from aosconf.control.pooling import batch_parameter
from aosconf.core.arrays import Floats
from aosconf.core.floats import ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.core.rng import below, cauchy, normal
from aosconf.core.struct import Struct, bind

_SHARED = (
    Choice(
        "distribution",
        "cauchy",
        "Cauchy draws are redrawn at or below 0 and cut at 1; normal draws are clipped.",
        choices=("cauchy", "normal"),
    ),
    Choice("mean", "lehmer", "The mean of the successes.", choices=("lehmer", "arithmetic")),
    Real("spread", 0.1, "As a share of the range.", valid=(1e-6, 1), tune=(0.02, 0.3), log=True),
    Real("centre", 0.5, "The first centre, as a share of the range.", valid=(0, 1), tune=(0.1, 1)),
)
RATE = Real("rate", 0.1, "c: how fast the centre moves.", valid=(0, 1), tune=(0.02, 0.5), log=True)
SLOTS = Integer("slots", 6, "H: centres remembered.", valid=(1, 10_000), tune=(1, 100), log=True)


class History(Struct):
    centres: Floats
    spread: float
    rate: float
    is_cauchy: bool
    is_lehmer: bool
    weighs_by_gain: bool
    slot: int = 0


def jade(setup: KnobSetup) -> ControllerKernels:
    """Draws around one centre, which drifts towards the mean of the successful values."""
    return _controller(setup, slots=1, rate=setup.config["rate"], weighs_by_gain=False)


def shade(setup: KnobSetup) -> ControllerKernels:
    """Draws around a ring of centres: past means of successes, weighted by improvement."""
    return _controller(setup, slots=setup.config["slots"], rate=1, weighs_by_gain=True)


def _controller(
    setup: KnobSetup, slots: int, rate: float, weighs_by_gain: bool
) -> ControllerKernels:
    history = History(
        centres=np.full(slots, float(setup.config["centre"])),
        spread=setup.config["spread"],
        rate=rate,
        is_cauchy=setup.config["distribution"] == "cauchy",
        is_lehmer=setup.config["mean"] == "lehmer",
        weighs_by_gain=weighs_by_gain,
    )
    return ControllerKernels(
        propose=bind(_propose, history),
        observe=bind(_observe, history),
        report=lambda: {"centre": history.centres.mean()},
    )


@kernel
def _propose(history: History, generation: Generation, draws: Floats) -> None:
    rng = generation.rng
    for i in range(draws.size):
        centre = history.centres[below(rng, history.centres.size)]
        if history.is_cauchy:
            draw = 0.0
            while draw <= 0:
                draw = centre + history.spread * cauchy(rng)
        else:
            draw = centre + history.spread * normal(rng)
        draws[i] = min(max(draw, 0.0), 1.0)


@kernel
def _observe(history: History, generation: Generation, draws: Floats) -> None:
    weights = first = second = 0.0
    for i in range(draws.size):
        improvement = gain(generation.parents[i], generation.offspring[i])
        weight = improvement if history.weighs_by_gain else 1.0 * (improvement > 0)
        weight = per_effort(generation, i, weight)
        weights += weight
        first += weight * draws[i]
        second += weight * draws[i] ** 2
    if weights > 0:
        mean = ratio(second, first) if history.is_lehmer else first / weights
        history.centres[history.slot] += history.rate * (mean - history.centres[history.slot])
        history.slot = (history.slot + 1) % history.centres.size


JADE = ControllerType(
    build=jade,
    source="Zhang and Sanderson 2009",
    fits=is_numeric,
    parameters=lambda spec: (*_SHARED, RATE),
)
SHADE = ControllerType(
    build=shade,
    source="Tanabe and Fukunaga 2013",
    fits=is_numeric,
    parameters=lambda spec: (*_SHARED, SLOTS, *batch_parameter(spec)),
)
