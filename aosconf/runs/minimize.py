"""Minimise a user's own function, by scipy's conventions."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import Meter, new_meter, remaining
from aosconf.algorithms.target import Search
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.problems.own import CONTINUOUS
from aosconf.problems.own.box import read_box
from aosconf.problems.own.compiled import objective_of
from aosconf.problems.own.cost import Cost
from aosconf.problems.problem import ContinuousProblem, Objective
from aosconf.runs.run import configure
from aosconf.space.targets import get_target


class _ScipyCost(Cost):
    """A vectorized function takes points as columns, and its own exceptions come through."""

    def evaluate(self, solutions: FloatMatrix) -> Any:
        return super().evaluate(solutions.T.copy() if self.vectorized else solutions)

    def explain(self, error: Exception) -> Exception:
        return error


def minimize(
    func: Callable[..., Any],
    bounds: Any,
    args: tuple[Any, ...] = (),
    *,
    target: str = "de",
    preset: str | None = None,
    config: Mapping[str, Any] | None = None,
    maxfev: int | None = None,
    seed: int | np.random.Generator | None = None,
    x0: Any = None,
    vectorized: bool = False,
    callback: Callable[..., Any] | None = None,
) -> OptimizeResult:
    """Minimise `func(x, *args)` within `bounds`, and never evaluate it outside them.

    The arguments and the result follow `scipy.optimize.differential_evolution`.

    Args:
        func: Takes a point, as an array, and returns its cost. NaN is worse than any number.
        bounds: A (low, high) pair for each variable, or a `scipy.optimize.Bounds`.
        args: Further arguments for `func`.
        target: The algorithm: `de` or `hmhh`.
        preset: A named configuration of the target. For `de` the default is `l-shade`.
        config: Values that override the preset's.
        maxfev: The evaluations to make; by default, 10,000 for each variable.
        seed: A whole number or a numpy generator. Without one, each call searches differently.
        x0: A point within the bounds, which takes the place of the first random one.
        vectorized: Whether `func` takes an array of shape (variables, points), and returns a cost
            for each point.
        callback: Called after each generation, as `callback(intermediate_result)` or
            `callback(x)`. It stops the search by returning True or by raising StopIteration.

    Returns:
        scipy's result, with the best point `x`, its cost `fun`, the evaluations `nfev`, the
        generations `nit`, `success`, `status` and `message`, and the `config` that was used.

    Raises:
        InputError: For bad input, or if `func` does not return one number for each point.
    """
    lower, upper = read_box(bounds)
    algorithm = get_target(target, CONTINUOUS)
    if algorithm.start is None:
        raise InputError(f"{algorithm.name} evaluates its own problem. Call aosconf.run on it.")
    if preset is None and target == "de":
        preset = "l-shade"
    values = configure(algorithm, preset, config or {})
    if (config or {}).get("bounds") == "none":
        raise InputError("minimize keeps to its bounds, so bounds = none is not allowed.")
    args = args if isinstance(args, tuple) else (args,)
    cost = _ScipyCost(function=func, args=args, vectorized=vectorized)
    objective = cost if vectorized else objective_of(cost, lower.size)
    if x0 is not None:
        objective = _starting_at(_point_within(x0, lower, upper), objective)
    problem = ContinuousProblem(
        name="func", family=CONTINUOUS, lower=lower, upper=upper, objective=objective
    )
    meter = new_meter(problem, algorithm.default_budget if maxfev is None else Budget(maxfev))
    if not isinstance(seed, int | np.integer):
        seed = int(np.random.default_rng(seed).integers(2**63))
    result = _search(algorithm.start(problem, values, meter, seed), meter, callback)
    result.config = values
    return result


def _search(search: Search, meter: Meter, callback: Callable[..., Any] | None) -> OptimizeResult:
    def state(**more: Any) -> OptimizeResult:
        outcome = search.outcome()
        x, fun = np.array(outcome["solution"]), outcome["best"]
        return OptimizeResult(x=x, fun=fun, nfev=meter.evaluations, nit=generations, **more)

    wants_result = callback and "intermediate_result" in inspect.signature(callback).parameters
    generations = 0
    while remaining(meter):
        search.advance(meter.evaluations + 1)
        generations += 1
        if callback:
            try:
                stop = (
                    callback(intermediate_result=state()) if wants_result else callback(state().x)
                )
            except StopIteration:
                stop = True
            if stop:
                return state(success=False, status=2, message="The callback stopped the search.")
    if meter.best < math.inf:
        return state(success=True, status=0, message="The budget of evaluations is spent.")
    return state(success=False, status=1, message="Every cost was NaN or infinite.")


def _point_within(x0: Any, lower: Floats, upper: Floats) -> Floats:
    point = np.asarray(x0, dtype=float)
    if point.shape != lower.shape or not np.all((lower <= point) & (point <= upper)):
        raise InputError(f"x0 must be {lower.size} numbers within the bounds.")
    return point


def _starting_at(x0: Floats, objective: Objective) -> Objective:
    """The same objective, which puts x0 in the search's first row before it evaluates that."""
    waiting = [x0]

    def starting(points: FloatMatrix, costs: Floats) -> None:
        if waiting:
            points[0] = waiting.pop()
        objective(points, costs)

    return starting
