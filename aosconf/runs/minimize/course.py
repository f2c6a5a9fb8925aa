"""The course of one call: its generations, why they stop, and the result."""

import enum
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.algorithms.meter import Meter, remaining
from aosconf.algorithms.target import PopulationSearch
from aosconf.core.arrays import Floats, Ints
from aosconf.runs.minimize.polish import Polisher
from aosconf.runs.minimize.task import Task

SCIPYS_TOL = 0.01
_FREE_BUDGETS = 10  # of infeasible points, after which they count as evaluations
_EPSILON = np.finfo(float).eps


class Ending(enum.Enum):
    """The status, where 0 is a success, and the message: scipy's, if it has one."""

    SPENT = 0, "The budget of evaluations is spent."
    CONVERGED = 0, "Optimization terminated successfully."
    NO_COST = 1, "Every cost was NaN or infinite."
    CALLBACK = 2, "callback function requested stop early"
    MAXITER = 3, "Maximum number of iterations has been exceeded."
    MAXFEV = 3, "Maximum number of function evaluations has been exceeded."
    INFEASIBLE = 4, "No point was found that satisfies the constraints and has a finite cost."


@dataclass(frozen=True, kw_only=True)
class Stops:
    """What the caller asks for, besides the budget."""

    maxiter: int | None
    tol: float | None
    atol: float | None
    callback: Callable[[OptimizeResult], Any] | None
    disp: bool

    @property
    def at_convergence(self) -> bool:
        return self.tol is not None or self.atol is not None

    def has_converged(self, costs: Floats) -> bool:
        deviation, level = _deviation_and_level(costs)
        return deviation <= (self.atol or 0) + self._tol * level

    def convergence(self, costs: Floats) -> float:
        """scipy's measure, which passes 1 as the costs come within `tol`."""
        deviation, level = _deviation_and_level(costs)
        return float(self._tol / (deviation / (level + _EPSILON) + _EPSILON))

    @property
    def _tol(self) -> float:
        return SCIPYS_TOL if self.tol is None else self.tol


class Course:
    """A generation is as many of the search's steps as make `least_generation` evaluations.

    The initial population has the number `first_generation`. If that is 0, as in scipy, nothing is
    reported or tested after it.
    """

    def __init__(
        self,
        search: PopulationSearch,
        meter: Meter,
        task: Task,
        polisher: Polisher,
        stops: Stops,
        least_generation: int,
        first_generation: int,
    ) -> None:
        self._search, self._meter, self._task = search, meter, task
        self._polisher, self._stops = polisher, stops
        self._least_generation = least_generation
        self._budget = meter.limit
        self._generations = first_generation - 1
        self._first_generation = first_generation

    def run(self) -> OptimizeResult:
        """What polishing leaves of its reserve goes back to the search."""
        polisher = self._polisher
        ending = self._evolve(self._budget - polisher.reserve(self._budget))
        if polisher.is_wanted:
            if self._stops.disp:
                print("polishing")
            polisher.polish(self._state().x, self._budget - self._evaluations)
            self._meter.time_share = math.nextafter(1, 0)  # schedules stay at their ends
            ending = ending or self._evolve(self._budget - polisher.evaluations)
        result = self._state()
        if result.fun == math.inf and ending is not Ending.CALLBACK:
            ending = Ending.INFEASIBLE if self._task.constraints.objects else Ending.NO_COST
        elif ending is None:
            ending = Ending.MAXFEV if self._stops.at_convergence else Ending.SPENT
        status, message = ending.value
        if ending is Ending.INFEASIBLE and result.maxcv > 0:
            message = f"The solution does not satisfy the constraints, MAXCV = {result.maxcv}"
        result.update(success=status == 0, status=status, message=message)
        return result

    def _evolve(self, evaluations: int) -> Ending | None:
        """Until the search has called the function so often, or must end for another reason."""
        meter = self._meter
        while True:
            meter.limit = evaluations + min(self._task.skipped, _FREE_BUDGETS * self._budget)
            if remaining(meter) <= 0:
                return None
            self._search.advance(meter.evaluations + self._least_generation)
            self._generations += 1
            if ending := self._after_a_generation():
                return ending

    def _after_a_generation(self) -> Ending | None:
        stops, generations = self._stops, self._generations
        if generations == 0:
            return Ending.MAXITER if stops.maxiter == 0 else None
        if stops.disp:
            print(f"generation {generations}: f(x) = {self._state().fun}")
        if stops.callback:
            state = self._state()
            state.update(convergence=stops.convergence(self._costs), message="in progress")
            state.success = bool(state.fun < math.inf or not self._task.constraints.objects)
            try:
                if stops.callback(state):
                    return Ending.CALLBACK
            except StopIteration:
                return Ending.CALLBACK
        is_last = stops.maxiter is not None and generations >= stops.maxiter
        is_tested = generations > self._first_generation and (stops.at_convergence or is_last)
        if is_tested and stops.has_converged(self._costs):
            return Ending.CONVERGED
        if is_last:
            return Ending.MAXITER
        if stops.maxiter:  # schedules follow whichever limit is nearer
            self._meter.time_share = max(self._meter.time_share, generations / stops.maxiter)
        return None

    @property
    def _evaluations(self) -> int:
        return self._meter.evaluations - self._task.skipped + self._polisher.evaluations

    @property
    def _costs(self) -> Floats:
        population = self._search.population
        return self._task.true_costs(population.costs[: population.size])

    def _state(self) -> OptimizeResult:
        """As in scipy, the best point found is the first member of the population."""
        task, population, outcome = self._task, self._search.population, self._search.outcome()
        order = best_first(population.costs[: population.size])
        state = OptimizeResult(
            x=task.rounded(np.array(outcome["solution"])),
            fun=float(task.true_costs(np.array(outcome["best"]))),
            nfev=self._evaluations,
            nit=self._generations,
            population=task.rounded(population.points[order]),
            population_energies=self._costs[order],
        )
        if self._polisher.best.fun < state.fun:
            state.update(self._polisher.best, x=self._polisher.best.x.copy())
        state.population[:1], state.population_energies[:1] = state.x, state.fun
        if task.constraints.objects:
            state.constr = [rows[0] for rows in task.constraints.violations(state.x[None])]
            state.maxcv = state.constr_violation = np.concatenate(state.constr).max(initial=0)
        return state


def best_first(costs: Floats) -> Ints:
    """The indices, with that of the least cost and the first swapped."""
    order = np.arange(costs.size)
    if costs.size:
        best = costs.argmin()
        order[0], order[best] = best, 0
    return order


def _deviation_and_level(costs: Floats) -> tuple[float, float]:
    """The standard deviation, infinite if there is none, and the absolute mean."""
    if costs.size < 2 or not np.all(abs(costs) < 1e150):  # their squares must be finite
        return math.inf, 0.0
    return float(costs.std()), abs(float(costs.mean()))
