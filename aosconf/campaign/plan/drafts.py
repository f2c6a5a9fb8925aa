"""Policies while they are searched for: curves whose heights are points of the unit cube."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from aosconf.algorithms.target import Target
from aosconf.campaign.plan.alternatives import Trace
from aosconf.control.declaration import KnobSpec
from aosconf.control.policy import KNOTS, LEAST_WEIGHT, PolicyCurve, with_curves
from aosconf.control.state import COLUMN, Feature
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.parameters import Config, Real

MIDDLE = 0.5  # of a second curve, it changes nothing
_RAMPS = tuple(np.linspace(*ends, len(KNOTS))[:, None] for ends in ((0, 1), (1, 0)))
ENDS = _RAMPS[0] > MIDDLE, _RAMPS[1] > MIDDLE  # the last knots, and the first
_TILT = 0.6  # of a range, from the first knot to the last
_NEIGHBOURS = 0.6  # the correlation of the steps that a search makes at neighbouring knots
_DIGITS = 4  # of a height, so that a configuration can be read and is alike on every machine


@dataclass(frozen=True, eq=False)
class Sketch:
    """One curve. A height is a share of the knob's range, or of that of a weight's logarithm."""

    feature: Feature
    places: Floats
    heights: FloatMatrix  # a row for each knot, with one column or one for each option

    def moved(self, places: Floats) -> Self:
        """About the same curve, through other knots."""
        new, old = (np.log(p) if self.feature.log else p for p in (places, self.places))
        heights = np.column_stack([np.interp(new, old, column) for column in self.heights.T])
        return replace(self, places=places, heights=heights)

    def tilted(self, is_categorical: bool) -> list[Self]:
        """Rising and falling with the feature. At one end, the rarest options become the usual."""
        if not is_categorical:
            return [replace(self, heights=self.heights + _TILT * (r - MIDDLE)) for r in _RAMPS]
        turned = 1 - self.heights
        return [replace(self, heights=r * turned + (1 - r) * self.heights) for r in _RAMPS]


@dataclass(frozen=True, eq=False)
class Draft:
    """A configuration in which some knobs follow curves. All else is as in the `context`."""

    target: Target
    context: Config
    curves: Mapping[str, tuple[Sketch, ...]]  # by knob

    @property
    def features(self) -> dict[str, list[str]]:
        return {knob: [s.feature.name for s in own] for knob, own in self.curves.items()}

    @property
    def point(self) -> Floats:
        return np.concatenate([sketch.heights.T.ravel() for sketch in self._sketches])

    @property
    def covariance(self) -> FloatMatrix:
        """Of a search's first steps. Neighbouring knots move together, for smooth curves."""
        apart = abs(np.subtract.outer(KNOTS, KNOTS))
        return np.kron(np.eye(self.point.size // len(KNOTS)), _NEIGHBOURS**apart)

    def at(self, point: Floats) -> Self:
        ends = np.cumsum([sketch.heights.size for sketch in self._sketches])
        parts = (part.reshape(-1, len(KNOTS)).T for part in np.split(point, ends))
        return self._with(replace(sketch, heights=next(parts)) for sketch in self._sketches)

    def moved(self, places: Mapping[str, Floats]) -> Self:
        """With the knots at these places of each feature."""
        return self._with(s.moved(places.get(s.feature.name, s.places)) for s in self._sketches)

    def with_curves(self, knob: str, *sketches: Sketch) -> Self:
        return replace(self, curves={**self.curves, knob: sketches})

    def config(self) -> Config:
        layers: Config = {}
        for spec in self.target.knobs:
            if sketches := self.curves.get(spec.name):
                curves = [_curve(spec, s, is_first=not i) for i, s in enumerate(sketches)]
                layers |= with_curves(spec, curves)
        return self.target.schema.resolve(self.context, layers)

    @property
    def _sketches(self) -> list[Sketch]:
        return [sketch for own in self.curves.values() for sketch in own]

    def _with(self, sketches: Iterable[Sketch]) -> Self:
        new = iter(sketches)
        return replace(
            self, curves={k: tuple(next(new) for _ in own) for k, own in self.curves.items()}
        )


def level_at(spec: KnobSpec, value: Any) -> FloatMatrix:
    """The heights of a first curve that holds the knob at a value."""
    if spec.choices:
        row = [float(choice == value) for choice in spec.choices]
    else:
        at, low, high = (np.log if _is_log(spec) else np.array)([value, *spec.bounds])
        row = [float(np.clip((at - low) / (high - low or 1), 0, 1))]
    return np.tile(row, (len(KNOTS), 1))


def places_in(traces: Sequence[Trace], features: Iterable[Feature]) -> dict[str, Floats]:
    """Knots that cut the runs' time into equal parts, for each feature that varied in them."""
    found = {}
    for feature in features:
        rows = [value for trace in traces for value in trace.get(COLUMN + feature.name, ())]
        values = np.array(rows, float)
        values = values[np.isfinite(values)]
        if feature.log:
            values = np.maximum(values, feature.low)
        if values.size and len(knots := _quantiles(values)) > 1:
            while len(knots) < len(KNOTS):  # many of the values were equal
                widest = int(np.diff(np.log(knots) if feature.log else knots).argmax())
                knots.insert(widest + 1, (knots[widest] + knots[widest + 1]) / 2)
            if (np.diff(knots) > 0).all():
                found[feature.name] = np.array(knots)
    return found


def _quantiles(values: Floats) -> list[float]:
    """The different ones, rounded as far as they stay different."""
    exact = np.unique(np.quantile(values, np.linspace(0, 1, len(KNOTS)), method="nearest"))
    for digits in range(_DIGITS, 12):
        if len(rounded := np.unique(_rounded(exact, digits))) == exact.size:
            break
    return list(map(float, rounded))


def _curve(spec: KnobSpec, sketch: Sketch, is_first: bool) -> PolicyCurve:
    shares = sketch.heights.clip(0, 1)
    if spec.choices:
        heights = _rounded(LEAST_WEIGHT ** (1 - shares if is_first else MIDDLE - shares))
    elif is_first:
        low, high = spec.bounds
        values = low * (high / low) ** shares if _is_log(spec) else low + (high - low) * shares
        # A range far from 0 needs more digits.
        digits = _DIGITS + int(np.log10(max(abs(low) / (high - low or 1), 1)))
        heights = _rounded(values, digits).clip(low, high)
    else:
        heights = (shares - MIDDLE).round(_DIGITS)
    return PolicyCurve(sketch.feature, sketch.places, heights)


def _is_log(spec: KnobSpec) -> bool:
    return isinstance(spec.static, Real) and spec.static.log and spec.bounds[0] > 0


def _rounded(values: Any, digits: int = _DIGITS) -> Any:
    return np.reshape([float(f"{value:.{digits}g}") for value in values.flat], values.shape)
