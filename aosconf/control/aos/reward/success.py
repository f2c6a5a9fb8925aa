"""Rewards from an operator's successes s, its applications n and the sum of its metric."""

from aosconf.control.aos import equation
from aosconf.control.aos.memory import Memory, value_at
from aosconf.control.aos.reward.family import MAX_GEN, REWARDS, UNSCALED, WINDOW
from aosconf.core.arrays import Floats
from aosconf.core.components import Settings
from aosconf.core.floats import divide, fill, most, ratio, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real

POWER = Integer("success_power", 1, "γ: the power of the successes.", valid=(1, 2), tune=(1, 2))
FRAC = Real("frac", 0.01, "The share of all successes that each gets.", valid=(0, 1), tune=(0, 1))
EPSILON = Real("reward_epsilon", 0.01, "ε: added to each reward.", valid=(0, 1), tune=(0, 1))
OMEGA = Integer("omega", 1, "ω: 1 divides by the largest mean.", valid=(0, 1), tune=(0, 1))


@REWARDS.add(MAX_GEN, POWER, FRAC, EPSILON.only_if(*UNSCALED), source=equation(12))
@kernel
def success_rate(p: Settings, memory: Memory, reward: Floats) -> None:
    """Σ (s^γ + frac·Σ_j s_j) / n over the generations, plus ε."""
    fill(reward, p.reward_epsilon)
    for t in range(memory.successes.shape[0]):
        s, n = memory.successes[t], memory.applications[t]
        shared = p.frac * total(s)
        for op in range(reward.size):
            reward[op] += ratio((s[op] ** 2 if p.success_power == 2 else s[op]) + shared, n[op])


@REWARDS.add(source=equation(13))
@kernel
def immediate_success(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its successes in this generation, over all the offspring."""
    offspring = total(memory.applications[memory.newest])
    for op in range(reward.size):
        reward[op] = ratio(memory.successes[memory.newest, op], offspring)


@REWARDS.add(MAX_GEN, source=equation(14))
@kernel
def success_sum(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its metric over the generations, for each application."""
    for op in range(reward.size):
        metric = applications = 0.0
        for t in range(memory.sums.shape[0]):
            metric += memory.sums[t, op]
            applications += memory.applications[t, op]
        reward[op] = ratio(metric, applications)


@REWARDS.add(WINDOW, OMEGA.only_if(*UNSCALED), source=equation(15))
@kernel
def window_mean(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its mean in the window, over (the largest such mean)^ω."""
    for op in range(reward.size):
        metric = 0.0
        for age in range(memory.lengths[op]):
            metric += value_at(memory, op, age)
        reward[op] = ratio(metric, float(memory.lengths[op]))
    if p.omega:
        divide(reward, most(reward))


@REWARDS.add(MAX_GEN, source=equation(16))
@kernel
def generation_means(p: Settings, memory: Memory, reward: Floats) -> None:
    """The sum over the generations of its mean metric."""
    fill(reward, 0.0)
    for t in range(memory.sums.shape[0]):
        for op in range(reward.size):
            reward[op] += ratio(memory.sums[t, op], memory.applications[t, op])
