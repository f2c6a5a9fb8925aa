"""f10 to f14: unimodal functions with high conditioning."""

from aosconf.core.jit import kernel
from aosconf.core.vectormath import Block, Lanes, power, sqrt
from aosconf.problems.bbob.constants import Constants
from aosconf.problems.bbob.terms import square, squares
from aosconf.problems.bbob.transforms import multiply, oscillate, scale, shift, skew


@kernel
def rotated_ellipsoid(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.R)
    oscillate(z)
    scale(z, c.L)
    return squares(z, 0)


@kernel
def discus(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.R)
    oscillate(z)
    return 1e6 * square(z[0]) + squares(z, 1)


@kernel
def bent_cigar(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.R)
    skew(z, 0.5)
    multiply(z, c.R)
    return square(z[0]) + 1e6 * squares(z, 1)


@kernel
def sharp_ridge(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.RLQ)
    return square(z[0]) + 100 * sqrt(squares(z, 1))


@kernel
def different_powers(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.R)
    total = 0.0
    for i in range(z.size):
        total += power(abs(z[i]), 2 + 4 * i / (z.size - 1))
    return sqrt(total)
