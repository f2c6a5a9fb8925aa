"""Costs as the loop holds them: 64-bit integers in the order of the true costs.

A problem with a `unit` counts its costs in that unit. Any other float is held as its place among
all floats, so that comparisons are exact for both kinds.
"""

import numpy as np

from aosconf.core.jit import kernel
from aosconf.problems.discrete import NO_UNIT

INFINITE = 0x7FF0_0000_0000_0000  # the place of infinity
_HUGE = 1e300  # stands in for infinity in a difference


@kernel
def place_among_floats(cost: float) -> int:
    """How many floats lie between 0 and `cost`, with its sign. The bits of a float count them."""
    place = int(np.float64(abs(cost)).view(np.int64))
    return place if cost > 0 else -place


@kernel
def true_cost(unit: float, held: int) -> float:
    if unit != NO_UNIT:
        return unit * held
    size = float(np.int64(abs(held)).view(np.float64))
    return size if held >= 0 else -size


@kernel
def difference(unit: float, held: int, origin: int) -> float:
    """A finite number in proportion to the difference of two true costs."""
    if unit != NO_UNIT:
        return float(held - origin)
    return _finite(true_cost(unit, held)) - _finite(true_cost(unit, origin))


@kernel
def _finite(cost: float) -> float:
    return min(max(cost, -_HUGE), _HUGE)
