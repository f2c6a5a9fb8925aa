"""f1 to f5: separable functions."""

import math

from aosconf.core.jit import kernel
from aosconf.core.vectormath import Block, Lanes, maximum
from aosconf.problems.bbob.constants import BOX, Constants
from aosconf.problems.bbob.terms import penalty, ripples, squares
from aosconf.problems.bbob.transforms import oscillate, scale, shift, skew


@kernel
def sphere(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    return squares(z, 0)


@kernel
def ellipsoid(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    oscillate(z)
    scale(z, c.L)
    return squares(z, 0)


@kernel
def rastrigin(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    oscillate(z)
    skew(z, 0.2)
    scale(z, c.L)
    return ripples(z) + squares(z, 0)


@kernel
def bueche_rastrigin(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    shift(z, c.x_opt)
    oscillate(z)
    scale(z, c.L)
    for i in range(0, z.size, 2):
        z[i] = maximum(z[i], 10 * z[i])  # ten times steeper on the positive side
    return ripples(z) + squares(z, 0) + 100 * outside


@kernel
def linear_slope(c: Constants, x: Block) -> Lanes:
    """The optimum is a corner of the box, and beyond it the function is flat."""
    total = 0.0
    for i in range(x.size):
        total += c.L[i] * maximum(BOX - math.copysign(1, c.x_opt[i]) * x[i], 0)
    return total
