"""Sets of solutions with several objectives. Each is a matrix with a row of costs for a solution.

moocore is imported where it is used, so that a run with one objective does not wait for it.
"""

import numpy as np

from aosconf.core.arrays import Bools, FloatMatrix, Ints

MOST_EXACT = 5  # objectives. With 8, the exact hypervolume of 100 points takes a second.
_DIRECTIONS = 16_384  # from which the hypervolume is approximated beyond that


def is_nondominated(points: FloatMatrix) -> Bools:
    """Which points no other dominates. Of equal points, only the first."""
    import moocore

    return np.asarray(moocore.is_nondominated(points) if len(points) else [], bool)


def hypervolume(points: FloatMatrix, reference: np.ndarray) -> float:
    """The volume that the points dominate, up to the reference point."""
    import moocore

    if not len(points := points[(points < reference).all(axis=1)]):
        return 0.0
    if reference.size <= MOST_EXACT:
        return float(moocore.hypervolume(points, ref=reference))
    low = points.min(axis=0)  # evenly spread directions suit a cube
    sides = reference - low
    cube = moocore.hv_approx((points - low) / sides, ref=np.ones(low.size), nsamples=_DIRECTIONS)
    return float(cube * sides.prod())


def igd_plus(points: FloatMatrix, front: FloatMatrix) -> float:
    """The mean distance from a point of the front to the region that the points dominate."""
    import moocore

    return float(moocore.igd_plus(points, ref=front)) if len(points) else np.inf


def ranges(points: FloatMatrix) -> np.ndarray:
    """Of each objective; 1 for one in which the points do not differ."""
    widths = np.ptp(points, axis=0)
    return np.where(widths > 0, widths, 1.0)


def spread_out(points: FloatMatrix, most: int) -> Ints:
    """The positions of so many distinct points, in rising order.

    They are the best in each objective, and then in turn the farthest from those already taken.
    """
    if len(points) <= most:
        return np.arange(len(points))
    scaled, extremes = points / ranges(points), list(dict.fromkeys(points.argmin(axis=0)))
    nearest, taken = np.full(len(points), np.inf), np.empty(most, np.int64)
    for i in range(most):
        taken[i] = extremes[i] if i < len(extremes) else nearest.argmax()
        np.minimum(nearest, np.square(scaled - scaled[taken[i]]).sum(axis=1), out=nearest)
    return np.unique(taken)
