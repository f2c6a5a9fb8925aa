"""A call from compiled code to Python."""

from typing import Any

from numba import types
from numba.core import cgutils


def call_python(typing: Any, state: Any) -> Any:
    """Call the Python object whose address is the first field of the struct `state`."""

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        python = context.get_python_api(builder)  # kernels never release the interpreter's lock
        function = builder.inttoptr(builder.load(operands[0]), python.pyobj)
        result = python.call_function_objargs(function, ())
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        python.decref(result)
        return context.get_dummy_value()

    return types.none(state), lower
