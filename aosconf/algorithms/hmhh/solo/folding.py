"""A smooth map from all real numbers onto a variable's range, so that a descent has no bounds.

With the range scaled to [−1, 1], it is the identity up to a margin from each bound, a parabola that
touches the bound, and mirrored from there on. A minimum on a bound becomes an ordinary one. The
package `cma` treats bounds in this way.
"""

import math

from aosconf.core.floats import ratio
from aosconf.core.jit import kernel

_MARGIN = 0.05
_TURN = 1 + _MARGIN  # where it touches the bound
_LEAST_GAP = 1e-6  # from a bound, at which the map has no slope for a descent to follow


@kernel
def fold(u: float, lower: float, upper: float) -> float:
    if abs(u) > 1 - _MARGIN:
        u = abs((u - _TURN) % (4 * _TURN) - 2 * _TURN) - _TURN
        if abs(u) > 1 - _MARGIN:
            u = math.copysign(1 - (_TURN - abs(u)) ** 2 / (4 * _MARGIN), u)
    radius = (upper - lower) / 2
    return min(max(lower + radius + radius * u, lower), upper)


@kernel
def unfold(x: float, lower: float, upper: float) -> float:
    """The inverse of `fold`, except that a point on a bound moves a little inside."""
    radius = (upper - lower) / 2
    u = ratio(x - (lower + radius), radius)
    if abs(u) <= 1 - _MARGIN:
        return u
    return math.copysign(_TURN - math.sqrt(4 * _MARGIN * max(1 - abs(u), _LEAST_GAP)), u)
