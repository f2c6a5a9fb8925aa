"""f15 to f19: multimodal functions with adequate global structure."""

from aosconf.core.jit import kernel
from aosconf.core.vectormath import Block, Lanes, cos, lanewise, power, sin, sin_turns, sqrt
from aosconf.problems.bbob.constants import Constants
from aosconf.problems.bbob.terms import penalty, ripples, square, squares, valley
from aosconf.problems.bbob.transforms import multiply, oscillate, scale, shift, skew


@kernel
def rotated_rastrigin(c: Constants, z: Block) -> Lanes:
    shift(z, c.x_opt)
    multiply(z, c.R)
    oscillate(z)
    skew(z, 0.2)
    multiply(z, c.RLQ)
    return ripples(z) + squares(z, 0)


@kernel
def weierstrass(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    shift(z, c.x_opt)
    multiply(z, c.R)
    oscillate(z)
    multiply(z, c.RLQ)
    total = 0.0
    for i in range(z.size):
        total += _waves(z[i])
    mean = total / z.size
    return 10 * mean * square(mean) + 10 / z.size * outside


@kernel
def schaffers(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    shift(z, c.x_opt)
    multiply(z, c.R)
    skew(z, 0.5)
    multiply(z, c.Q)
    scale(z, c.L)
    total = 0.0
    for i in range(z.size - 1):
        s = sqrt(square(z[i]) + square(z[i + 1]))
        total += sqrt(s) * (1 + square(sin(50 * power(s, 0.2))))
    return square(total / (z.size - 1)) + 10 * outside


@kernel
def griewank_rosenbrock(c: Constants, z: Block) -> Lanes:
    """The factor max(1, √D / 8) is left out, as in f9."""
    multiply(z, c.Q)
    total = 0.0
    for i in range(z.size - 1):
        s = valley(z[i] + 0.5, z[i + 1] + 0.5)
        total += s * (1 / 4000) - cos(s)
    return 10 * total / (z.size - 1) + 10


@lanewise
def _waves(z: Lanes) -> Lanes:
    """Σ 2^-k cos(2π 3^k (z + ½)) - f₀ for k from 0 to 11, which is Σ 2^(1-k) sin²(π 3^k z).

    Each sine comes from the one before, by sin 3θ = (3 - 4 sin² θ) sin θ. That magnifies rounding
    errors, so it starts afresh half-way.
    """
    total = 0.0
    for first in (0, 6):
        sine = sin_turns(3**first / 2 * z)
        for k in range(first, first + 6):
            total += 2.0 ** (1 - k) * square(sine)
            sine *= 3 - 4 * square(sine)
    return total
