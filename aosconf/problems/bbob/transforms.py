"""The transformations that the functions share. Those of a block work in place."""

import sys

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.jit import kernel
from aosconf.core.vectormath import (
    Block,
    Lanes,
    exp,
    lanewise,
    log,
    maximum,
    new_block,
    sin,
    sqrt,
    where,
)

_TINY = sys.float_info.min  # the least number with a finite logarithm


@kernel
def shift(z: Block, origin: Floats) -> None:
    """z - origin."""
    for i in range(z.size):
        z[i] -= origin[i]


@kernel
def scale(z: Block, diagonal: Floats) -> None:
    """Λ z."""
    for i in range(z.size):
        z[i] *= diagonal[i]


@kernel
def multiply(z: Block, matrix: FloatMatrix) -> None:
    """M z, four rows at a time so that no sum waits for the one before."""
    x, last = new_block(z.size), z.size - 1
    for j in range(z.size):
        x[j] = z[j]
    for i0 in range(0, z.size, 4):
        i1, i2, i3 = min(i0 + 1, last), min(i0 + 2, last), min(i0 + 3, last)
        sum0 = sum1 = sum2 = sum3 = 0.0
        for j in range(z.size):
            sum0 += matrix[i0, j] * x[j]
            sum1 += matrix[i1, j] * x[j]
            sum2 += matrix[i2, j] * x[j]
            sum3 += matrix[i3, j] * x[j]
        z[i0], z[i1], z[i2], z[i3] = sum0, sum1, sum2, sum3


@kernel
def oscillate(z: Block) -> None:
    """T_osz(z), in three passes: short loops let the processor overlap more coordinates."""
    stage = new_block(z.size)
    for i in range(z.size):
        stage[i] = _log_size(z[i])
    for i in range(z.size):
        stage[i] = _wobble(z[i], stage[i])
    for i in range(z.size):
        z[i] *= exp(stage[i])


@kernel
def skew(z: Block, beta: float) -> None:
    """T_asy^β(z)."""
    for i in range(1, z.size):
        z[i] = _skewed(z[i], beta * i / (z.size - 1))


@lanewise
def oscillated(x: Lanes) -> Lanes:
    """T_osz(x) = x exp(0.049 (sin(c₁ ln|x|) + sin(c₂ ln|x|)))."""
    return x * exp(_wobble(x, _log_size(x)))


@lanewise
def _log_size(x: Lanes) -> Lanes:
    return log(maximum(abs(x), _TINY))


@lanewise
def _wobble(x: Lanes, log_size: Lanes) -> Lanes:
    c1, c2 = where(x > 0, 10, 5.5), where(x > 0, 7.9, 3.1)
    return 0.049 * (sin(c1 * log_size) + sin(c2 * log_size))


@lanewise
def _skewed(x: Lanes, beta: Lanes) -> Lanes:
    """x^(1 + β√x) where x is positive."""
    return where(x > _TINY, x * exp(beta * sqrt(x) * log(x)), x)
