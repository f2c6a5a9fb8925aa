"""Calls from compiled code to Python. Kernels that make them hold the interpreter's lock."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils


def call_python(typing: Any, state: Any) -> Any:
    """Call the Python object whose address is the first field of the struct `state`."""

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        python = context.get_python_api(builder)
        function = builder.inttoptr(builder.load(operands[0]), python.pyobj)
        python.decref(_checked(context, builder, python.call_function_objargs(function, ())))
        return context.get_dummy_value()

    return types.none(state), lower


def call_for_float(typing: Any, function: Any, argument: Any, convert: Any) -> Any:
    """`function(argument)`, through `convert` unless it is a float. All three are addresses."""

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        python = context.get_python_api(builder)
        function, argument, convert = (builder.inttoptr(at, python.pyobj) for at in operands)
        found = _checked(context, builder, _call_with(builder, function, argument))
        result = cgutils.alloca_once_value(builder, found)
        kinds = python.get_type(found), python.get_c_object("PyFloat_Type")
        is_float = _in_c(builder, "PyType_IsSubtype", ir.IntType(32), *kinds)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, is_float)):
            converted = _call_with(builder, convert, found)
            python.decref(found)
            builder.store(_checked(context, builder, converted), result)
        number = python.float_as_double(builder.load(result))
        python.decref(builder.load(result))
        return number

    return types.float64(types.int64, types.int64, types.int64), lower


def _call_with(builder: Any, function: Any, argument: Any) -> Any:
    return _in_c(builder, "PyObject_CallOneArg", function.type, function, argument)


def _in_c(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _checked(context: Any, builder: Any, result: Any) -> Any:
    """If the call has raised an exception, the kernel passes it on."""
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
        context.call_conv.return_exc(builder)
    return result
