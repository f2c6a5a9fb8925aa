"""f6 to f9: functions with low or moderate conditioning.

Rosenbrock's factor max(1, √D / 8) is left out: it is 1 up to 64 dimensions.
"""

from aosconf.core.jit import kernel
from aosconf.core.vectormath import Block, Lanes, floor, lanewise, maximum, power, where
from aosconf.problems.bbob.constants import Constants
from aosconf.problems.bbob.terms import penalty, square, squares, valley
from aosconf.problems.bbob.transforms import multiply, oscillated, scale, shift


@kernel
def attractive_sector(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.RLQ)
    for i in range(z.size):
        z[i] = _steepened(z[i], c.x_opt[i])
    return power(oscillated(squares(z, 0)), 0.9)


@kernel
def step_ellipsoid(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    shift(z, c.x_opt)
    multiply(z, c.Q)
    scale(z, c.L)
    slope = abs(z[0]) / 1e4
    for i in range(z.size):
        z[i] = _stepped(z[i])
    multiply(z, c.R)
    for i in range(z.size):
        z[i] *= square(c.L[i])  # Λ^100
    return 0.1 * maximum(squares(z, 0), slope) + outside


@kernel
def rosenbrock(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    return _valleys(z, 1.0)


@kernel
def rotated_rosenbrock(c: Constants, z: Block) -> Lanes:
    multiply(z, c.Q)
    return _valleys(z, 0.5)


@kernel
def _valleys(z: Block, offset: float) -> Lanes:
    total = 0.0
    for i in range(z.size - 1):
        total += valley(z[i] + offset, z[i + 1] + offset)
    return total


@lanewise
def _steepened(z: Lanes, x_opt: Lanes) -> Lanes:
    return where(z * x_opt > 0, 100 * z, z)


@lanewise
def _stepped(z: Lanes) -> Lanes:
    """z rounded to a whole number, or near 0 to a tenth."""
    return where(abs(z) > 0.5, floor(0.5 + z), 0.1 * floor(0.5 + 10 * z))
