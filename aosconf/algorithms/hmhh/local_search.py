"""BFGS from one entity: scipy's L-BFGS-B, on forward differences that are evaluated as a batch."""

import contextlib
import math

import numpy as np

from aosconf.algorithms.de.population import Population
from aosconf.algorithms.hmhh.diversity import trigger_parameters
from aosconf.algorithms.meter import remaining
from aosconf.algorithms.tracker import Tracker, enter
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.parameters import Config, Integer
from aosconf.problems.problem import ContinuousProblem, Objective

GRADIENTS = Integer(
    "local_search.gradients",
    10,
    "The most gradients in one local search. Each takes D + 1 evaluations.",
    valid=(1, 10_000),
    tune=(2, 200),
    log=True,
)
PARAMETERS = trigger_parameters(
    "local_search", "When BFGS refines a random entity; adaptive: above the band.", 1, GRADIENTS
)
_STEP = math.sqrt(np.finfo(float).eps)


class _Finished(Exception):
    """Ends scipy's loop, whose own limit on evaluations may be overrun."""


class LocalSearch:
    def __init__(
        self, problem: ContinuousProblem, objective: Objective, tracker: Tracker, config: Config
    ) -> None:
        from scipy.optimize import Bounds, minimize  # only runs with a local search pay for it

        self._minimize = minimize
        self._objective = objective
        self._tracker = tracker
        self._gradients = config[GRADIENTS.name]
        self._scale = np.minimum(1, problem.upper - problem.lower)
        is_confined = problem.bounded and config["bounds"] != "none"
        margin = 0 if is_confined else math.inf
        self._lower, self._upper = problem.lower - margin, problem.upper + margin
        self._bounds = Bounds(self._lower, self._upper) if is_confined else None

    def refine(self, population: Population, entity: int) -> None:
        """Move an entity to the best point that a search from it finds."""
        allowance = iter(range(self._gradients))

        def cost_and_gradient(x: Floats) -> tuple[float, Floats]:
            if next(allowance, None) is None or not np.isfinite(x).all():
                raise _Finished
            points = self._stencil(x)
            costs = self._evaluate(points)
            best = costs.argmin()
            if costs[best] < population.costs[entity]:
                population.points[entity], population.costs[entity] = points[best], costs[best]
            if costs.size < len(points) or not np.isfinite(costs).all():
                raise _Finished
            steps = points[1:].diagonal() - points[0]
            with np.errstate(over="ignore"):
                return costs[0], (costs[1:] - costs[0]) / np.where(steps, steps, math.inf)

        with contextlib.suppress(_Finished):
            self._minimize(
                cost_and_gradient,
                population.points[entity].copy(),
                method="L-BFGS-B",
                jac=True,
                bounds=self._bounds,
                options={"ftol": 0, "gtol": 0},
            )

    def _stencil(self, x: Floats) -> FloatMatrix:
        """The point, and then a small step from it along each axis, towards the farther bound."""
        points = np.tile(x, (x.size + 1, 1))
        step = _STEP * np.maximum(self._scale, abs(x))
        np.fill_diagonal(
            points[1:], np.where(self._upper - x >= x - self._lower, x + step, x - step)
        )
        return points.clip(self._lower, self._upper)

    def _evaluate(self, points: FloatMatrix) -> Floats:
        """The costs of as many of the points as the budget allows."""
        points = points[: remaining(self._tracker.meter)]
        if not len(points):
            raise _Finished
        costs = np.empty(len(points))
        self._objective(points, costs)
        enter(self._tracker, points, costs)
        return costs
