"""From what a user gives as `problem` to one of the three kinds."""

import inspect
import math
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from aosconf.core.errors import InputError
from aosconf.core.usercode import mistake, name_of, raised_in
from aosconf.problems.own.kinds import Continuous, Integers, OwnProblem

_KINDS = "an aosconf.Continuous, Permutation or Integers, or a problem of ioh"


def load_problem(given: Callable[..., Any], instance: str | None) -> OwnProblem:
    """`given` is a problem, or a function that returns the problem of an instance."""
    if problem := _as_problem(given):
        if instance is not None:
            raise InputError(
                f"the problem is given as it is, so the instance {instance} has no use. Leave "
                "that out, or give a function that takes the instance and returns its problem."
            )
        return problem
    if not callable(given):
        raise mistake(f"problem must be {_KINDS}, or a function that returns one.")
    name, arguments = name_of(given), _arguments(given, instance)
    try:
        with redirect_stdout(sys.stderr):
            found = given(*arguments)
    except InputError:
        raise
    except Exception as error:
        call = f"with no instance named, {name}" if instance is None else f"{name}({instance!r})"
        raise raised_in(call, given, error) from error
    if problem := _as_problem(found):
        return problem
    raise mistake(f"{name} must return {_KINDS}, not {found!r:.60}.", given)


def _arguments(load: Callable[..., Any], instance: str | None) -> tuple[str | None, ...]:
    """Without an instance, a function gets no argument if it can do without, and None if not."""
    signature = inspect.signature(load)
    for arguments in [(), (None,)] if instance is None else [(instance,)]:
        try:
            signature.bind(*arguments)
        except TypeError:
            continue
        return arguments
    raise mistake(
        f"{name_of(load)} must take one argument, the instance, and return {_KINDS}.", load
    )


def _as_problem(thing: Any) -> OwnProblem | None:
    if isinstance(thing, OwnProblem):
        return thing
    ioh = sys.modules.get("ioh")  # whoever has one of its problems has imported it
    if ioh and isinstance(thing, ioh.problem.RealSingleObjective):
        return Continuous(thing, thing.bounds, **_terms_of(thing))
    if ioh and isinstance(thing, ioh.problem.IntegerSingleObjective):
        lower, upper = thing.bounds.lb.astype(int), thing.bounds.ub.astype(int)
        return Integers(thing, lower.size, upper - lower + 1, lowest=lower, **_terms_of(thing))
    return None


def _terms_of(problem: Any) -> dict[str, Any]:
    """ioh marks an unknown optimum with infinity."""
    return {
        "optimum": problem.optimum.y if math.isfinite(problem.optimum.y) else None,
        "maximize": problem.meta_data.optimization_type.name == "MAX",
        "vectorized": True,
    }
