"""The search distribution: x = mean + σ · widths · y, where y = A·z and C = A·Aᵀ.

A is the Cholesky factor, which serves as well as the symmetric root (Krause et al. 2016) at a
small part of the cost of an eigendecomposition. Only the lower triangles of A and C are used.
"""

import math

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.floats import fill, ratio
from aosconf.core.jit import kernel, summing_kernel
from aosconf.core.struct import Struct

_SMALLEST_SIGMA = 1e-50
_SMALLEST_VARIANCE = 1e-60  # beside the largest, which is 1
_SMALLEST_PIVOT = 1e-15  # beside its variance


class Distribution(Struct):
    mean: Floats
    sigma: float
    widths: Floats
    covariance: FloatMatrix
    factor: FloatMatrix
    p_sigma: Floats
    p_c: Floats
    path_variance: float = 0.0  # of p_sigma under random selection: it rises to 1
    staleness: float = 0.0  # the share of C that is newer than A


def new_distribution(widths: Floats, sigma: float) -> Distribution:
    mean, p_sigma, p_c = np.zeros((3, widths.size))
    return Distribution(
        mean=mean,
        sigma=sigma,
        widths=widths,
        covariance=np.eye(widths.size),
        factor=np.eye(widths.size),
        p_sigma=p_sigma,
        p_c=p_c,
    )


@kernel
def adopt(d: Distribution, point: Floats, y: Floats, z: Floats) -> None:
    """The steps to a point that was not sampled, cut to a likely length (Hansen 2011)."""
    n, square = point.size, 0.0
    for i in range(n):
        y[i] = rest = ratio(point[i] - d.mean[i], d.widths[i]) / d.sigma
        for j in range(i):
            rest -= d.factor[i, j] * z[j]
        z[i] = rest / d.factor[i, i]
        square += z[i] ** 2
    cut = min(1.0, (math.sqrt(n) + 2 * n / (n + 2)) / math.sqrt(square))
    for i in range(n):
        y[i] *= cut
        z[i] *= cut


@kernel
def scale_sigma(d: Distribution, factor: float) -> None:
    """σ stays above 0, and no wider than the box."""
    d.sigma = min(max(d.sigma * factor, _SMALLEST_SIGMA), 1.0)


@kernel
def refresh(d: Distribution) -> None:
    """Move the scale of C into σ, and factorise C. One that has degenerated starts afresh."""
    c, n, largest = d.covariance, d.mean.size, _SMALLEST_VARIANCE
    for i in range(n):
        largest = max(largest, c[i, i])
    scale = math.sqrt(largest)
    scale_sigma(d, scale)
    d.staleness = 0.0
    for i in range(n):
        d.p_c[i] /= scale
        for j in range(i + 1):
            c[i, j] *= 1 / largest
    if not cholesky(c, d.factor):
        fill(d.p_c, 0.0)
        for i in range(n):
            for j in range(i + 1):
                c[i, j] = d.factor[i, j] = i == j


@summing_kernel
def cholesky(c: FloatMatrix, a: FloatMatrix) -> bool:
    """Fill the lower triangle of `a`. Returns whether `c` is positive definite beyond rounding."""
    for j in range(c.shape[0]):
        for i in range(j, c.shape[0]):
            rest = c[i, j]
            for k in range(j):
                rest -= a[i, k] * a[j, k]
            if i == j and not rest > max(_SMALLEST_PIVOT * c[j, j], _SMALLEST_VARIANCE):
                return False
            a[i, j] = math.sqrt(rest) if i == j else rest / a[j, j]
    return True
