"""The user's function as an objective, called in this process or in others."""

import math
import numbers
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import cloudpickle

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.problems.own.compiled import objective_of
from aosconf.problems.own.cost import Cost
from aosconf.problems.problem import Objective

_CHUNKS = 4  # of a generation for each worker, which evens out slow and quick points


@dataclass(frozen=True)
class _Call:
    """The function with its arguments, in a form that a pool can pickle."""

    function: Callable[..., Any]
    args: tuple[Any, ...]

    def __call__(self, x: Floats) -> Any:
        return self.function(x, *self.args)


@dataclass(frozen=True, kw_only=True)
class _ScipyCost(Cost):
    """A vectorized function takes points as columns, and its own exceptions come through."""

    map_over: Callable[[list[Floats]], Iterable[Any]] | None = None

    def evaluate(self, points: FloatMatrix) -> Any:
        if self.map_over is None:
            return super().evaluate(points)
        found = list(self.map_over(list(self.solutions(points))))
        if len(found) != len(points):
            raise InputError("workers(func, points) must return one value for each point.")
        return found

    def solutions(self, points: FloatMatrix) -> FloatMatrix:
        return points.T.copy() if self.vectorized else super().solutions(points)

    def explain(self, error: Exception) -> Exception:
        return error


@contextmanager
def objective_from(
    func: Callable[..., Any], args: tuple[Any, ...], dimension: int, vectorized: bool, workers: Any
) -> Iterator[Objective]:
    """Any processes that it starts end with the block."""
    call = _Call(func, args)
    if callable(workers):
        yield _ScipyCost(function=func, map_over=lambda points: workers(call, points))
    elif workers == 1:
        cost = _ScipyCost(function=func, args=args, vectorized=vectorized)
        yield cost if vectorized else objective_of(cost, dimension)
    else:
        count = _processes(workers)
        pool = ProcessPoolExecutor(count, initializer=_receive, initargs=(_pickled(call),))

        def map_over(points: list[Floats]) -> Iterable[Any]:
            return pool.map(_evaluate, points, chunksize=math.ceil(len(points) / _CHUNKS / count))

        try:
            yield _ScipyCost(function=func, map_over=map_over)
        finally:
            pool.shutdown(cancel_futures=True)


def stays_vectorized(vectorized: bool, workers: Any) -> bool:
    if vectorized and workers != 1:
        warnings.warn("workers overrides vectorized, as in scipy.", stacklevel=4)
    return bool(vectorized and workers == 1)


def _processes(workers: Any) -> int:
    if not isinstance(workers, numbers.Integral) or not (int(workers) > 0 or workers == -1):
        raise InputError(
            "workers must be a number of processes, -1 for one on each core, or a function like "
            f"map, not {workers!r:.60}."
        )
    return (os.cpu_count() or 1) if workers == -1 else int(workers)


def _pickled(call: _Call) -> bytes:
    try:
        return bytes(cloudpickle.dumps(call))
    except Exception as error:
        raise InputError(f"func and args cannot be sent to the workers: {error}.") from None


_received: list[_Call] = []  # in a worker, so that large arguments travel only once


def _receive(pickled: bytes) -> None:
    _received[:] = [cloudpickle.loads(pickled)]


def _evaluate(x: Floats) -> Any:
    return _received[0](x)
