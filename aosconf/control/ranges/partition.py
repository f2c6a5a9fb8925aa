"""A range cut into unequal intervals, each with a weight."""

import numpy as np

from aosconf.control.generation import Generation
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.rng import roulette, uniform
from aosconf.core.struct import Struct


class Partition(Struct):
    edges: Floats  # from 0 to 1
    weights: Floats
    uses: Floats


def equal_parts(parts: int) -> Partition:
    return Partition(
        edges=np.linspace(0, 1, parts + 1), weights=np.full(parts, 0.5), uses=np.zeros(parts)
    )


def cuts(partition: Partition) -> dict[str, float]:
    """The inner edges, by their names in a trace."""
    inner = partition.edges[1:-1].tolist()
    return {f"cut{i if i > 1 else ''}": edge for i, edge in enumerate(inner, start=1)}


@kernel
def draw(partition: Partition, generation: Generation, draws: Floats) -> None:
    """An interval in proportion to its weight, and a uniform share within it."""
    edges, rng = partition.edges, generation.rng
    for i in range(draws.size):
        part = roulette(rng, partition.weights)
        draws[i] = edges[part] + uniform(rng) * (edges[part + 1] - edges[part])


@kernel
def weigh(partition: Partition, draws: Floats, q: Floats) -> None:
    """Give each interval the mean q of its draws. One that has none keeps its weight."""
    edges, weights, uses = partition.edges, partition.weights, partition.uses
    for part in range(uses.size):
        uses[part] = 0
    for i in range(draws.size):
        part = 0
        for edge in edges[1:-1]:
            part += draws[i] >= edge
        uses[part] += 1
        weights[part] += (q[i] - weights[part]) / uses[part]
