"""The compiled forms of the functions in `bitsets.py`.

The rows compared are too short for LLVM's loop vectoriser to pay, so the comparison is written in
its vector type, which it lowers to whatever the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types

SPAN = 8
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, SPAN)


def at_most(typing: Any, x: Any, i: Any, y: Any, j: Any, level: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def load(place: int) -> Any:
            array = context.make_array(signature.args[place])(context, builder, values[place])
            first = builder.gep(array.data, [values[place + 1]])
            return builder.load(builder.bitcast(first, _VECTOR.as_pointer()), align=8)

        levels = _VECTOR(None)
        for lane in range(SPAN):
            levels = builder.insert_element(levels, values[4], _WORD(lane))
        within = builder.icmp_signed("<=", builder.sub(load(0), load(2)), levels)
        return builder.zext(builder.bitcast(within, ir.IntType(SPAN)), _WORD)

    return types.int64(x, types.int64, y, types.int64, types.int64), lower


def count_bits(typing: Any, word: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), lower
