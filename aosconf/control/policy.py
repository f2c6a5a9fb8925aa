"""Sets a knob from the state of the search, by curves that are learned offline.

A curve is piecewise linear in one feature, on that feature's scale, and flat beyond its end knots.
The first curve gives a number's value, or each option's weight. A second curve, over another
feature, may shift the value or multiply the weights.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, KnobSpec
from aosconf.control.generation import Generation
from aosconf.control.options import option_names
from aosconf.control.scale import Scale
from aosconf.control.state import (
    NO_FEATURE,
    SPREAD,
    Feature,
    SearchState,
    features_by_name,
    new_state,
    note_outcome,
    read_state,
)
from aosconf.control.weights import draw_options, normalise
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Config, Parameter, Real, section
from aosconf.core.struct import Struct, bind

KNOTS = range(1, 6)
LEAST_WEIGHT = 1e-3  # that is tuned, at which an option is all but unused
_AT = Real("at", None, "Where each of the knots 1 to 5 lies; evenly if unset.", valid=(-1e15, 1e15))
_SHIFT = Real(
    "shift", 0.0, "Added at each knot, as a share of the range.", valid=(-1, 1), tune=(-1, 1)
)
_WEIGHT = Real(
    "weight",
    0.1,
    "At each knot, the option is drawn in proportion to this.",
    valid=(1e-9, 1),
    tune=(LEAST_WEIGHT, 1),
    log=True,
)
_FACTOR = Real(
    "factor",
    1.0,
    "Multiplies the option's weight at each knot.",
    valid=(1e-9, 1e9),
    tune=(LEAST_WEIGHT, 1 / LEAST_WEIGHT),
    log=True,
)


class _Slot(NamedTuple):
    """The parameters of the first curve or of the second."""

    prefix: str
    of_number: str
    of_option: str

    @property
    def feature(self) -> str:
        return f"{self.prefix}feature"

    @property
    def places(self) -> list[str]:
        return [f"{self.prefix}{_AT.name}{knot}" for knot in KNOTS]

    def heights(self, choices: tuple[str, ...]) -> list[list[str]]:
        """For each knot: one name, or one for each option."""
        return [
            option_names(f"{self.of_option}{k}", choices) if choices else [f"{self.of_number}{k}"]
            for k in KNOTS
        ]


_SLOTS = _Slot("", "value", _WEIGHT.name), _Slot("second_", _SHIFT.name, _FACTOR.name)


@dataclass(frozen=True)
class PolicyCurve:
    """In the units of the parameters. `heights` has a row for each knot."""

    feature: Feature
    places: Floats
    heights: FloatMatrix


def curves_of(spec: KnobSpec, own: Config) -> list[PolicyCurve]:
    """The one or two curves in a knob's own parameters."""
    known, curves = features_by_name(spec.features), []
    for slot in _SLOTS:
        if own[slot.feature] != NO_FEATURE:
            feature = known[own[slot.feature]][1]
            even = zip(slot.places, even_places(feature), strict=True)
            places = np.array([own.get(name, place) for name, place in even], float)
            heights = [[own[name] for name in names] for names in slot.heights(spec.choices)]
            curves.append(PolicyCurve(feature, places, np.array(heights, float)))
    return curves


def with_curves(spec: KnobSpec, curves: Sequence[PolicyCurve]) -> Config:
    """The inverse of `curves_of`, with full names."""
    own: Config = {"control": POLICY.name, _SLOTS[1].feature: NO_FEATURE}
    for slot, curve in zip(_SLOTS, curves, strict=False):
        own[slot.feature] = curve.feature.name
        own |= zip(slot.places, curve.places.tolist(), strict=True)
        for names, row in zip(slot.heights(spec.choices), curve.heights.tolist(), strict=True):
            own |= zip(names, row, strict=True)
    return {f"{spec.name}.{name}": value for name, value in own.items()}


def features_read(spec: KnobSpec, config: Config) -> list[Feature]:
    """By the knob's controller, in a full configuration of its algorithm."""
    own = section(config, spec.name)
    return [c.feature for c in curves_of(spec, own)] if own.get("control") == POLICY.name else []


def even_places(feature: Feature) -> Floats:
    places: Floats = (np.geomspace if feature.log else np.linspace)(
        feature.low, feature.high, len(KNOTS)
    )
    return places


def check_policy(spec: KnobSpec, own: Config) -> None:
    for slot, curve in zip(_SLOTS, curves_of(spec, own), strict=False):
        names = f"{spec.name}.{slot.places[0]} to {slot.places[-1]}"
        shown = ", ".join(f"{place:g}" for place in curve.places)
        if (np.diff(curve.places) <= 0).any():
            raise InputError(f"{names} must rise, but they are {shown}.")
        if curve.feature.log and curve.places[0] <= 0:
            raise InputError(f"{names} must be above 0: {curve.feature.name} has a log scale.")


class Polyline(Struct):
    """A curve whose heights add up: shares of a range, or logarithms of weights."""

    feature: int  # its place in the state
    is_log: bool
    lowest: float  # the first knot's place, in the feature's units
    places: Floats  # on the feature's scale
    heights: FloatMatrix


class Polylines(Struct):
    state: SearchState
    lines: list[Polyline]
    count: int
    sums: Floats  # of the heights at the present state; for options, they become their chances


def policy(setup: KnobSetup) -> ControllerKernels:
    """A piecewise linear function of one or two features of the search's state."""
    spec, config = setup.spec, setup.config
    choices, whole = setup.all_choices or spec.choices, spec
    if isinstance(spec.static, Choice):  # the parameters also name the options that are not in use
        whole = replace(spec, static=replace(spec.static, choices=choices))
    lines: list[Polyline] = []
    for curve in curves_of(whole, config):
        heights, feature = curve.heights, curve.feature
        if choices:
            heights = np.log(heights[:, list(map(choices.index, spec.choices))])
        elif not lines:
            heights = np.vectorize(Scale.of(spec, config).draw_for, [float])(heights)
        lines.append(
            Polyline(
                feature=features_by_name(spec.features)[feature.name][0],
                is_log=feature.log,
                lowest=curve.places[0],
                places=np.log(curve.places) if feature.log else curve.places,
                heights=np.ascontiguousarray(heights),
            )
        )
    state = new_state(spec.features, any(line.feature == SPREAD for line in lines))
    sums = np.zeros(len(spec.choices) or 1)
    lookup = Polylines(state=state, lines=lines, count=len(lines), sums=sums)
    return ControllerKernels(
        propose=bind(_draw_choices if choices else _set_number, lookup),
        observe=bind(_observe, lookup),
        options=len(spec.choices),
        state=state,
    )


@kernel
def _add_heights(line: Polyline, value: float, sums: Floats) -> None:
    places, heights = line.places, line.heights
    x = max(value, line.lowest)
    if line.is_log:
        x = math.log(x)
    k = 0
    while k < places.size - 2 and x > places[k + 1]:
        k += 1
    width = places[k + 1] - places[k]
    along = min((x - places[k]) / width, 1.0) if width > 0 else 1.0
    for j in range(sums.size):
        sums[j] += heights[k, j] + along * (heights[k + 1, j] - heights[k, j])


@kernel
def _look_up(lookup: Polylines, generation: Generation) -> None:
    read_state(lookup.state, generation)
    fill(lookup.sums, 0.0)
    for k in range(lookup.count):
        line = lookup.lines[k]
        _add_heights(line, lookup.state.values[line.feature], lookup.sums)


@kernel
def _set_number(lookup: Polylines, generation: Generation, draws: Floats) -> None:
    _look_up(lookup, generation)
    fill(draws, min(max(lookup.sums[0], 0.0), 1.0))


@kernel
def _draw_choices(lookup: Polylines, generation: Generation, draws: Floats) -> None:
    _look_up(lookup, generation)
    chances = lookup.sums
    for j in range(chances.size):
        chances[j] = math.exp(chances[j])
    normalise(chances)
    draw_options(generation.rng, chances, draws)


@kernel
def _observe(lookup: Polylines, generation: Generation, draws: Floats) -> None:
    note_outcome(lookup.state, generation)


def _parameters(spec: KnobSpec) -> list[Parameter]:
    names = tuple(features_by_name(spec.features))
    usual = spec.features[0].name if spec.features else names[0]
    first, second = _SLOTS
    heights = _WEIGHT, _FACTOR
    if isinstance(spec.static, Real):
        low, high = spec.bounds
        default, doc = min(max(spec.static.default, low), high), "The value at each knot."
        value = Real(first.of_number, float(default), doc, valid=spec.static.valid)
        heights = replace(value, tune=spec.bounds, log=spec.static.log and low > 0), _SHIFT
    main, further = (
        [
            *(replace(_AT, name=name) for name in slot.places),
            *(replace(height, name=name) for row in slot.heights(spec.choices) for name in row),
        ]
        for slot, height in zip(_SLOTS, heights, strict=True)
    )
    return [
        Choice(first.feature, usual, "What the first curve reads.", choices=names),
        *main,
        Choice(second.feature, NO_FEATURE, "What a second reads.", choices=(NO_FEATURE, *names)),
        *(parameter.only_if(second.feature, *names) for parameter in further),
    ]


POLICY = ControllerType(
    build=policy,
    source="",
    parameters=_parameters,
    level="policy",
    each_offspring=False,
    is_tuned=False,  # the study has a search of its own for so many continuous parameters
)
