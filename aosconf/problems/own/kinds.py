"""`Continuous`, `Permutation` and `Integers`, with which users declare their problems."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.core.arrays import Ints
from aosconf.core.errors import InputError
from aosconf.core.usercode import mistake
from aosconf.problems.black_box import BlackBox
from aosconf.problems.own import CONTINUOUS, INTEGERS, PERMUTATION
from aosconf.problems.own.box import read_box
from aosconf.problems.own.compiled import objective_of
from aosconf.problems.own.cost import Cost
from aosconf.problems.problem import ContinuousProblem, Problem

MOST_VARIABLES = 1_000_000
MOST_VALUES = 1_000_000  # of one variable
_LARGEST_VALUE = 2**50  # so that a float holds every value exactly
_SOLVED = 1e-8


class OwnProblem(ABC):
    """What the three kinds share."""

    family: ClassVar[str]
    _dtype: ClassVar[type] = np.int64

    def __init__(
        self,
        cost: Callable[..., Any],
        size: int,
        optimum: float | None,
        precision: float | None,
        maximize: bool,
        vectorized: bool,
        args: tuple[Any, ...],
    ) -> None:
        if not callable(cost):
            raise mistake(f"cost must be a function, not {cost!r:.60}.")
        if optimum is not None and not _is_finite(optimum):
            raise mistake(f"optimum must be a finite number or None, not {optimum!r:.60}.")
        if precision is not None and not (_is_finite(precision) and precision >= 0):
            raise mistake(f"precision must be a number from 0 up or None, not {precision!r:.60}.")
        self.size = size
        self.optimum = optimum
        self.precision = None if optimum is None else precision
        self.maximize = bool(maximize)
        self._cost = Cost(
            function=cost,
            args=args if isinstance(args, tuple) else (args,),
            vectorized=bool(vectorized),
            dtype=self._dtype,
            sign=-1 if maximize else 1,
        )

    def __call__(self, solution: ArrayLike) -> float:
        """The cost of one solution, or its value if it is maximised."""
        return float(self._cost.sign * self._problem("the problem", self._cost).cost(solution))

    def minimised(self, name: str) -> Problem:
        """The problem as an algorithm takes it, with a maximised value negated."""
        return self._problem(name, objective_of(self._cost, self.size))

    def random_costs(self, count: int) -> list[float]:
        """The minimised costs of random solutions, which are the same in every process."""
        costs = np.empty(count)
        self._cost(self._random(count, np.random.default_rng(0)).astype(float), costs)
        return costs.tolist()

    def check_optimum(self, random_costs: list[float]) -> None:
        """Refuse an optimum that a random solution beats. The costs are minimised ones."""
        sign, margin = self._cost.sign, self.precision or _SOLVED
        for cost in random_costs:
            if self.optimum is not None and cost < sign * self.optimum - margin:
                fix = "" if self.maximize else ", or give maximize=True if higher is better"
                raise InputError(
                    f"a random solution has the value {sign * cost:.10g}, which is better than "
                    f"the optimum {self.optimum:.10g}. Correct the optimum{fix}."
                )

    def _problem(self, name: str, objective: Any) -> Problem:
        optimum = None if self.optimum is None else self._cost.sign * float(self.optimum)
        shared = {"family": self.family, "optimum": optimum, "precision": self.precision}
        return self._shaped(name=name, objective=objective, **shared)

    @abstractmethod
    def _shaped(self, **fields: Any) -> Problem: ...

    @abstractmethod
    def _random(self, count: int, rng: np.random.Generator) -> NDArray[Any]: ...


class Continuous(OwnProblem):
    """A function of real numbers within bounds, for `de` and `hmhh`.

    Args:
        cost: `cost(x, *args)` returns a number for a numpy vector of floats. It may be a numba
            function. NaN is worse than any number.
        bounds: A (low, high) pair for each variable, or a `scipy.optimize.Bounds`. No point
            outside them is evaluated.
        optimum: The best possible cost, if it is known. It serves only to measure and to stop.
        precision: A run stops within this distance of the optimum. With None it goes on, as
            suits a best-known cost.
        maximize: Look for the highest value of `cost` instead of the lowest.
        vectorized: `cost` takes a matrix with a solution in each row, and returns a number for
            each.
        args: More arguments for `cost`, such as the instance's data.

    Raises:
        InputError: If an argument is not valid.
    """

    family = CONTINUOUS
    _dtype = np.float64

    def __init__(
        self,
        cost: Callable[..., Any],
        bounds: Any,
        optimum: float | None = None,
        *,
        precision: float | None = _SOLVED,
        maximize: bool = False,
        vectorized: bool = False,
        args: tuple[Any, ...] = (),
    ) -> None:
        try:
            self.lower, self.upper = read_box(bounds)
        except InputError as error:
            raise mistake(str(error)) from None
        super().__init__(cost, self.lower.size, optimum, precision, maximize, vectorized, args)

    def _shaped(self, **fields: Any) -> Problem:
        return ContinuousProblem(lower=self.lower, upper=self.upper, **fields)

    def _random(self, count: int, rng: np.random.Generator) -> NDArray[Any]:
        return rng.uniform(self.lower, self.upper, (count, self.size))


class Permutation(OwnProblem):
    """A function of an order of the numbers 0 to `size` − 1, for `ga` and `memetic`.

    Args:
        cost: `cost(x, *args)` returns a number for a numpy vector of 64-bit integers.
        size: The number of items, from 2 up.
        optimum: As for `Continuous`.
        precision: As for `Continuous`.
        maximize: As for `Continuous`.
        vectorized: As for `Continuous`.
        args: As for `Continuous`.

    Raises:
        InputError: If an argument is not valid.
    """

    family = PERMUTATION

    def __init__(
        self,
        cost: Callable[..., Any],
        size: int,
        *,
        optimum: float | None = None,
        precision: float | None = _SOLVED,
        maximize: bool = False,
        vectorized: bool = False,
        args: tuple[Any, ...] = (),
    ) -> None:
        super().__init__(cost, _size(size, 2), optimum, precision, maximize, vectorized, args)

    def _shaped(self, **fields: Any) -> Problem:
        lowest, values = np.zeros(self.size, np.int64), np.full(self.size, self.size)
        return BlackBox(lowest=lowest, values=values, **fields)

    def _random(self, count: int, rng: np.random.Generator) -> NDArray[Any]:
        return rng.random((count, self.size)).argsort()


class Integers(OwnProblem):
    """A function of a string of bits or of whole numbers, for `ga` and `memetic`.

    Args:
        cost: `cost(x, *args)` returns a number for a numpy vector of 64-bit integers.
        size: The number of variables.
        values: How many values a variable has, from 2 up: one number for all, or one for each.
        lowest: The least value of a variable: one number for all, or one for each.
        optimum: As for `Continuous`.
        precision: As for `Continuous`.
        maximize: As for `Continuous`.
        vectorized: As for `Continuous`.
        args: As for `Continuous`.

    Raises:
        InputError: If an argument is not valid.
    """

    family = INTEGERS

    def __init__(
        self,
        cost: Callable[..., Any],
        size: int,
        values: int | Sequence[int] = 2,
        *,
        lowest: int | Sequence[int] = 0,
        optimum: float | None = None,
        precision: float | None = _SOLVED,
        maximize: bool = False,
        vectorized: bool = False,
        args: tuple[Any, ...] = (),
    ) -> None:
        super().__init__(cost, _size(size, 1), optimum, precision, maximize, vectorized, args)
        self.values = _for_each("values", values, self.size, 2, MOST_VALUES)
        self.lowest = _for_each("lowest", lowest, self.size, -_LARGEST_VALUE, _LARGEST_VALUE)

    def _shaped(self, **fields: Any) -> Problem:
        return BlackBox(lowest=self.lowest, values=self.values, **fields)

    def _random(self, count: int, rng: np.random.Generator) -> NDArray[Any]:
        return self.lowest + rng.integers(self.values, size=(count, self.size))


def _is_finite(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def _size(size: object, least: int) -> int:
    if not isinstance(size, numbers.Integral) or not least <= int(size) <= MOST_VARIABLES:
        raise mistake(
            f"size must be a whole number from {least} to {MOST_VARIABLES:,}, not {size!r:.60}."
        )
    return int(size)


def _for_each(name: str, given: Any, size: int, least: int, most: int) -> Ints:
    if isinstance(given, range):  # likely meant as the values themselves
        raise mistake(f"{name} cannot be a range. Write values={len(given)}, lowest={given.start}.")
    found = np.asarray(given, object)
    is_valid = all(isinstance(n, numbers.Integral) and least <= int(n) <= most for n in found.flat)
    if found.shape not in ((), (size,)) or not is_valid:
        raise mistake(
            f"{name} must be a whole number from {least:,} to {most:,}, or one for each of the "
            f"{size} variables, not {given!r:.60}."
        )
    return np.full(size, found, np.int64)
