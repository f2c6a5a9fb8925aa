"""Arrays of lanes: the compiled forms of the functions in `vectormath/lanes.py`."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from aosconf.core.native.lanes import LANES, VECTOR, WIDTH

BLOCK = types.Array(LANES, 1, "C")


def new_block(typing: Any, size: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        block = context.make_array(BLOCK)(context, builder)
        stride = context.get_constant(types.intp, context.get_abi_sizeof(VECTOR))
        data = builder.alloca(VECTOR, size=operands[0])
        context.populate_array(
            block, data=data, shape=list(operands), strides=[stride], itemsize=stride, meminfo=None
        )
        return block._getvalue()

    return BLOCK(types.intp), lower


def column(typing: Any, points: Any, first: Any, j: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        array, first, j = operands
        matrix = context.make_array(points)(context, builder, array)
        last = builder.sub(builder.extract_value(matrix.shape, 0), first.type(1))
        lanes = VECTOR(None)
        for k in range(WIDTH):
            row = builder.add(first, first.type(k))
            row = builder.select(builder.icmp_signed("<", row, last), row, last)
            item = cgutils.get_item_pointer(context, builder, points, matrix, [row, j])
            lanes = builder.insert_element(lanes, builder.load(item), ir.IntType(32)(k))
        return lanes

    return LANES(points, types.intp, types.intp), lower


def lane(typing: Any, lanes: Any, k: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.extract_element(*operands)

    return types.float64(LANES, types.intp), lower
