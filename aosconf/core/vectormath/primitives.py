"""Operations on lanes that take the processor an instruction or a few.

Each takes a float when Python runs it, and a `Symbol` when the compiler does.
"""

import math
from typing import Any

import numpy as np

from aosconf.core.native.symbols import Symbol
from aosconf.core.vectormath.lanes import Lanes, lanewise


def where(condition: Any, if_true: Lanes, if_false: Lanes) -> Lanes:
    """One of two values in each lane. Only a `lanewise` formula can compare lanes."""
    if isinstance(condition, Symbol):
        return condition.select(if_true, if_false)
    return if_true if condition else if_false


@lanewise
def minimum(x: Lanes, limit: Lanes) -> Lanes:
    """The lesser of the two, or `x` if either is NaN."""
    return where(x > limit, limit, x)


@lanewise
def maximum(x: Lanes, limit: Lanes) -> Lanes:
    """The greater of the two, or `x` if either is NaN."""
    return where(x < limit, limit, x)


@lanewise
def sqrt(x: Any) -> Any:
    return x.apply("sqrt") if isinstance(x, Symbol) else np.sqrt(x)


@lanewise
def floor(x: Any) -> Any:
    return x.apply("floor") if isinstance(x, Symbol) else np.floor(x)


@lanewise
def rint(x: Any) -> Any:
    """The nearest whole number; a tie goes to the even one."""
    return x.apply("rint") if isinstance(x, Symbol) else np.rint(x)


def two_to_the(k: Any) -> Lanes:
    """2^k for a whole k from -1022 to 1023. One step below that is 0, and one above, infinity."""
    if isinstance(k, Symbol):
        return k.two_to_the()
    return 0.0 if k < -1022 else math.inf if k > 1023 else 2.0**k


def split(x: Any) -> tuple[Lanes, Lanes]:
    """The m from √½ to √2 and the whole k for which a positive, normal x is m 2^k."""
    if isinstance(x, Symbol):
        return x.split()
    m, k = math.frexp(abs(x))
    return (2 * m, k - 1) if m < math.sqrt(0.5) else (m, k)
