"""What a user declares of several objectives, and the indicators that judge a run by that."""

import functools
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.core import pareto
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError

HYPERVOLUME, IGD_PLUS = INDICATORS = ("hypervolume", "igd+")
MOST_OBJECTIVES = 10
MOST_FRONT_POINTS = 10_000
_BEYOND = 0.1  # of a known front's range: how far past its worst the reference point lies


@dataclass(frozen=True, eq=False)
class Indicators:
    """The quality of a set of solutions of one instance. All is in costs, so lower is better."""

    reference: Floats
    front: FloatMatrix | None

    def values(self, points: FloatMatrix) -> dict[str, float]:
        """Each indicator that is known, in the objectives' own units."""
        found = {HYPERVOLUME: pareto.hypervolume(points, self.reference)}
        if self.front is not None:
            found[IGD_PLUS] = pareto.igd_plus(points, self.front)
        return found

    def cost(self, indicator: str, points: FloatMatrix) -> float:
        """The negated hypervolume, or IGD+ in units of the known front's range."""
        if indicator == HYPERVOLUME:
            return 0.0 - pareto.hypervolume(points, self.reference)
        assert self.front is not None
        ranges = pareto.ranges(self.front)
        return pareto.igd_plus(points / ranges, self.front / ranges)

    @functools.cached_property
    def best_volume(self) -> float | None:
        """The hypervolume of the known front."""
        return None if self.front is None else pareto.hypervolume(self.front, self.reference)


@dataclass(frozen=True, eq=False)
class Objectives:
    """Each field is in the user's sign, and may be a function of the instance."""

    count: Any
    reference: Any = None
    front: Any = None

    @classmethod
    def of(cls, count: Any, reference: Any, front: Any, optimum: Any) -> "Objectives | None":
        """None for a single objective. Raises InputError for what does not go together."""
        is_single = not callable(count) and _checked_count(count, least=1) == 1
        is_unjudged = reference is None and front is None
        if is_single and not is_unjudged:
            raise InputError("reference and front need several objectives, as in objectives=2.")
        if is_unjudged and not is_single:
            raise InputError(
                "several objectives need a known front, or a reference point for the hypervolume: "
                "a value for each objective that any useful solution beats."
            )
        if optimum is not None and not is_single:
            raise InputError("optimum is for one objective. Give a known front instead.")
        return None if is_single else cls(count, reference, front)

    @property
    def default_indicator(self) -> str:
        return IGD_PLUS if self.reference is None else HYPERVOLUME

    @functools.lru_cache(maxsize=256)  # noqa: B019 - a user's function may take long for a front
    def on(self, instance: str | None, sign: float) -> Indicators:
        count = _checked_count(_asked("objectives", self.count, instance), least=2)

        def costs(name: str) -> Any:
            given = _asked(name, getattr(self, name), instance)
            return None if given is None else sign * as_points(name, given, count)

        reference, front = costs("reference"), costs("front")
        if reference is None and front is None:
            raise InputError(f"{instance} has neither a reference point nor a front.")
        if reference is None:
            reference = front.max(axis=0) + _BEYOND * pareto.ranges(front)
        elif front is not None and not (front < reference).all(axis=1).any():
            raise InputError("no point of the front beats the reference point in every objective.")
        return Indicators(reference, front)


def as_points(name: str, given: Any, objectives: int) -> np.ndarray:
    """The `reference` or the `front` as an array."""
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    is_front = name == "front"
    if values.shape[is_front:] != (objectives,) or not np.isfinite(values).all():
        rows = "rows of " * is_front
        raise InputError(f"{name} must be {rows}{objectives} numbers, not {given!r:.60}.")
    if is_front and not 0 < len(values) <= MOST_FRONT_POINTS:
        raise InputError(f"a front has 1 to {MOST_FRONT_POINTS:,} points, not {len(values):,}.")
    return values


def _checked_count(count: Any, least: int) -> int:
    is_whole = isinstance(count, numbers.Integral) and not isinstance(count, bool)
    if not (is_whole and least <= count <= MOST_OBJECTIVES):
        raise InputError(
            f"objectives must be their number, from {least} to {MOST_OBJECTIVES}, "
            f"not {count!r:.60}."
        )
    return int(count)


def _asked(name: str, stated: Any, instance: str | None) -> Any:
    try:
        return stated(instance) if callable(stated) else stated
    except Exception as error:
        raise InputError(f"{name}({instance!r}) raised {error!r}.") from None
