"""A problem with integer variables and constraints, as the plain box that a search needs."""

from typing import Any

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.problems.own import CONTINUOUS
from aosconf.problems.problem import ContinuousProblem, Objective
from aosconf.runs.minimize.constraints import Constraints

# To a search, an infeasible point costs its infeasibility, kept within these two, times the third.
# So it ranks behind every feasible point of a finite, sensible cost (Deb 2000), and no digit of a
# small violation is lost, as it would be in a sum.
_LEAST, _MOST, _WEIGHT = 1e-50, 1e50, 1e200


class Task:
    """A search sees real points in `problem`, and the function sees them `rounded`."""

    def __init__(
        self,
        objective: Objective,
        box: tuple[Floats, Floats],
        x0: Floats | None,
        integrality: Any,
        constraints: Constraints,
    ) -> None:
        self.objective = objective
        self.constraints = constraints
        self.is_integer = _flags(integrality, box[0].size)
        self.lower, self.upper = _narrowed(*box, self.is_integer)
        self.skipped = 0  # infeasible points, on which the function was not called
        margin = 0.5 * self.is_integer  # gives the two end values as much room as the others
        lower, upper = self.lower - margin, self.upper + margin
        if constraints.objects or self.is_integer.any():
            objective = self._rank
        if x0 is not None:
            objective = _starting_at(x0.clip(lower, upper), objective)
        self.problem = ContinuousProblem(
            name="func", family=CONTINUOUS, lower=lower, upper=upper, objective=objective
        )

    def rounded(self, points: FloatMatrix) -> FloatMatrix:
        """A copy with whole numbers where they belong."""
        whole = points.round().clip(self.lower, self.upper) + 0.0  # not −0
        return np.where(self.is_integer, whole, points)

    def true_costs(self, costs: Floats) -> Floats:
        """A copy of the costs that a search saw, with infinity for an infeasible point."""
        limit = _LEAST * _WEIGHT if self.constraints.objects else np.inf
        return np.where(costs < limit, costs, np.inf)

    def _rank(self, points: FloatMatrix, costs: Floats) -> None:
        points = self.rounded(points)
        infeasibility = self.constraints.infeasibility(points)
        is_feasible = infeasibility == 0
        found = np.empty(is_feasible.sum())
        if found.size:
            self.objective(points[is_feasible], found)
        costs[:] = infeasibility.clip(_LEAST, _MOST) * _WEIGHT
        costs[is_feasible] = found
        self.skipped += costs.size - found.size


def _flags(integrality: Any, dimension: int) -> np.ndarray:
    flags = np.asarray(False if integrality is None else integrality, dtype=object)
    if flags.shape not in ((), (1,), (dimension,)) or any(f not in (0, 1) for f in flags.flat):
        raise InputError(f"integrality must be True or False, or {dimension} of those.")
    return np.broadcast_to(flags.astype(bool), dimension)


def _narrowed(lower: Floats, upper: Floats, is_integer: np.ndarray) -> tuple[Floats, Floats]:
    first = np.where(is_integer, np.ceil(lower), lower)
    last = np.where(is_integer, np.floor(upper), upper)
    for i in np.flatnonzero(first > last):
        raise InputError(f"bounds[{i}] = ({lower[i]}, {upper[i]}) holds no whole number.")
    return first, last


def _starting_at(x0: Floats, objective: Objective) -> Objective:
    """The same objective, which puts x0 in the search's first row before it evaluates that."""
    waiting = [x0]

    def starting(points: FloatMatrix, costs: Floats) -> None:
        if waiting:
            points[0] = waiting.pop()
        objective(points, costs)

    return starting
