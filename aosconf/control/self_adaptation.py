"""Self-adaptation: an offspring's value is a mutation of an inherited one, and selection acts."""

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, KnobSpec
from aosconf.control.generation import Generation, gain, per_effort
from aosconf.control.mixture import reflected
from aosconf.control.pooling import batch_parameter
from aosconf.control.scale import Scale
from aosconf.control.success_rule import initial_value
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Parameter, Real
from aosconf.core.rng import below, normal, uniform
from aosconf.core.struct import Struct, bind

_INHERITANCE = Choice(
    "inheritance",
    "best",
    "From the offspring that gained most, or from the last to gain in the same position.",
    choices=("best", "position"),
)
_TAU = Real(
    "tau",
    0.15,
    "τ: a mutation's deviation as a share of the range, or the chance that a choice is redrawn.",
    valid=(0, 1),
    tune=(0.01, 0.5),
    log=True,
)
_NO_CHOICE = -1.0


class Heritage(Struct):
    values: Floats  # one for all offspring, or one for each position
    is_shared: bool
    tau: float
    options: int


def self_adaptive(setup: KnobSetup) -> ControllerKernels:
    """Mutates an inherited value for each offspring. One that beats its parent passes it on."""
    config, options = setup.config, len(setup.spec.choices)
    is_shared = config["inheritance"] == "best"
    first = _NO_CHOICE if options else Scale.of(setup.spec, config).draw_for(config["initial"])
    heritage = Heritage(
        values=np.full(1 if is_shared else setup.capacity, first),
        is_shared=is_shared,
        tau=config["tau"],
        options=options,
    )
    return ControllerKernels(
        propose=bind(_mutate, heritage),
        observe=bind(_select, heritage),
        options=options,
        chances=lambda progress: _chances(heritage),
    )


def _chances(heritage: Heritage) -> list[float]:
    """For the first offspring."""
    inherited, tau, options = heritage.values[0], heritage.tau, heritage.options
    return [tau / options + (1 - tau) * (option == inherited) for option in range(options)]


@kernel
def _mutate(heritage: Heritage, generation: Generation, draws: Floats) -> None:
    rng = generation.rng
    for i in range(draws.size):
        inherited = heritage.values[0 if heritage.is_shared else i]
        if not heritage.options:
            draws[i] = reflected(inherited + heritage.tau * normal(rng))
        elif inherited == _NO_CHOICE or uniform(rng) < heritage.tau:
            draws[i] = below(rng, heritage.options)
        else:
            draws[i] = inherited


@kernel
def _select(heritage: Heritage, generation: Generation, draws: Floats) -> None:
    largest, ties = 0.0, 0
    for i in range(draws.size):
        gained = per_effort(generation, i, gain(generation.parents[i], generation.offspring[i]))
        if not heritage.is_shared:
            if gained > 0:
                heritage.values[i] = draws[i]
        elif gained > 0 and gained >= largest:
            largest, ties = gained, ties + 1 if gained == largest else 1
            if below(generation.rng, ties) == 0:
                heritage.values[0] = draws[i]


def _parameters(spec: KnobSpec) -> list[Parameter]:
    batch = (p.only_if(_INHERITANCE.name, "best") for p in batch_parameter(spec))
    return [*initial_value(spec), _INHERITANCE, _TAU, *batch]


SELF_ADAPTIVE = ControllerType(
    build=self_adaptive,
    source="Schwefel 1981; Brest et al. 2006",
    parameters=_parameters,
    is_tuned=False,
)
