"""Rewards from an operator's largest metric in each generation."""

from aosconf.control.aos import equation
from aosconf.control.aos.memory import Memory
from aosconf.control.aos.reward.family import MAX_GEN, REWARDS, UNSCALED
from aosconf.core.arrays import Floats
from aosconf.core.components import Settings
from aosconf.core.floats import divide
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real

SCALE = Real("scale", 1.0, "C: multiplies each reward.", valid=(0, 1000), tune=(0.001, 1))
ALPHA = Integer("alpha", 0, "α: 1 divides by the best metric.", valid=(0, 1), tune=(0, 1))
BETA = Integer("beta", 0, "β: 1 divides by the change in applications.", valid=(0, 1), tune=(0, 1))
RHO = Integer("rho", 1, "ρ: the power of the best metric.", valid=(1, 3), tune=(1, 3))


@REWARDS.add(SCALE.only_if(*UNSCALED), ALPHA, BETA, source=equation(17))
@kernel
def best_of_two_generations(p: Settings, memory: Memory, reward: Floats) -> None:
    """C·(best − previous best) / (previous best^α · |n − previous n|^β)."""
    now, before = memory.newest, 1 - memory.newest
    for op in range(reward.size):
        previous = memory.maxima[before, op]
        change = abs(memory.applications[now, op] - memory.applications[before, op])
        reward[op] = p.scale * (memory.maxima[now, op] - previous)
        if p.alpha and previous:
            reward[op] /= previous
        if p.beta and change:
            reward[op] /= change


@REWARDS.add(MAX_GEN, RHO, ALPHA.only_if(*UNSCALED), source=equation(18))
@kernel
def best_sum(p: Settings, memory: Memory, reward: Floats) -> None:
    """The mean over the generations of best^ρ, over (the largest Σ best of any operator)^α."""
    generations = memory.maxima.shape[0]
    largest = 0.0
    for op in range(reward.size):
        plain = powered = 0.0
        for t in range(generations):
            best = memory.maxima[t, op]
            plain += best
            powered += best * (best if p.rho > 1 else 1.0) * (best if p.rho > 2 else 1.0)
        reward[op] = powered / generations
        largest = max(largest, plain)
    if p.alpha:
        divide(reward, largest)
