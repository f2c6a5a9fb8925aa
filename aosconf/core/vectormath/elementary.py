"""exp, log, sin and cos: reduce the argument to a short interval, and apply a polynomial there."""

import functools
import math
import sys
from collections.abc import Sequence

import numpy as np

from aosconf.core.vectormath.lanes import Lanes, lanewise
from aosconf.core.vectormath.primitives import maximum, minimum, rint, split, two_to_the, where

_LN2 = math.log(2)
# ln 2 in two parts. The first ends in zero bits, so its product with an exponent is exact.
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10

# Taylor coefficients of (e^r - 1) / r in r, of 2 atanh(s) / s in s², and of sin(2πt) / t in t².
_EXP = tuple(1 / math.factorial(n + 1) for n in range(16))
_ATANH = tuple(2 / (2 * n + 1) for n in range(16))
_SIN = tuple((-1) ** n * math.tau ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(16))


@lanewise
def exp(x: Lanes) -> Lanes:
    """e^x, to a relative 5e-16. It is 0 below -708.7 and infinite above 709.4."""
    x = minimum(maximum(x, -1023 * _LN2), 1024 * _LN2)
    k = rint(x * (1 / _LN2))
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    return (1 + r * _polynomial(r, _economised(_EXP, 11, -_LN2 / 2, _LN2 / 2))) * two_to_the(k)


@lanewise
def log(x: Lanes) -> Lanes:
    """The natural logarithm, to a relative 1e-15. A subnormal number counts as 0."""
    m, k = split(x)
    s = (m - 1) / (m + 1)
    value = k * _LN2 + s * _polynomial(s * s, _economised(_ATANH, 8, 0, (3 - math.sqrt(8)) ** 2))
    value = where(x < math.inf, value, x)
    return where(x < sys.float_info.min, where(x < 0, math.nan, -math.inf), value)


@lanewise
def power(x: Lanes, y: Lanes) -> Lanes:
    """x^y for x ≥ 0, unless both are 0."""
    return exp(y * log(x))


@lanewise
def sin_turns(t: Lanes) -> Lanes:
    """sin 2πt, to an absolute 1e-15 for any t."""
    r = t - rint(t)
    return _quarter_wave(maximum(minimum(r, 0.5 - r), -0.5 - r))


@lanewise
def cos_turns(t: Lanes) -> Lanes:
    """cos 2πt, to an absolute 1e-15 for any t."""
    return _quarter_wave(0.25 - abs(t - rint(t)))


@lanewise
def sin(x: Lanes) -> Lanes:
    """The sine of a number within a rounding error of x."""
    return sin_turns(x * (1 / math.tau))


@lanewise
def cos(x: Lanes) -> Lanes:
    """The cosine of a number within a rounding error of x."""
    return cos_turns(x * (1 / math.tau))


def _quarter_wave(t: Lanes) -> Lanes:
    """sin 2πt for |t| ≤ 1/4."""
    return t * _polynomial(t * t, _economised(_SIN, 9, 0, 1 / 16))


def _polynomial(x: Lanes, coefficients: Sequence[Lanes]) -> Lanes:
    """Σ c_n x^n by Estrin's scheme, whose products do not wait for each other as Horner's do."""
    if len(coefficients) == 1:
        return coefficients[0]
    pairs = [a + b * x for a, b in zip(coefficients[::2], coefficients[1::2], strict=False)]
    return _polynomial(x * x, [*pairs, *coefficients[2 * len(pairs) :]])


@functools.cache
def _economised(series: tuple[float, ...], terms: int, low: float, high: float) -> list[float]:
    """The polynomial of so many terms that equals a series at an interval's Chebyshev nodes."""
    nodes = (low + high) / 2 + (high - low) / 2 * np.polynomial.chebyshev.chebpts1(terms)
    remainder = np.polynomial.Polynomial(series) % np.polynomial.Polynomial.fromroots(nodes)
    return remainder.coef.astype(float).tolist()
