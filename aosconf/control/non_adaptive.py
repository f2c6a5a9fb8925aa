"""Controllers that take no feedback."""

from dataclasses import replace

from aosconf.control.declaration import (
    ControllerKernels,
    ControllerType,
    KnobSetup,
    KnobSpec,
    is_numeric,
)
from aosconf.control.generation import Constant, Generation
from aosconf.core.arrays import Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Parameter, Real
from aosconf.core.rng import fill_uniform
from aosconf.core.struct import bind

SPAN = Real(
    "span", 1.0, "The share of the budget over which it moves.", valid=(1e-6, 1), tune=(0.1, 1)
)
PER_DIMENSION = Real(
    "per_dimension",
    18.0,
    "The first size, over the dimension.",
    valid=(0.01, 1000),
    tune=(2, 40),
    log=True,
)


def random(setup: KnobSetup) -> ControllerKernels:
    """A uniform draw for each offspring: the baseline that adaptation has to beat."""
    options = len(setup.spec.choices)
    return ControllerKernels(
        propose=bind(_uniform, Constant(value=options)),
        options=options,
        chances=lambda progress: [1.0] * options,
    )


def schedule(setup: KnobSetup) -> ControllerKernels:
    """A straight line from a start value to an end value."""
    return _line(setup, setup.config["start"], setup.config["end"])


def reduction(setup: KnobSetup) -> ControllerKernels:
    """A population size that starts in proportion to the dimension, and falls linearly."""
    assert isinstance(setup.spec.static, Real)
    smallest, largest = setup.spec.static.valid
    first = round(setup.config["per_dimension"] * setup.dimension)
    return _line(setup, min(max(first, smallest), largest), setup.config["final"])


def _line(setup: KnobSetup, start: float, end: float) -> ControllerKernels:
    return ControllerKernels(
        propose=bind(_ramp, Constant(value=setup.config["span"])), span=(start, end)
    )


@kernel
def _uniform(options: Constant, generation: Generation, draws: Floats) -> None:
    fill_uniform(generation.rng, draws)
    if options.value:
        for i in range(draws.size):
            draws[i] = int(draws[i] * options.value)


@kernel
def _ramp(span: Constant, generation: Generation, draws: Floats) -> None:
    fill(draws, min(1.0, generation.progress / span.value))


def _schedule_parameters(spec: KnobSpec) -> list[Parameter]:
    assert isinstance(spec.static, Real)
    low, high = spec.bounds
    value = replace(spec.static, tune=spec.bounds, levels=())
    return [
        replace(value, name="start", default=high, doc="The value at the start."),
        replace(value, name="end", default=low, doc="The value at the end."),
        SPAN,
    ]


def _reduction_parameters(spec: KnobSpec) -> list[Parameter]:
    assert isinstance(spec.static, Real)
    least = spec.static.valid[0]
    final = replace(
        spec.static, name="final", default=least, doc="The last size.", tune=(least, 10 * least)
    )
    return [PER_DIMENSION, final, SPAN]


RANDOM = ControllerType(build=random, source="", level="mixture")
SCHEDULE = ControllerType(
    build=schedule,
    source="",
    fits=is_numeric,
    parameters=_schedule_parameters,
    level="schedule",
    uses_range=False,
    each_offspring=False,
)
REDUCTION = ControllerType(
    build=reduction,
    source="Tanabe and Fukunaga 2014",
    fits=lambda spec: spec.is_size,
    parameters=_reduction_parameters,
    level="schedule",
    uses_range=False,
    each_offspring=False,
)
