"""Offspring metrics: what one application of an operator was worth.

A metric counts only for an offspring better than its parent, and may still call that one FAILED.
"""

import math

from aosconf.control.aos import equation
from aosconf.control.generation import Generation, best_after, gain
from aosconf.core.arrays import Floats, Ints
from aosconf.core.components import Family, Settings
from aosconf.core.floats import least
from aosconf.core.jit import kernel
from aosconf.core.sorting import argpartition

METRICS = Family("metric", "What an offspring that beats its parent is worth.")
FAILED = -1.0


@METRICS.add(source=equation(1))
@kernel
def offspring_cost(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its cost, measured down from the worst of the initial population."""
    for i in range(values.size):
        values[i] = gain(generation.worst_initial, generation.offspring[i])


@METRICS.add(source=equation(2))
@kernel
def over_parent(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its improvement over its parent."""
    for i in range(values.size):
        values[i] = gain(generation.parents[i], generation.offspring[i])


@METRICS.add(source=equation(3))
@kernel
def over_best_parent(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its improvement over the best parent."""
    _over(least(generation.parents[: values.size]), generation, values)


@METRICS.add(source=equation(4))
@kernel
def over_best_so_far(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its improvement over the best cost before this generation."""
    _over(generation.best_so_far, generation, values)


@METRICS.add(source=equation(5))
@kernel
def over_median(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its improvement over the median parent."""
    parents, middle = generation.parents[: values.size], values.size // 2
    argpartition(parents, order, middle)
    median = parents[order[middle]]
    if values.size % 2 == 0:
        lower = -math.inf
        for i in order[:middle]:
            lower = max(lower, parents[i])
        median = median / 2 + lower / 2
    _over(median, generation, values)


@METRICS.add(source=equation(6))
@kernel
def relative(p: Settings, generation: Generation, values: Floats, order: Ints) -> None:
    """Its improvement over its parent, scaled by how near it is to the best cost b so far."""
    b = best_after(generation)
    for i in range(values.size):
        u = generation.offspring[i]
        nearness = 1.0 if u == b else abs(b) / (abs(b) + (u - b))
        values[i] = gain(generation.parents[i], u) * nearness if nearness > 0 else 0.0


@kernel
def _over(reference: float, generation: Generation, values: Floats) -> None:
    for i in range(values.size):
        cost = generation.offspring[i]
        values[i] = gain(reference, cost) if cost < reference else FAILED
