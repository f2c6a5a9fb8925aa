"""Cheap calls across the border between Python and compiled code, in both directions."""

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, intrinsic, overload, register_model, unbox

from aosconf.core.jit import kernel
from aosconf.core.native import StructType, _PointerModel, numba_type
from aosconf.core.struct import Struct, bind


def entry_point(function: Any, state: Struct, *arguments: type) -> Callable[..., Any]:
    """`function(state, ...)` for Python to call, with numbers of the types in `arguments`.

    An ordinary call spends microseconds on finding the code that fits its arguments' types.
    This one has found it already. The kernel may use its state, but not pass it on.
    """
    if not hasattr(function, "compile"):  # numba is switched off
        return functools.partial(function, state)
    kind = _AddressType(f"{type(state).__name__}Address", state._numba_type_.fields)
    call = functools.partial(function.compile((kind, *map(numba_type, arguments))), state._address)
    vars(call)["state"] = state  # keeps it alive
    return call


class _AddressType(StructType):
    """A struct that Python passes as the number of its address, which is quicker to read."""


register_model(_AddressType)(_PointerModel)


@unbox(_AddressType)
def _unbox_address(kind: _AddressType, number: Any, boxer: Any) -> Any:
    address = boxer.pyapi.long_as_voidptr(number)
    return NativeValue(boxer.builder.bitcast(address, boxer.context.get_value_type(kind)))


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


def _call_python(state: Callback) -> None:
    vars(state)["function"]()


@overload(_call_python, strict=False)
def _call_python_compiled(state: Any) -> Any:
    return lambda state: _call_object(state.address)


@intrinsic
def _call_object(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        python = context.get_python_api(builder)  # kernels never release the interpreter's lock
        result = python.call_function_objargs(builder.inttoptr(operands[0], python.pyobj), ())
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        python.decref(result)
        return context.get_dummy_value()

    return types.none(types.int64), generate
