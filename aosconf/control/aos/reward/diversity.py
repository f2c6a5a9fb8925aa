"""Rewards from each operator's point (standard deviation, mean) of its last successes."""

import math

from aosconf.control.aos import equation
from aosconf.control.aos.memory import Memory
from aosconf.control.aos.reward.family import FIX_APPL, REWARDS
from aosconf.core.arrays import Floats
from aosconf.core.components import Settings
from aosconf.core.floats import divide, least, most, ratio, total
from aosconf.core.jit import kernel, summing_kernel
from aosconf.core.parameters import Integer, Real

THETA = Real(
    "theta",
    45,
    "θ: 0 degrees rewards the deviation alone, 90 the mean.",
    valid=(0, 90),
    tune=(36, 90),
    levels=(36, 45, 54, 90),
)
SCALE_AXES = Integer(
    "scale_axes",
    1,
    "1 divides both axes by their maxima, as the authors' code does; 0 is eq. 9.",
    valid=(0, 1),
    tune=(0, 1),
)


@REWARDS.add(FIX_APPL, source=equation(7))
@kernel
def pareto_dominance(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its share of the dominations, on deviation and mean."""
    deviation, mean = _points(memory)
    for op in range(reward.size):
        reward[op] = 0
        for other in range(reward.size):
            reward[op] += _dominates(deviation, mean, op, other)
    divide(reward, total(reward))


@REWARDS.add(FIX_APPL, source=equation(8))
@kernel
def pareto_rank(p: Settings, memory: Memory, reward: Floats) -> None:
    """1 less its share of the times that an operator is dominated."""
    deviation, mean = _points(memory)
    for op in range(reward.size):
        reward[op] = 0
        for other in range(reward.size):
            reward[op] += _dominates(deviation, mean, other, op)
    dominated = total(reward)
    for op in range(reward.size):
        reward[op] = 1 - ratio(reward[op], dominated)


@REWARDS.add(FIX_APPL, THETA, SCALE_AXES, source=equation(9))
@kernel
def compass(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its point (deviation, mean), projected on the direction θ."""
    deviation, mean = _points(memory)
    if p.scale_axes:
        divide(deviation, most(deviation))
        divide(mean, most(mean))
    cos, sin = math.sin(math.radians(90 - p.theta)), math.sin(math.radians(p.theta))
    for op in range(reward.size):
        reward[op] = deviation[op] * cos + mean[op] * sin
    lowest = least(reward)
    for op in range(reward.size):
        reward[op] -= lowest


@kernel
def _points(memory: Memory) -> tuple[Floats, Floats]:
    deviation, mean = memory.per_operator[0], memory.per_operator[1]
    for op in range(mean.size):
        # An operator's own queue fills from its first slot; the order does not matter here.
        deviation[op], mean[op] = _moments(memory.queues[op, : memory.lengths[op]])
    return deviation, mean


@summing_kernel
def _moments(values: Floats) -> tuple[float, float]:
    """The standard deviation and the mean. Equal values have a deviation of exactly 0."""
    if values.size == 0:
        return 0.0, 0.0
    first = second = 0.0
    for i in range(values.size):
        offset = values[i] - values[0]
        first += offset
        second += offset * offset
    shift = first / values.size
    return math.sqrt(max(0.0, second / values.size - shift * shift)), values[0] + shift


@kernel
def _dominates(x: Floats, y: Floats, a: int, b: int) -> bool:
    return (x[a] >= x[b]) & (y[a] >= y[b]) & ((x[a] > x[b]) | (y[a] > y[b]))
