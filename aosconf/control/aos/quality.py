"""Quality rules: from rewards r to qualities q, which are then divided by their sum."""

import math

from aosconf.control.aos import equation
from aosconf.control.aos.estimates import Estimates
from aosconf.core.arrays import Floats
from aosconf.core.components import Family, Settings
from aosconf.core.floats import most, ratio, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.rng import Rng, uniform

QUALITIES = Family("quality", "How rewards become an operator's quality.")

DELTA = Real("delta", 0.3, "δ: the weight of the new reward.", valid=(0, 1), tune=(0, 1))
EXPLORATION = Real("exploration", 0.5, "C: the weight of the bound.", valid=(0, 1000), tune=(0, 1))
Q_MIN = Real("q_min", 0.01, "The least normalised reward.", valid=(0, 1), tune=(0.01, 1))
C1 = Real("c1", 0.57, "The weight of this reward.", valid=(0, 1), tune=(0, 1))
C2 = Real("c2", 0.96, "The weight of the previous reward.", valid=(0, 1), tune=(0, 1))
DISCOUNT = Real(
    "discount", 0.43, "γ: the weight of the future.", valid=(0, 0.99), tune=(0.01, 0.99)
)
SOFTMAX = Integer(
    "bellman_softmax",
    0,
    "1 takes softmax(pinv(J − γP)·b), with J all ones, as the authors' code does; 0 is eq. 26.",
    valid=(0, 1),
    tune=(0, 1),
)

_JITTER = 1e-9
_STEEPEST = 1e100  # keeps a slope's products finite


@QUALITIES.add(DELTA, source=equation(22))
@kernel
def weighted_sum(p: Settings, e: Estimates, rng: Rng) -> None:
    """δ·r + (1 − δ)·q."""
    for op in range(e.quality.size):
        e.quality[op] = p.delta * e.reward[op] + (1 - p.delta) * e.quality[op]


@QUALITIES.add(EXPLORATION, source=equation(23))
@kernel
def upper_confidence_bound(p: Settings, e: Estimates, rng: Rng) -> None:
    """r + C·sqrt(ln(Σ m) / m), where m is the operator's remembered successes, at least 1."""
    successes = 0.0
    for m in e.successes:
        successes += max(1.0, m)
    reach = math.log(successes)
    for op in range(e.quality.size):
        e.quality[op] = e.reward[op] + p.exploration * math.sqrt(reach / max(1.0, e.successes[op]))


@QUALITIES.add(source=equation(24))
@kernel
def identity(p: Settings, e: Estimates, rng: Rng) -> None:
    """The reward itself."""
    for op in range(e.quality.size):
        e.quality[op] = e.reward[op]


@QUALITIES.add(DELTA, Q_MIN, source=equation(25))
@kernel
def weighted_normalised_sum(p: Settings, e: Estimates, rng: Rng) -> None:
    """δ·max(q_min, r / Σ r) + (1 − δ)·q."""
    rewards = total(e.reward)
    for op in range(e.quality.size):
        share = max(p.q_min, ratio(e.reward[op], rewards))
        e.quality[op] = p.delta * share + (1 - p.delta) * e.quality[op]


@QUALITIES.add(C1, C2, DISCOUNT, SOFTMAX, source=equation(26))
@kernel
def bellman(p: Settings, e: Estimates, rng: Rng) -> None:
    """The solution of (I − γP)·q = c1·r + c2·(previous r), with P_ij in proportion to p_i + p_j."""
    for op in range(e.quality.size):
        e.quality[op] = p.c1 * e.reward[op] + p.c2 * e.previous_reward[op]
    if p.bellman_softmax:
        _softmax_of_pseudoinverse(e.quality, e.probability, p.discount, rng)
    else:
        _solve(e.quality, e.probability, p.discount)


@kernel
def _solve(q: Floats, chance: Floats, discount: float) -> None:
    """Replace the right-hand side b, given in `q`, by the solution.

    P has rank 2, so no elimination is needed. With S = Σ q_j, T = Σ p_j·q_j and the row factor
    g_i = γ / (K·p_i + 1), the system says q_i = b_i + g_i·(p_i·S + T). Its plain sum and its sum
    weighted by p are two equations in S and T.
    """
    options = q.size
    g0 = g1 = g2 = b0 = b1 = 0.0
    for op in range(options):
        g = discount / (options * chance[op] + 1)
        g0, g1, g2 = g0 + g, g1 + g * chance[op], g2 + g * chance[op] ** 2
        b0, b1 = b0 + q[op], b1 + q[op] * chance[op]
    determinant = (1 - g1) ** 2 - g0 * g2
    s = ((1 - g1) * b0 + g0 * b1) / determinant
    t = ((1 - g1) * b1 + g2 * b0) / determinant
    for op in range(options):
        q[op] += discount / (options * chance[op] + 1) * (chance[op] * s + t)


@kernel
def _softmax_of_pseudoinverse(q: Floats, chance: Floats, discount: float, rng: Rng) -> None:
    """Replace b, given in `q`, by weights in proportion to softmax(pinv(J − γP)·b).

    With d = p − 1/K and g as above, J − γP is (1 − γ/K)·J − g·dᵀ. So pinv(J − γP)·b is a constant,
    which softmax ignores, less β·d / |d|², where β is the slope of the regression of b on g.

    Operators of equal probability would stay equal for ever. In the authors' code a random first
    P, and then rounding errors, part them. Here a jitter of the probabilities does.
    """
    options, g_mean = q.size, 0.0
    for op in range(options):
        chance[op] += _JITTER * uniform(rng)
        g_mean += discount / (options * chance[op] + 1) / options
    b_mean, chance_mean = total(q) / options, total(chance) / options
    covariance = variance = length = 0.0
    for op in range(options):
        g = discount / (options * chance[op] + 1) - g_mean
        covariance += g * (q[op] - b_mean)
        variance += g * g
        length += (chance[op] - chance_mean) ** 2
    slope = min(max(ratio(covariance, variance), -_STEEPEST), _STEEPEST)
    for op in range(options):
        q[op] = -slope * ratio(chance[op] - chance_mean, length)
    highest = most(q)
    for op in range(options):
        q[op] = math.exp(q[op] - highest)
