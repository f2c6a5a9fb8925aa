"""f21 and f22: Gallagher's Gaussian peaks."""

import math

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.core.vectormath import Block, Lanes, exp, maximum
from aosconf.problems.bbob import draws
from aosconf.problems.bbob.constants import seed_of
from aosconf.problems.bbob.names import Key
from aosconf.problems.bbob.terms import penalty, square
from aosconf.problems.bbob.transforms import multiply, oscillated


class Peaks(Struct):
    """Peak i has the height w_i exp(-|a_i ⊙ Qx - b_i|²) at x."""

    Q: FloatMatrix
    log_w: Floats
    a: FloatMatrix
    b: FloatMatrix


def draw_peaks(key: Key, count: int, spread: float, alpha: float) -> Peaks:
    """So many peaks within ±`spread`. The first is the highest, with the conditioning `alpha`."""
    seed, dimension = seed_of(key), key.dimension
    q = draws.rotation(dimension, seed)
    centres = 2 * spread * draws.uniform(count * dimension, seed).reshape(count, -1) - spread
    centres[0] *= 0.8
    alphas = np.append(alpha, 1000 ** (draws.permutation(count - 1, seed) / (count - 2)))
    ranks = np.array([draws.permutation(dimension, seed + 1000 * i) for i in range(count)])
    a = np.sqrt(alphas[:, None] ** (ranks / (dimension - 1) - 0.5) / (2 * dimension))
    w = np.append(10, np.linspace(1.1, 9.1, count - 1))
    return Peaks(Q=q, log_w=np.log(w), a=a, b=a * (centres @ q.T))


@kernel
def gallagher(c: Peaks, z: Block) -> Lanes:
    """The heights are compared by their logarithms, which leaves one exponential to take."""
    outside = penalty(z)
    multiply(z, c.Q)
    highest = -math.inf
    for i in range(c.log_w.size):
        log_height = c.log_w[i]
        for j in range(z.size):
            log_height -= square(c.a[i, j] * z[j] - c.b[i, j])
        highest = maximum(highest, log_height)
    return square(oscillated(10 - exp(highest))) + outside
