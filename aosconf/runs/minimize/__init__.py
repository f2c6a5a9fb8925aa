"""Minimise a user's own function, by scipy's conventions."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.de.search import MOST_COORDINATES
from aosconf.algorithms.meter import new_meter
from aosconf.algorithms.target import Target
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.problems.own import CONTINUOUS
from aosconf.runs.minimize import conventions
from aosconf.runs.minimize.constraints import Constraints
from aosconf.runs.minimize.course import SCIPYS_TOL, Course, Stops
from aosconf.runs.minimize.function import objective_from, stays_vectorized
from aosconf.runs.minimize.like_scipy import ScipysEvolution
from aosconf.runs.minimize.polish import Polisher
from aosconf.runs.minimize.task import Task
from aosconf.runs.run import configure
from aosconf.space.targets import get_target

ANYTIME = "anytime"
_SCIPYS_POPULATION = 15  # for each variable
_SCIPYS_GENERATIONS = 1000
_NO_LIMIT = 10**15


@conventions.also_a_method
def minimize(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    strategy: str | Callable[..., Any] | None = None,
    maxiter: int | None = None,
    popsize: int | None = None,
    tol: float | None = None,
    mutation: float | tuple[float, float] | None = None,
    recombination: float | None = None,
    rng: int | np.random.Generator | None = None,
    callback: Callable[..., Any] | None = None,
    disp: bool = False,
    polish: bool | Callable[..., OptimizeResult] | None = None,
    init: Any = None,
    atol: float | None = None,
    updating: Literal["deferred", "immediate"] = "deferred",
    workers: int | Callable[..., Any] = 1,
    constraints: Any = (),
    x0: Any = None,
    *,
    integrality: Any = None,
    vectorized: bool = False,
    seed: int | np.random.Generator | None = None,
    maxfev: int | None = None,
    target: str | None = None,
    preset: str | None = None,
    config: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise `func(x, *args)` within `bounds`, and never evaluate it outside them.

    The arguments and the result follow `scipy.optimize.differential_evolution`. By default it
    spends its whole budget and does not polish. A call with `strategy`, `popsize`, `mutation`,
    `recombination` or `init` runs `de` as scipy's algorithm, with scipy's defaults throughout.

    It also serves as the `method` of `scipy.optimize.minimize`, whose `options` are then the
    arguments below.

    Args:
        func: Takes a point, as an array, and returns its cost. NaN is worse than any number.
        bounds: A (low, high) pair for each variable, or a `scipy.optimize.Bounds`. One of two
            plain numbers applies to each variable of `x0`.
        args: A tuple of further arguments for `func`. A list or an array is unpacked too, unless
            `func` can take it as one argument.
        strategy: One of scipy's twelve, such as `best1bin` or `rand1exp`, or a function
            `strategy(candidate, population, rng=None)` that returns a trial point.
        maxiter: The most generations. The initial population is the first, except in scipy's
            algorithm. A generation of `anytime` is at least 15 evaluations for each variable.
        popsize: The size of the population, over the number of variables.
        tol: Stop once the standard deviation of the population's costs is at most
            `atol + tol * abs(their mean)`. It is 0.01 if only `atol` is given.
        mutation: The scale factor F, or a range from which each offspring draws it.
        recombination: The crossover rate CR.
        rng: A whole number or a numpy generator. By default the seed comes from `np.random`.
        callback: Called after each generation, as `callback(intermediate_result)`, `callback(x)`
            or `callback(x, convergence)`. It stops the search by returning True or by raising
            StopIteration.
        disp: Whether to print the best cost after each generation.
        polish: Whether to refine the best point with L-BFGS-B, or with trust-constr under
            constraints; or a function like `scipy.optimize.minimize` that does so.
        init: The initial population: `latinhypercube`, `sobol`, `halton`, `random`, or an array
            with a row for each point.
        atol: The absolute part of the test under `tol`. It is 0 if only `tol` is given.
        updating: Offspring replace their parents once a generation, which scipy calls `deferred`.
            `immediate` draws a warning, and does the same.
        workers: How many processes evaluate a generation, or -1 for one on each core; or a
            function like `map`. The result does not depend on it.
        constraints: A `NonlinearConstraint`, a `LinearConstraint`, a `Bounds`, a dictionary as
            for SLSQP, or a list of those. The search calls `func` on feasible points only.
        x0: A point within the bounds, which is evaluated first.
        integrality: For each variable, or once for all, whether it must be a whole number.
        vectorized: Whether `func` takes an array of shape (variables, points), and returns a cost
            for each point. The functions of constraints must then take such arrays too.
        seed: Another name for `rng`.
        maxfev: The evaluations to make, with those of polishing; by default, 10,000 for each
            variable. For scipy's algorithm it is only a limit, and by default there is none.
        target: The algorithm: `de` or `hmhh`. With no `target`, `preset` or `config`, it is `hmhh`
            with the preset `anytime`. With only a `preset` or a `config`, it is `de`.
        preset: A named configuration of the target. For `de` the default is `l-shade`.
        config: Values that override the preset's.

    Returns:
        scipy's result, with the best point `x`, its cost `fun`, the evaluations `nfev`, the
        generations `nit`, `success`, `status`, `message`, `population`, `population_energies`,
        and the `config` that was used. Under constraints it also has their violations at `x`,
        `constr`, and the largest of those, `maxcv`.

    Raises:
        InputError: For bad input, or if `func` does not return one number for each point.
    """
    lower, upper, start = conventions.box_and_start(bounds, x0)
    named = {"strategy": strategy, "popsize": popsize, "mutation": mutation, "init": init}
    named["recombination"] = recombination
    if scipys := {name: value for name, value in named.items() if value is not None}:
        if target not in (None, "de") or preset is not None or config is not None:
            raise InputError(
                f"{min(scipys)} sets up scipy's algorithm, so it goes with no preset, config or "
                "other target. Give one or the other."
            )
        maxiter = _SCIPYS_GENERATIONS if maxiter is None else maxiter
        maxfev = _NO_LIMIT if maxfev is None else maxfev
        tol, polish = SCIPYS_TOL if tol is None else tol, polish is None or polish
    target, preset = ("de", None) if scipys else _named_or_default(target, preset, config)
    algorithm = get_target(target, CONTINUOUS)
    if algorithm.start is None:
        raise InputError(f"{algorithm.name} evaluates its own problem. Call aosconf.run on it.")
    if (config or {}).get("bounds") == "none":
        raise InputError("minimize keeps to its bounds, so bounds = none is not allowed.")
    conventions.check_updating(updating)
    for name, number in (("maxiter", maxiter), ("tol", tol), ("atol", atol)):
        conventions.check_number(name, number, is_whole=name == "maxiter")
    callback = conventions.given_the_state(callback) if callback else None
    stops = Stops(maxiter=maxiter, tol=tol, atol=atol, callback=callback, disp=disp)
    budget = algorithm.default_budget if maxfev is None else Budget(maxfev)
    args = conventions.further_arguments(func, args, prefers_unpacking=bool(scipys))
    seed, vectorized = conventions.seed_of(seed, rng), stays_vectorized(vectorized, workers)
    constraints = Constraints(constraints, vectorized)
    with objective_from(func, args, lower.size, vectorized, workers) as objective:
        task = Task(objective, (lower, upper), start, integrality, constraints)
        meter = new_meter(task.problem, budget)
        search: Any
        if scipys:
            evolution = ScipysEvolution(task, seed, **scipys)
            search = evolution.start(values := configure(algorithm, None, evolution.config), meter)
        else:
            values = _fitting(algorithm, preset, config or {}, lower.size)
            search = algorithm.start(task.problem, values, meter, seed)
        # Its steps may be single points, which `maxiter` and a callback should not count.
        generation = _SCIPYS_POPULATION * lower.size if preset == ANYTIME else 1
        polisher = Polisher(task, polish or False)
        result = Course(search, meter, task, polisher, stops, generation, 0 if scipys else 1).run()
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


def _fitting(
    algorithm: Target, preset: str | None, config: Mapping[str, Any], dimension: int
) -> Config:
    """The configuration. A preset's population grows with the dimension only while it fits."""
    values = configure(algorithm, preset, config)
    if algorithm.name != "de" or "NP.per_dimension" not in values.keys() - config.keys():
        return values
    room = int(MOST_COORDINATES / (1 + values.get("archive_factor", 0)) / dimension)
    if values["NP.per_dimension"] * dimension <= room:
        return values
    line = {"NP.start": max(room, 4), "NP.end": values["NP.final"], "NP.span": values["NP.span"]}
    others = {name: value for name, value in values.items() if not name.startswith("NP.")}
    return configure(algorithm, None, others, {"NP.control": "schedule"} | line)
