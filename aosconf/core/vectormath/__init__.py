"""Arithmetic on several numbers at once, and elementary functions without calls to libm.

Kernels may apply these functions to `Lanes`, which compute with vector instructions however short
the loop, or to floats, in a loop that the compiler is then free to vectorise.
"""

from aosconf.core.vectormath.elementary import cos, cos_turns, exp, log, power, sin, sin_turns
from aosconf.core.vectormath.lanes import WIDTH, Block, Lanes, column, lane, lanewise, new_block
from aosconf.core.vectormath.primitives import floor, maximum, minimum, rint, sqrt, where

__all__ = [
    "WIDTH",
    "Block",
    "Lanes",
    "column",
    "cos",
    "cos_turns",
    "exp",
    "floor",
    "lane",
    "lanewise",
    "log",
    "maximum",
    "minimum",
    "new_block",
    "power",
    "rint",
    "sin",
    "sin_turns",
    "sqrt",
    "where",
]
