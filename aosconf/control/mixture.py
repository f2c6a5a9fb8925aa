"""Draws from a distribution that is tuned offline, and that stays the same throughout a run."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, KnobSpec
from aosconf.control.generation import Generation
from aosconf.control.options import option_names
from aosconf.control.scale import Scale
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Parameter, Real
from aosconf.core.rng import normal, roulette
from aosconf.core.struct import Struct, bind

_LEAST = 1e-3  # of a tuned weight or width, at which the knob is all but fixed
_WEIGHT = Real(
    "weight",
    0.1,
    "The option is drawn in proportion to this.",
    valid=(0, 1),
    tune=(_LEAST, 1),
    log=True,
)
_WIDTH = Real(
    "width",
    0.2,
    "The standard deviation, as a share of the range. At 1 the draws are all but uniform.",
    valid=(0, 10),
    tune=(_LEAST, 1),
    log=True,
)


class Weights(Struct):
    weights: Floats


class Bell(Struct):
    location: float
    width: float


def mixture(setup: KnobSetup) -> ControllerKernels:
    """Draws a choice by fixed weights, or a number from a fixed normal distribution.

    A number is reflected at the ends of its range.
    """
    spec, config = setup.spec, setup.config
    if spec.choices:
        names = _weight_names(setup.all_choices or spec.choices)
        weights = np.array([config[names[choice]] for choice in spec.choices], float)
        return ControllerKernels(
            propose=bind(_draw_choices, Weights(weights=weights)),
            options=weights.size,
            chances=lambda progress: weights,
        )
    bell = Bell(location=Scale.of(spec, config).draw_for(config["location"]), width=config["width"])
    return ControllerKernels(propose=bind(_draw_numbers, bell))


@kernel
def _draw_choices(state: Weights, generation: Generation, draws: Floats) -> None:
    for i in range(draws.size):
        draws[i] = roulette(generation.rng, state.weights)


@kernel
def _draw_numbers(bell: Bell, generation: Generation, draws: Floats) -> None:
    for i in range(draws.size):
        draws[i] = reflected(bell.location + bell.width * normal(generation.rng))


@kernel
def reflected(share: float) -> float:
    """The point of [0, 1] that is reached by reflection at both ends."""
    folded = abs(share) % 2
    return min(folded, 2 - folded)


def with_shares(spec: KnobSpec, shares: Mapping[str, float]) -> Config:
    """The configuration of a categorical knob whose mixture makes its choices in these shares."""
    largest = max(shares.values(), default=0) or 1
    names = _weight_names(spec.choices).items()
    return _named(spec, {n: max(shares.get(choice, 0) / largest, _LEAST) for choice, n in names})


def with_moments(spec: KnobSpec, mean: float, deviation: float) -> Config:
    """The configuration of a numeric knob whose mixture comes nearest to these, in its units."""
    scale, (low, high) = Scale.of(spec, {}), spec.bounds
    locations = (np.geomspace if scale.is_log else np.linspace)(low, high, 101)
    locations = np.unique(locations.round()) if spec.is_integer else locations
    widths = np.geomspace(_LEAST, 1, 61)
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / 200) for i in range(200)])
    centres = np.array([scale.draw_for(location) for location in locations])
    folded = abs(centres[:, None, None] + widths[:, None] * quantiles) % 2
    values = scale.origin + scale.width * np.minimum(folded, 2 - folded)
    values = np.exp(values) if scale.is_log else values
    values = values.round() if spec.is_integer else values
    misfit = np.hypot(values.mean(axis=2) - mean, values.std(axis=2) - deviation)
    row, column = np.unravel_index(misfit.argmin(), misfit.shape)
    location = spec.static.parse(min(max(locations[row], low), high))
    return _named(spec, {"location": location, "width": float(widths[column])})


def _named(spec: KnobSpec, values: Config) -> Config:
    return {f"{spec.name}.{k}": v for k, v in {"control": MIXTURE.name, **values}.items()}


def _weight_names(choices: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(choices, option_names(_WEIGHT.name, choices), strict=True))


def _parameters(spec: KnobSpec) -> list[Parameter]:
    if not isinstance(spec.static, Real):
        return [replace(_WEIGHT, name=name) for name in _weight_names(spec.choices).values()]
    low, high = spec.bounds
    location = replace(
        spec.static,
        name="location",
        default=min(max(spec.static.default, low), high),
        doc="The centre of the distribution.",
        tune=spec.bounds,
        levels=(),
    )
    return [location, _WIDTH]


MIXTURE = ControllerType(build=mixture, source="", parameters=_parameters, level="mixture")
