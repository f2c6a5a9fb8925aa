"""A user's cost as an objective, called from Python."""

import functools
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.usercode import mistake, name_of, raised_in

_PLAIN = (int, np.integer, np.floating)


@dataclass(frozen=True, kw_only=True)
class Cost:
    """Calls `function(x, *args)` on copies of the solutions, which it may keep or change."""

    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    vectorized: bool = False  # x has a row for each solution
    dtype: type = np.float64  # of x
    sign: int = 1  # −1 turns a value to maximise into a cost

    def __call__(self, points: FloatMatrix, costs: Floats) -> None:
        try:
            found = self.evaluate(points)
        except Exception as error:
            raise self.explain(error)  # noqa: B904
        values = _numbers(found, costs.size)
        if values is None:
            raise mistake(self._complaint(found, costs.size), self._definition)
        costs[:] = values if self.sign == 1 else -values

    def number(self, found: Any) -> float:
        """What the function has returned for one solution."""
        if isinstance(found, _PLAIN):
            return float(found)
        if (values := _numbers([found], 1)) is None:
            raise mistake(self._complaint([found], 1), self._definition)
        return float(values[0])

    def evaluate(self, points: FloatMatrix) -> Any:
        function, args, solutions = self.function, self.args, self.solutions(points)
        return (
            function(solutions, *args)
            if self.vectorized
            else [function(x, *args) for x in solutions]
        )

    def solutions(self, points: FloatMatrix) -> np.ndarray:
        """A copy of the points, as the function takes them."""
        return points.astype(self.dtype)

    def explain(self, error: Exception) -> Exception:
        """What to raise when the function has raised `error`."""
        if isinstance(error, InputError):
            return error
        explained = raised_in(name_of(self.function), self._definition, error)
        explained.__cause__ = error
        return explained

    @property
    def _definition(self) -> object:
        """The function at whose lines a message points."""
        function = self.function
        while isinstance(function, functools.partial):
            function = function.func
        return function if hasattr(function, "__name__") else type(function).__call__

    def _complaint(self, found: Any, count: int) -> str:
        name = name_of(self.function)
        if self.vectorized:
            return (
                f"{name} is vectorized, so it must return one number for each of the {count} "
                f"solutions that it was given, not {_described(found)}."
            )
        wrong = next((value for value in found if _numbers([value], 1) is None), found[0])
        return f"{name} must return one number, not {_described(wrong)}."


def _numbers(found: Any, count: int) -> Floats | None:
    """So many real numbers as an array, or None if `found` is anything else."""
    if type(found) is np.ndarray and found.shape == (count,) and found.dtype.char == "d":
        return found
    try:
        values = np.asarray(found)
    except (TypeError, ValueError):  # of different shapes
        return None
    if values.size != count or values.squeeze().ndim > 1:
        return None
    if values.dtype.kind not in "biuf" and not all(
        isinstance(value, numbers.Real)
        for value in values.flat  # as huge integers and fractions are
    ):
        return None
    return values.astype(float).reshape(count)


def _described(value: object) -> str:
    if shape := getattr(value, "shape", None):
        return f"an array of shape {tuple(shape)}" + f" and type {getattr(value, 'dtype', None)}"
    if isinstance(value, list | tuple):
        return f"a {type(value).__name__} of {len(value)}, {value!r:.40}"
    return "None. Is a return missing?" if value is None else f"{value!r:.60}"
