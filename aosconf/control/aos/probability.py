"""Probability rules: from qualities q to probabilities, which are then divided by their sum."""

from aosconf.control.aos import equation
from aosconf.control.aos.estimates import Estimates
from aosconf.core.components import Family, Settings
from aosconf.core.floats import total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Real
from aosconf.core.rng import Rng, argmax

PROBABILITIES = Family("probability", "How qualities become probabilities.")

# A knob with K options narrows these two, so that p_min ≤ 1/K ≤ p_max.
P_MIN = Real("p_min", 0.05, "The least probability.", valid=(0, 1), tune=(0, 1))
P_MAX = Real("p_max", 0.8, "The probability that the best pursues.", valid=(0, 1), tune=(0, 1))
EPSILON = Real("quality_epsilon", 0.0, "ε: added to each quality.", valid=(0, 1), tune=(0, 1))
MU = Real("mu", 0.3, "μ: the learning rate.", valid=(0, 1), tune=(0, 1))


@PROBABILITIES.add(P_MIN, EPSILON, source=equation(29))
@kernel
def matching(p: Settings, e: Estimates, rng: Rng) -> None:
    """p_min + (1 − K·p_min)·(q + ε) / Σ(q + ε)."""
    options = e.quality.size
    spare = max(0.0, 1 - options * p.p_min)
    whole = total(e.quality) + options * p.quality_epsilon
    for op in range(options):
        e.probability[op] = p.p_min + spare * (e.quality[op] + p.quality_epsilon) / whole


@PROBABILITIES.add(P_MIN, P_MAX, MU, source=equation(30))
@kernel
def pursuit(p: Settings, e: Estimates, rng: Rng) -> None:
    """The operator of the best quality moves towards p_max, and the others towards p_min."""
    best = argmax(rng, e.quality)
    for op in range(e.quality.size):
        goal = p.p_max if op == best else p.p_min
        e.probability[op] = p.mu * goal + (1 - p.mu) * e.probability[op]


@PROBABILITIES.add(source=equation(31))
@kernel
def identity(p: Settings, e: Estimates, rng: Rng) -> None:
    """The quality itself."""
    for op in range(e.quality.size):
        e.probability[op] = e.quality[op]
