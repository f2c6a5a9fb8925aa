"""Turning Python functions into compiled code, and finding that code."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import intrinsic

from aosconf.core.native.cache import KernelCache
from aosconf.core.native.layout import BoundType, StructType

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILED = not numba.config.DISABLE_JIT


def compiled(function: Function, fastmath: set[str]) -> Function:
    """A dispatcher with our cache; or, with the JIT off, the function itself."""
    if not COMPILED:
        return function
    options = {"fastmath": fastmath, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = KernelCache(function)
    # numba would compile a callee once more for each constant that a caller passes to it.
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: template_for(
        tuple(map(types.unliteral, arguments)), keywords
    )
    return cast(Function, dispatcher)


def compiled_as(definition: Callable[..., Any]) -> Callable[[Function], Function]:
    """Replace the decorated function by an intrinsic's definition, unless the JIT is off."""
    return lambda function: intrinsic(definition) if COMPILED else function


def overload_of(kernel: Any, arguments: tuple[types.Type, ...]) -> Callable[..., Any]:
    """The code of `kernel` for these types, which Python calls without checking them."""
    return kernel.compile(arguments)


@functools.cache
def address_of(kernel: Any, state: StructType, kind: BoundType) -> int:
    """The address of `kernel`, compiled for its state and for a field's arguments."""
    arguments = (state, *kind.arguments)
    kernel.compile(arguments)
    result = kernel.overloads[arguments]
    if types.unliteral(result.signature.return_type) != kind.result:
        raise TypeError(f"{kernel} returns {result.signature.return_type}, not {kind.result}")
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
