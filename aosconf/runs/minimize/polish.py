"""A local search from the best point, within a fixed number of evaluations."""

import contextlib
import functools
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError
from aosconf.runs.minimize.task import Task

_GRADIENTS = 100


class _Finished(Exception):
    """Ends the local search, whose own limit on evaluations may be overrun."""


class Polisher:
    """`best` is the best feasible point that it has evaluated, with its cost."""

    def __init__(self, task: Task, method: bool | Callable[..., Any]) -> None:
        self._task = task
        self._method = method
        self.is_wanted = bool(method) and not task.is_integer.all()
        self.evaluations = 0
        self.best = optimize.OptimizeResult(fun=math.inf)

    def reserve(self, budget: int) -> int:
        """The evaluations that a search must leave to it."""
        enough = _GRADIENTS * (self._task.lower.size + 1)
        return min(budget // 10, enough) if self.is_wanted else 0

    def polish(self, start: Floats, allowed: int) -> None:
        """Integer variables stay as they are."""
        task = self._task
        lower = np.where(task.is_integer, start, task.lower)
        upper = np.where(task.is_integer, start, task.upper)

        def cost(x: Any) -> float:
            point = np.clip(x, lower, upper).reshape(1, -1)  # trust-constr may step outside
            if self.evaluations >= allowed or np.isnan(point).any():
                raise _Finished
            costs = np.empty(1)
            task.objective(point, costs)
            self.evaluations += 1
            if costs[0] < self.best.fun and not task.constraints.infeasibility(point)[0]:
                self.best = optimize.OptimizeResult(x=point[0], fun=float(costs[0]))
            if not np.isfinite(costs[0]) and not callable(self._method):
                raise _Finished  # there is no gradient here
            return float(costs[0])

        bounds, constraints = optimize.Bounds(lower, upper), task.constraints.objects
        with contextlib.suppress(_Finished), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"scipy\.optimize")  # of its own workings
            found = self._local_search()(cost, start.copy(), bounds=bounds, constraints=constraints)
            if not isinstance(found, optimize.OptimizeResult) or "x" not in found:
                raise InputError("polish must return an OptimizeResult with a point x.")
            if not np.array_equal(found.x, self.best.get("x")):
                cost(found.x)
            if "x" in self.best:
                self.best.jac = found.get("jac")

    def _local_search(self) -> Callable[..., Any]:
        if callable(self._method):
            return self._method
        name = "trust-constr" if self._task.constraints.objects else "L-BFGS-B"
        return functools.partial(optimize.minimize, method=name)
