"""One run of a built-in target or a declared algorithm."""

import logging
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.problems import instances
from aosconf.problems.constraints import breaks
from aosconf.problems.own.kinds import OwnProblem
from aosconf.problems.problem import Instance, Problem
from aosconf.runs.own_problem import find_problem, run_on
from aosconf.space.plugins import Sources, with_plugins
from aosconf.space.presets import preset_values
from aosconf.space.targets import declared_target, get_target, is_own


def run(
    target: str | Callable[..., Any],
    instance: str | os.PathLike[str] | None = None,
    *,
    problem: str | Callable[..., Any] | None = None,
    preset: str | None = None,
    config: Mapping[str, Any] | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
    backend: str = "compiled",
    coco_log: str | os.PathLike[str] | None = None,
    trace: bool = False,
    plugins: Sources = (),
) -> Result:
    """Run a target once.

    Args:
        target: A built-in target's name, a declared algorithm, or its `"file.py:name"`.
        instance: The problem's name or file. Your own algorithm or problem may do without one.
        problem: Your own problem for a built-in target: a `Continuous`, a `Permutation`,
            `Integers`, a problem of ioh, a function that returns one for the `instance`, or the
            `"file.py:name"` of any of these.
        preset: A named configuration, which overrides the target's defaults.
        config: Values that override the preset's.
        evaluations: The budget in evaluations. With no budget, the target has its usual one.
        seconds: The budget in seconds. A run ends at whichever limit it meets first.
        seed: With a budget in evaluations, the same seed gives the same run.
        backend: What evaluates a bbob function: `compiled` or `cocoex`.
        coco_log: A folder to add the run's official COCO log to. Such a run uses cocoex.
        trace: Record what the controllers chose over time.
        plugins: Your own controllers and rules, or the files or modules that define them.

    Returns:
        What the run found and spent.

    Raises:
        InputError: For bad input, or a mistake in your own algorithm or problem.
    """
    unlimited = evaluations is None and seconds is None
    limits = None if unlimited else Budget(evaluations, seconds=seconds)
    name = None if instance is None else str(instance)
    own = None if problem is None else find_problem(problem, name)
    algorithm = with_plugins(target_for(target, name, own), plugins)
    values = configure(algorithm, preset, config or {})
    budget = limits or algorithm.default_budget
    if (algorithm.is_declared or own) and (coco_log is not None or backend != "compiled"):
        evaluator = "your problem" if own else algorithm.name
        raise InputError(f"{evaluator} evaluates by itself: no backend or COCO log.")
    if algorithm.is_declared:
        return _run_declared(algorithm, name, values, budget, seed, trace)
    search = partial(solve, algorithm, config=values, budget=budget, seed=seed, record=trace)
    if own:
        return run_on(own, search)
    located = instances.locate(str(name))
    if coco_log is None:
        result = search(instances.load(located, backend))
        if result.broken:
            message = "warning: no valid solution was found. The best one %s."
            logging.getLogger("aosconf").warning(message, breaks(result.broken))
        return result
    instances.check_backend(backend)
    return _run_logged(search, located, Path(coco_log), f"{located.name}_seed{seed}")


def target_for(
    target: str | Callable[..., Any], instance: str | None, problem: OwnProblem | None = None
) -> Target:
    """The target, with the parameters that it has for an instance or for a user's problem."""
    if is_own(target) and problem:
        raise InputError("a declared algorithm evaluates by itself, so it takes no problem.")
    if is_own(target) or problem:
        return get_target(target, problem.family if problem else None)
    if instance is None:
        raise InputError(
            f"{get_target(target).name} needs an instance, such as bbob_f7_i1_d20, or a problem."
        )
    return get_target(target, instances.family_of(instance))


def configure(target: Target, preset: str | None, *layers: Mapping[str, Any]) -> Config:
    """The full configuration: the defaults, a preset over them, and then each layer."""
    return target.schema.resolve({} if preset is None else preset_values(target, preset), *layers)


def _run_declared(
    target: Target, name: str | None, config: Config, budget: Budget, seed: int, trace: bool
) -> Result:
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"seed must be a whole number from 0 on, not {seed!r}.")
    with suppress(InputError):  # it is a name, and no file
        name = name and str(instances.find_file(name, Path()))
    algorithm = declared_target(target).algorithm
    result = solve(target, algorithm.goal(name, budget), config, budget, seed, trace)
    return result.negated() if algorithm.maximize else result


def _run_logged(
    search: Callable[[Problem], Result], instance: Instance, folder: Path, name: str
) -> Result:
    """The algorithm is named after the folder, so that cocopp pools all the runs in it."""
    from aosconf.problems.bbob import logs  # other families do without cocoex

    logs.check_loggable(instance)
    logs.prepare_folder(folder)
    result, log = logs.logged(instance, folder.resolve().name, search)
    logs.add_log(log, folder, name)
    return result
