"""Operations on lanes that take the processor an instruction or a few."""

import math
import struct
from typing import Any

from llvmlite import ir

from aosconf.core.vectormath.lanes import Lanes, lanewise

_WORD = ir.IntType(64)
_FRACTION_BITS = 52
_BIAS = 1023


def where(condition: Any, if_true: Lanes, if_false: Lanes) -> Lanes:
    """One of two values in each lane. Only a `lanewise` formula can compare lanes."""
    choices = map(condition.code_of, (if_true, if_false))
    return condition.holding(condition.builder.select(condition.code, *choices))


@lanewise
def minimum(x: Lanes, limit: Lanes) -> Lanes:
    """The lesser of the two, or `x` if either is NaN."""
    return where(x > limit, limit, x)


@lanewise
def maximum(x: Lanes, limit: Lanes) -> Lanes:
    """The greater of the two, or `x` if either is NaN."""
    return where(x < limit, limit, x)


@lanewise
def sqrt(x: Any) -> Lanes:
    return x.apply("sqrt")


@lanewise
def floor(x: Any) -> Lanes:
    return x.apply("floor")


@lanewise
def rint(x: Any) -> Lanes:
    """The nearest whole number; a tie goes to the even one."""
    return x.apply("rint")


def two_to_the(k: Any) -> Lanes:
    """2^k for a whole k from -1022 to 1023. One step below that is 0, and one above, infinity."""
    builder, words = k.builder, k.shaped(_WORD)
    # Adding 2^52 leaves a small whole number in the lowest bits.
    biased = builder.bitcast((k + (2.0**_FRACTION_BITS + _BIAS)).code, words)
    return k.holding(builder.bitcast(builder.shl(biased, words(_FRACTION_BITS)), k.code.type))


def split(x: Any) -> tuple[Lanes, Lanes]:
    """The m from √½ to √2 and the whole k for which a positive, normal x is m 2^k."""
    builder, words, floats = x.builder, x.shaped(_WORD), x.code.type
    bits, shift = builder.bitcast(x.code, words), words(_FRACTION_BITS)
    (least,) = struct.unpack("q", struct.pack("d", math.sqrt(0.5)))
    k = builder.ashr(builder.sub(bits, words(least)), shift)
    m = builder.bitcast(builder.sub(bits, builder.shl(k, shift)), floats)
    return x.holding(m), x.holding(builder.sitofp(k, floats))
