"""Blocks: WIDTH points side by side, so that item j holds coordinate j of them all."""

from typing import Any, ClassVar, Protocol

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from aosconf.core.vectormath.lanes import LANES, VECTOR, WIDTH, Lanes

_BLOCK = types.Array(LANES, 1, "C")


class Block(Protocol):
    """An array of `Lanes`. Only kernels can hold one."""

    _numba_type_: ClassVar[types.Type] = _BLOCK
    size: int

    def __getitem__(self, index: int) -> Lanes: ...
    def __setitem__(self, index: int, value: Lanes) -> None: ...


@intrinsic
def new_block(typing: Any, size: Any) -> Any:
    """An unset block on the stack. It lasts until the kernel returns, so make none in a loop."""

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        block = context.make_array(_BLOCK)(context, builder)
        stride = context.get_constant(types.intp, context.get_abi_sizeof(VECTOR))
        data = builder.alloca(VECTOR, size=operands[0])
        context.populate_array(
            block, data=data, shape=list(operands), strides=[stride], itemsize=stride, meminfo=None
        )
        return block._getvalue()

    return _BLOCK(types.intp), lower


@intrinsic
def column(typing: Any, points: Any, first: Any, j: Any) -> Any:
    """points[first : first + WIDTH, j] as lanes. The last row stands in for those beyond it."""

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


@intrinsic
def lane(typing: Any, lanes: Any, k: Any) -> Any:
    """The float in lane k."""

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.extract_element(*operands)

    return types.float64(LANES, types.intp), lower
