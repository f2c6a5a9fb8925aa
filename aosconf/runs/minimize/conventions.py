"""The ways in which scipy's users write a call, and in which scipy itself calls a method."""

import functools
import inspect
import numbers
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError
from aosconf.problems.own.box import read_box

P = ParamSpec("P")
R = TypeVar("R")

_DERIVATIVES = ("jac", "hess", "hessp")
# Arguments of scipy that describe its own algorithm, and what takes their place.
_OF_SCIPYS_ALGORITHM = {
    "strategy": 'preset="classic", config={"mutation": "best/1"}',
    "popsize": 'config={"NP.per_dimension": 15}',
    "mutation": 'preset="classic", config={"F": 0.8}',
    "recombination": 'preset="classic", config={"CR": 0.7}',
    "init": "x0 for one starting point",
}
_CALLERS_LINE = 4  # the stack level, from a helper of `minimize`


def also_a_method(minimize: Callable[P, R]) -> Callable[P, R]:
    """`scipy.optimize.minimize` calls a method with x0, not the bounds, in second place."""

    @functools.wraps(minimize)
    def wrapper(*positional: Any, **named: Any) -> R:
        for name in _OF_SCIPYS_ALGORITHM.keys() & named.keys():
            raise InputError(
                f"{name} belongs to scipy's own algorithm. Leave it out, or give for example "
                f"{_OF_SCIPYS_ALGORITHM[name]}."
            )
        if len(positional) == 2 and named.keys() >= {"bounds", *_DERIVATIVES}:
            return minimize(positional[0], **_from_scipy(positional[1], named))
        return minimize(*positional, **named)

    return wrapper


def _from_scipy(x0: Floats, named: dict[str, Any]) -> dict[str, Any]:
    """As for scipy's own methods, one pair of bounds serves all variables, and x0 is clipped."""
    for name in _DERIVATIVES:
        if named.pop(name) is not None:
            warnings.warn(f"aosconf.minimize does not use {name}.", RuntimeWarning, stacklevel=4)
    if named["bounds"] is None:
        raise InputError("this method searches a box, so give scipy.optimize.minimize bounds.")
    pairs = np.column_stack(read_box(named["bounds"]))
    pairs = pairs.repeat(x0.size, axis=0) if len(pairs) == 1 else pairs
    return named | {"bounds": pairs, "x0": x0.clip(*pairs.T) if len(pairs) == x0.size else x0}


def box_and_start(bounds: Any, x0: Any) -> tuple[Floats, Floats, Floats | None]:
    """The lower and upper bounds, and x0. A `Bounds` of two numbers takes its length from x0."""
    lower, upper = read_box(bounds)
    if x0 is None:
        return lower, upper, None
    try:
        start = np.asarray(x0, dtype=float)
    except (TypeError, ValueError):
        start = np.empty(0)
    if hasattr(bounds, "lb") and lower.size == 1 and start.size:
        lower, upper = lower.repeat(start.size), upper.repeat(start.size)
    if start.shape != lower.shape or not np.all((lower <= start) & (start <= upper)):
        raise InputError(f"x0 must be {lower.size} numbers within the bounds.")
    return lower, upper, start


def further_arguments(func: Callable[..., Any], args: Any) -> tuple[Any, ...]:
    """A list is unpacked, as in scipy, unless `func` can take it whole, as it always could."""
    if not isinstance(args, list):
        return args if isinstance(args, tuple) else (args,)
    if not _takes(func, 2):
        return tuple(args)
    if _takes(func, 1 + len(args)):
        warnings.warn(
            "func gets the list args as one argument, where scipy would unpack it. To say which "
            "you mean, give a tuple: args=(the_list,) or args=tuple(the_list).",
            stacklevel=_CALLERS_LINE,
        )
    return (args,)


def seed_of(seed: Any, rng: Any) -> int:
    if seed is not None and rng is not None:
        raise InputError("seed and rng are two names for one thing. Give only one.")
    source = rng if seed is None else seed
    if isinstance(source, int | np.integer):
        return int(source)
    try:
        return int(np.random.default_rng(source).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(
            f"seed or rng must be a whole number or a numpy generator, not {source!r:.60}."
        ) from None


def check_number(name: str, value: Any, is_whole: bool = False) -> None:
    """It must be None, or not negative."""
    is_number = isinstance(value, numbers.Real) and 0 <= float(value) < np.inf
    if value is not None and not (is_number and (not is_whole or value == int(value))):
        kind = "a whole number" if is_whole else "a number"
        raise InputError(f"{name} must be {kind} from 0 on, not {value!r:.60}.")


def given_the_state(callback: Callable[..., Any]) -> Callable[[OptimizeResult], Any]:
    """Any of the three kinds of callback, as a function of the intermediate result."""
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r:.60}.")
    names = signature.parameters if (signature := _signature(callback)) else {}
    if "intermediate_result" in names:
        return lambda state: callback(intermediate_result=state)
    if not _takes(callback, 1) and _takes(callback, 2):
        return lambda state: callback(state.x, state.convergence)
    if "convergence" in names:
        return lambda state: callback(state.x, convergence=state.convergence)
    return lambda state: callback(state.x)


def _takes(function: Callable[..., Any], arguments: int) -> bool:
    """Whether it can be called with so many, as far as its signature tells."""
    try:
        if signature := _signature(function):
            signature.bind(*range(arguments))
    except TypeError:
        return False
    return True


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions have none
        return None
