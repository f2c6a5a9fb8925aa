"""The operators that read a permutation as a round trip, whose edges join neighbouring items."""

import math

import numpy as np

from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, uniform
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Crossover, DiscreteProblem, Distance

_USED = -1


class _Edges(Struct):
    rng: Rng
    neighbours: IntMatrix  # of each item: two in the first parent, and two in the second
    unused: Ints  # the items that the child lacks come first
    index: Ints  # of each item in `unused`, or _USED


def _edges(problem: DiscreteProblem, rng: Rng) -> _Edges:
    unused, index = np.zeros((2, problem.dimension), np.int64)
    neighbours = np.zeros((problem.dimension, 4), np.int64)
    return _Edges(rng=rng, neighbours=neighbours, unused=unused, index=index)


def edge(problem: DiscreteProblem, rng: Rng) -> Crossover:
    """Each item is followed by a neighbour that it has in a parent, while any is left."""
    return bind(_recombine, _edges(problem, rng))


def edges(problem: DiscreteProblem, rng: Rng) -> Distance:
    """The number of edges of one round trip that the other lacks."""
    return Distance(between=bind(_count_unshared, _edges(problem, rng)), largest=problem.dimension)


@kernel
def _recombine(work: _Edges, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    unused, index = work.unused, work.index
    _list_neighbours(first, work.neighbours, 0)
    _list_neighbours(second, work.neighbours, 2)
    for item in range(child.size):
        unused[item] = index[item] = item
    for i in range(child.size):
        left = child.size - i
        child[i] = item = _successor(work, child[i - 1], left) if i else first[0]
        last = unused[left - 1]
        unused[index[item]], index[last] = last, index[item]
        index[item] = _USED


@kernel
def _successor(work: _Edges, item: int, left: int) -> int:
    """A neighbour in both parents, or the one with the fewest ways on, or else any unused item."""
    neighbours = work.neighbours
    chosen, least = work.unused[below(work.rng, left)], math.inf
    for k in range(4):
        other = neighbours[item, k]
        if work.index[other] != _USED:
            score = uniform(work.rng)
            for m in range(4):
                score += work.index[neighbours[other, m]] != _USED
                score -= 8 * (neighbours[item, m] == other)
            if score < least:
                chosen, least = other, score
    return int(chosen)


@kernel
def _count_unshared(work: _Edges, first: Ints, second: Ints) -> float:
    neighbours, count = work.neighbours, 0
    _list_neighbours(first, neighbours, 0)
    for i in range(second.size):
        item, before = second[i], second[i - 1]
        count += (before != neighbours[item, 0]) & (before != neighbours[item, 1])
    return float(count)


@kernel
def _list_neighbours(tour: Ints, neighbours: IntMatrix, column: int) -> None:
    for i in range(tour.size):
        neighbours[tour[i], column] = tour[i - 1]
        neighbours[tour[i - 1], column + 1] = tour[i]
