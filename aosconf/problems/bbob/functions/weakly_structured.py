"""f20, f23 and f24: multimodal functions with weak global structure."""

import math

from aosconf.core.jit import kernel
from aosconf.core.vectormath import (
    Block,
    Lanes,
    lanewise,
    maximum,
    minimum,
    power,
    rint,
    sin,
    sqrt,
)
from aosconf.problems.bbob.constants import BOX, LUNACEK_OPTIMUM, SCHWEFEL_OPTIMUM, Constants
from aosconf.problems.bbob.terms import penalty, ripples, square, squares
from aosconf.problems.bbob.transforms import multiply, shift


@kernel
def schwefel(c: Constants, x: Block) -> Lanes:
    total = previous = 0.0
    for i in range(x.size):
        offset = math.copysign(2, c.x_opt[i]) * x[i] - SCHWEFEL_OPTIMUM  # x̂_i - 2|x_opt|
        z = 100 * (c.L[i] * (offset + 0.25 * previous) + SCHWEFEL_OPTIMUM)
        total += square(maximum(abs(z) - 100 * BOX, 0)) - z * sin(sqrt(abs(z))) * (1 / x.size)
        previous = offset
    return 0.01 * (total + 418.9828872724339)


@kernel
def katsuura(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    shift(z, c.x_opt)
    multiply(z, c.RLQ)
    product = 1.0
    for i in range(z.size):
        product *= 1 + (i + 1) * _teeth(z[i])
    return 10 / z.size**2 * (power(product, 10 / power(z.size, 1.2)) - 1) + outside


@kernel
def lunacek(c: Constants, z: Block) -> Lanes:
    outside = penalty(z)
    mu0, s = LUNACEK_OPTIMUM, 1 - 1 / (2 * math.sqrt(z.size + 20) - 8.2)
    mu1 = -math.sqrt((mu0 * mu0 - 1) / s)
    second_funnel = float(z.size)
    for i in range(z.size):
        x_hat = math.copysign(2, c.x_opt[i]) * z[i]
        second_funnel += s * square(x_hat - mu1)
        z[i] = x_hat - mu0
    funnels = minimum(squares(z, 0), second_funnel)
    multiply(z, c.RLQ)
    return funnels + ripples(z) + 1e4 * outside


@lanewise
def _teeth(z: Lanes) -> Lanes:
    """Σ |2^j z - [2^j z]| / 2^j for j from 1 to 32."""
    return sum(abs(z - rint(2.0**j * z) * 2.0**-j) for j in range(1, 33))
