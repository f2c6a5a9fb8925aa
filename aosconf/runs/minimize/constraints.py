"""scipy's constraints, and by how much points violate them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError

EQUALITY_TOLERANCE = 1e-6  # no search meets an equality exactly
_KINDS = (NonlinearConstraint, LinearConstraint, Bounds)


class Constraints:
    """`objects` holds each as one of scipy's three classes."""

    def __init__(self, given: Any, vectorized: bool) -> None:
        listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
        self.objects = [_as_object(constraint, i) for i, constraint in enumerate(listed)]
        self._vectorized = vectorized

    def violations(self, points: FloatMatrix) -> list[FloatMatrix]:
        """For each constraint, how far each point (row) is outside each of its limits (column)."""
        return [self._violation(i, points) for i in range(len(self.objects))]

    def infeasibility(self, points: FloatMatrix) -> Floats:
        """The sum of each point's violations, less what an equality allows. 0 is feasible."""
        total = np.zeros(len(points))
        for constraint, violation in zip(self.objects, self.violations(points), strict=True):
            allowed = EQUALITY_TOLERANCE * np.equal(constraint.lb, constraint.ub)
            total += np.maximum(violation - allowed, 0).sum(axis=1)
        return total

    def _violation(self, i: int, points: FloatMatrix) -> FloatMatrix:
        values = self._values(i, points)
        try:
            limits = np.broadcast_arrays(self.objects[i].lb, self.objects[i].ub, values[0])
            lower, upper = np.array(limits[:2], dtype=float).reshape(2, values.shape[1])
        except ValueError:
            raise InputError(
                f"constraints[{i}] gives {values.shape[1]} values for a point, so its lb and ub "
                "must each be one number, or as many."
            ) from None
        nearest = values.clip(lower, upper)
        outside = np.subtract(values, nearest, out=np.zeros(values.shape), where=values != nearest)
        return np.where(np.isnan(outside), np.inf, abs(outside))

    def _values(self, i: int, points: FloatMatrix) -> FloatMatrix:
        constraint, (count, dimension) = self.objects[i], points.shape
        if isinstance(constraint, Bounds):
            return points
        if isinstance(constraint, LinearConstraint):
            if constraint.A.shape[1] != dimension:
                raise InputError(f"the matrix of constraints[{i}] must have {dimension} columns.")
            return np.asarray(constraint.A @ points.T).T
        if self._vectorized:
            found = constraint.fun(points.T.copy())
        else:
            found = [constraint.fun(x) for x in points.copy()]
        try:
            values = np.asarray(found)
            values = values.T if self._vectorized else values
            if values.dtype.kind in "biuf" and values.ndim and len(values) == count:
                return values.astype(float).reshape(count, -1)
        except ValueError:  # of different lengths
            pass
        wanted = "a row of numbers for each limit" if self._vectorized else "one number or several"
        raise InputError(f"the function of constraints[{i}] must return {wanted}.")


def _as_object(constraint: Any, i: int) -> Any:
    if isinstance(constraint, _KINDS):
        return constraint
    if isinstance(constraint, Mapping) and callable(function := constraint.get("fun")):
        kind, args = str(constraint.get("type")).lower(), constraint.get("args", ())
        if kind in ("eq", "ineq"):
            upper = 0 if kind == "eq" else np.inf
            return NonlinearConstraint(lambda x: function(x, *args), 0, upper)
    raise InputError(
        f"constraints[{i}] must be a NonlinearConstraint, a LinearConstraint, a Bounds, or a "
        f'dictionary with "fun" and the "type" "eq" or "ineq", not {constraint!r:.60}.'
    )
