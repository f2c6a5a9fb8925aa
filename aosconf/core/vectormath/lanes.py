"""`Lanes`, several floats that a kernel treats as one number, and blocks of them.

With the JIT off there is one lane, so `Lanes` is a float and a `Block` is an array of floats.
"""

from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import numpy as np

from aosconf.core.arrays import FloatMatrix
from aosconf.core.native import blocks, lanes
from aosconf.core.native.dispatch import COMPILED, Function, compiled_as

WIDTH = lanes.WIDTH if COMPILED else 1

if TYPE_CHECKING:
    Lanes = float
else:

    class Lanes:
        """WIDTH floats in a kernel, with + - * / and abs. A float among them goes to every lane."""

        _numba_type_ = lanes.LANES


class Block(Protocol):
    """WIDTH points side by side: item j holds coordinate j of them all. Only kernels hold one."""

    _numba_type_: ClassVar[Any] = blocks.BLOCK
    size: int

    def __getitem__(self, index: int) -> Lanes: ...
    def __setitem__(self, index: int, value: Lanes) -> None: ...


def lanewise(formula: Function) -> Function:
    """Let kernels call a formula without branches, on `Lanes` or on floats.

    The compiler runs it on symbols at each call site, so it is inlined and its loops are unrolled.
    """
    lanes.define_formula(formula)
    return formula


@compiled_as(blocks.new_block)
def new_block(size: int) -> Any:
    """An unset block on the stack. It lasts until the kernel returns, so make none in a loop."""
    return np.empty(size)


@compiled_as(blocks.column)
def column(points: FloatMatrix, first: int, j: int) -> Lanes:
    """points[first : first + WIDTH, j] as lanes. The last row stands in for those beyond it."""
    return points[first, j]


@compiled_as(blocks.lane)
def lane(values: Lanes, k: int) -> float:
    """The float in lane k."""
    return values
