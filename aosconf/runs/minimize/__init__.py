"""Minimise a user's own function, by scipy's conventions."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, cast

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import new_meter
from aosconf.algorithms.target import PopulationSearch
from aosconf.core.errors import InputError
from aosconf.problems.own import CONTINUOUS
from aosconf.runs.minimize import conventions
from aosconf.runs.minimize.constraints import Constraints
from aosconf.runs.minimize.course import Course, Stops
from aosconf.runs.minimize.function import objective_from, stays_vectorized
from aosconf.runs.minimize.polish import Polisher
from aosconf.runs.minimize.task import Task
from aosconf.runs.run import configure
from aosconf.space.targets import get_target

ANYTIME = "anytime"
_SCIPYS_POPULATION = 15  # for each variable


@conventions.also_a_method
def minimize(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    *,
    target: str | None = None,
    preset: str | None = None,
    config: Mapping[str, Any] | None = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
    tol: float | None = None,
    atol: float | None = None,
    seed: int | np.random.Generator | None = None,
    rng: int | np.random.Generator | None = None,
    x0: Any = None,
    constraints: Any = (),
    integrality: Any = None,
    polish: bool | Callable[..., OptimizeResult] = False,
    vectorized: bool = False,
    workers: int | Callable[..., Any] = 1,
    updating: Literal["deferred"] = "deferred",
    callback: Callable[..., Any] | None = None,
    disp: bool = False,
) -> OptimizeResult:
    """Minimise `func(x, *args)` within `bounds`, and never evaluate it outside them.

    The arguments and the result follow `scipy.optimize.differential_evolution`, but by default it
    spends its whole budget and does not polish. It also serves as the `method` of
    `scipy.optimize.minimize`, whose `options` are then the arguments below.

    Args:
        func: Takes a point, as an array, and returns its cost. NaN is worse than any number.
        bounds: A (low, high) pair for each variable, or a `scipy.optimize.Bounds`. One of two
            plain numbers applies to each variable of `x0`.
        args: A tuple of further arguments for `func`. A list is unpacked too, unless `func` can
            take it as one argument.
        target: The algorithm: `de` or `hmhh`. With no `target`, `preset` or `config`, it is `hmhh`
            with the preset `anytime`. With only a `preset` or a `config`, it is `de`.
        preset: A named configuration of the target. For `de` the default is `l-shade`.
        config: Values that override the preset's.
        maxfev: The evaluations to make, with those of polishing; by default, 10,000 for each
            variable.
        maxiter: The most generations, the initial population being the first. A generation
            of `anytime` is at least 15 evaluations for each variable, as in scipy.
        tol: Stop once the standard deviation of the population's costs is at most
            `atol + tol * abs(their mean)`. It is 0.01 if only `atol` is given.
        atol: The absolute part of that test. It is 0 if only `tol` is given.
        seed: A whole number or a numpy generator. Without one, each call searches differently.
        rng: Another name for `seed`.
        x0: A point within the bounds, which is evaluated first.
        constraints: A `NonlinearConstraint`, a `LinearConstraint`, a `Bounds`, a dictionary as
            for SLSQP, or a list of those. The search calls `func` on feasible points only.
        integrality: For each variable, or once for all, whether it must be a whole number.
        polish: Whether to refine the best point with L-BFGS-B, or with trust-constr under
            constraints; or a function like `scipy.optimize.minimize` that does so.
        vectorized: Whether `func` takes an array of shape (variables, points), and returns a cost
            for each point. The functions of constraints must then take such arrays too.
        workers: How many processes evaluate a generation, or -1 for one on each core; or a
            function like `map`. The result does not depend on it.
        updating: Only `deferred`: offspring replace their parents once a generation.
        callback: Called after each generation, as `callback(intermediate_result)`, `callback(x)`
            or `callback(x, convergence)`. It stops the search by returning True or by raising
            StopIteration.
        disp: Whether to print the best cost after each generation.

    Returns:
        scipy's result, with the best point `x`, its cost `fun`, the evaluations `nfev`, the
        generations `nit`, `success`, `status`, `message`, `population`, `population_energies`,
        and the `config` that was used. Under constraints it also has their violations at `x`,
        `constr`, and the largest of those, `maxcv`.

    Raises:
        InputError: For bad input, or if `func` does not return one number for each point.
    """
    lower, upper, start = conventions.box_and_start(bounds, x0)
    target, preset = _named_or_default(target, preset, config)
    algorithm = get_target(target, CONTINUOUS)
    if algorithm.start is None:
        raise InputError(f"{algorithm.name} evaluates its own problem. Call aosconf.run on it.")
    values = configure(algorithm, preset, config or {})
    if (config or {}).get("bounds") == "none":
        raise InputError("minimize keeps to its bounds, so bounds = none is not allowed.")
    if updating != "deferred":
        raise InputError("updating is always deferred here: a generation is evaluated as a whole.")
    for name, number in (("maxiter", maxiter), ("tol", tol), ("atol", atol)):
        conventions.check_number(name, number, is_whole=name == "maxiter")
    callback = conventions.given_the_state(callback) if callback else None
    stops = Stops(maxiter=maxiter, tol=tol, atol=atol, callback=callback, disp=disp)
    budget = algorithm.default_budget if maxfev is None else Budget(maxfev)
    args, seed = conventions.further_arguments(func, args), conventions.seed_of(seed, rng)
    vectorized = stays_vectorized(vectorized, workers)
    constraints = Constraints(constraints, vectorized)
    with objective_from(func, args, lower.size, vectorized, workers) as objective:
        task = Task(objective, (lower, upper), start, integrality, constraints)
        meter = new_meter(task.problem, budget)
        search = cast(PopulationSearch, algorithm.start(task.problem, values, meter, seed))
        # Its steps may be single points, which `maxiter` and a callback should not count.
        generation = _SCIPYS_POPULATION * lower.size if preset == ANYTIME else 1
        result = Course(search, meter, task, Polisher(task, polish), stops, generation).run()
    result.config = values
    return result


def _named_or_default(
    target: str | None, preset: str | None, config: Mapping[str, Any] | None
) -> tuple[str, str | None]:
    """The target and the preset."""
    if target is None and preset is None and config is None:
        return "hmhh", ANYTIME
    target = "de" if target is None else target
    return target, "l-shade" if preset is None and target == "de" else preset
