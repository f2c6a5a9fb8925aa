"""The ways in which scipy's users write a call, and in which scipy itself calls a method."""

import functools
import inspect
import numbers
import warnings
from collections.abc import Callable, Collection
from types import NoneType
from typing import Any, ParamSpec, TypeVar

import numpy as np
from scipy.optimize import OptimizeResult

from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError, unknown
from aosconf.problems.own.box import read_box

P = ParamSpec("P")
R = TypeVar("R")

_DERIVATIVES = ("jac", "hess", "hessp")
_MOST_PARAMETERS = 1000  # a function that takes so many takes any number
_CALLERS_LINE = 4  # the stack level, from a helper of `minimize`


def also_a_method(minimize: Callable[P, R]) -> Callable[P, R]:
    """`scipy.optimize.minimize` calls a method with x0, not the bounds, in second place."""

    @functools.wraps(minimize)
    def wrapper(*positional: Any, **named: Any) -> R:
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


def further_arguments(
    func: Callable[..., Any], args: Any, prefers_unpacking: bool
) -> tuple[Any, ...]:
    """As in scipy, None is no argument, and a list or an array is unpacked if `func` allows it.

    If `func` can also take it whole, it does so, unless the call `prefers_unpacking`.
    """
    if isinstance(args, tuple):
        return args
    if args is None:
        return () if _takes(func, 1) else (None,)
    if not isinstance(args, Collection) or getattr(args, "ndim", None) == 0:
        return (args,)
    if not _takes(func, 1 + min(len(args), _MOST_PARAMETERS)):
        return (args,)
    if prefers_unpacking or not _takes(func, 2):
        return tuple(args)
    if isinstance(args, list | np.ndarray):
        warnings.warn(
            "func gets args as one argument, where scipy would unpack it. To say which you mean, "
            "give a tuple: args=(values,) or args=tuple(values).",
            stacklevel=_CALLERS_LINE,
        )
    return (args,)


def seed_of(seed: Any, rng: Any) -> int:
    """As in scipy, the default source is numpy's global one, which `np.random.seed` sets."""
    if seed is not None and rng is not None:
        raise InputError("seed and rng are two names for one thing. Give only one.")
    source = rng if seed is None else seed
    if isinstance(source, int | np.integer):
        return int(source)
    if source is None or source is np.random:
        return int(np.random.randint(2**63, dtype=np.int64))
    try:
        return int(np.random.default_rng(_bits_of(source)).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(
            f"seed or rng must be a whole number or a numpy generator, not {source!r:.60}."
        ) from None


def _bits_of(source: Any) -> Any:
    """Before version 2.2, numpy makes no generator of a RandomState."""
    return source._bit_generator if isinstance(source, np.random.RandomState) else source


def check_updating(updating: str) -> None:
    if updating == "immediate":
        message = "updating is always deferred here: a generation is evaluated as a whole."
        warnings.warn(message, stacklevel=_CALLERS_LINE)
    elif updating != "deferred":
        raise unknown("updating", updating, ("deferred", "immediate"))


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
    parameters = signature.parameters if (signature := _signature(callback)) else {}
    if "intermediate_result" in parameters:
        return lambda state: callback(intermediate_result=state)
    if "convergence" in parameters and _takes(callback, 1, "convergence"):
        return lambda state: callback(state.x, convergence=state.convergence)
    if parameters and _takes(callback, 2) and not _needs_its_default(list(parameters.values())[1:]):
        return lambda state: callback(state.x, state.convergence)
    return lambda state: callback(state.x)


def _needs_its_default(later: list[inspect.Parameter]) -> bool:
    """Whether the first of them holds an object, as in `lambda x, log=log: ...`."""
    default = later[0].default if later else None
    return not (default is inspect.Parameter.empty or type(default) in (NoneType, int, float))


def _takes(function: Callable[..., Any], arguments: int, *names: str) -> bool:
    """Whether it can be called with so many and those named, as far as its signature tells."""
    try:
        if signature := _signature(function):
            signature.bind(*range(arguments), **dict.fromkeys(names))
    except TypeError:
        return False
    return True


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions have none
        return None
