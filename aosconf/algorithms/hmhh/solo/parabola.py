"""Interpolation for the searches along a line."""

from aosconf.core.floats import ratio
from aosconf.core.jit import kernel


@kernel
def vertex(left: float, rise_left: float, right: float, rise_right: float) -> tuple[float, float]:
    """The lowest point of the parabola through (−left, rise_left), (0, 0) and (right, rise_right).

    Returns its position and its depth below 0. Both are 0 if the three points are level.
    """
    slope_left, slope_right = -rise_left / left, rise_right / right
    curvature = (slope_right - slope_left) / (left + right)
    slope = slope_right - curvature * right
    position = ratio(-slope, 2 * curvature)
    return position, -slope * position / 2
