"""Cheap calls across the border between Python and compiled code, in both directions."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from aosconf.core.jit import kernel
from aosconf.core.native.callbacks import call_for_float, call_python
from aosconf.core.native.dispatch import COMPILED, compiled_as, overload_of
from aosconf.core.native.layout import AddressType, numba_type
from aosconf.core.struct import Struct, bind

# With the JIT off, a bound kernel silences these, but not for the Python code that it calls.
_NUMPYS_WARNINGS: dict[str, Any] = {"all": "warn", "under": "ignore"}


def entry_point(function: Any, state: Struct, *arguments: type) -> Callable[..., Any]:
    """`function(state, ...)` for Python to call, with numbers of the types in `arguments`.

    An ordinary call spends microseconds on finding the code that fits its arguments' types.
    This one has found it already. The kernel may use its state, but not pass it on.
    """
    if not COMPILED:
        return bind(function, state)
    kind: type = type(state)
    call = functools.partial(_code_of(function, kind, arguments), state._address)
    vars(call)["state"] = state  # keeps it alive
    return call


@functools.cache
def _code_of(function: Any, state: type[Struct], arguments: tuple[type, ...]) -> Any:
    kind = AddressType(f"{state.__name__}Address", state._numba_type_.fields)
    return overload_of(function, (kind, *map(numba_type, arguments)))


class Callback(Struct):
    address: int  # of a Python function, which the attribute `function` keeps alive


def callback(function: Callable[[], object]) -> Callable[[], None]:
    """A Python function as a value for a struct's `Callable[[], None]` field.

    What it raises passes through the kernels that called it, with its traceback.
    """
    state = Callback(address=id(function))
    vars(state)["function"] = function
    return bind(_call_back, state)


@kernel
def _call_back(state: Callback) -> None:
    _call_python(state)


@compiled_as(call_python)
def _call_python(state: Callback) -> None:
    with np.errstate(**_NUMPYS_WARNINGS):
        vars(state)["function"]()


@compiled_as(call_for_float)
def float_from(function: int, argument: int, convert: int) -> float:
    """`function(argument)`, through `convert` unless it is a float.

    Each is given as the `id` of a Python object, which the caller must keep alive.
    """
    with np.errstate(**_NUMPYS_WARNINGS):
        found = _object_at(function)(_object_at(argument))
    return float(found if isinstance(found, float) else _object_at(convert)(found))


def _object_at(address: int) -> Any:
    return ctypes.cast(address, ctypes.py_object).value
