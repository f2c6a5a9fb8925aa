"""Crossovers that keep a permutation valid."""

import numpy as np

from aosconf.core.arrays import Floats, Ints
from aosconf.core.components import Family
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer
from aosconf.core.rng import Rng, below, shuffle
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Crossover, DiscreteProblem

POINTS = Integer("multipoint.points", 4, "The cuts.", valid=(1, 1000), tune=(1, 32), log=True)

_EMPTY = -1


def crossovers() -> Family:
    """A new family of these four."""
    family = Family("crossover", "How two parents make an offspring.")
    family.add(POINTS, source="Aleti and Moser 2013")(multipoint)
    family.add(source="Davis 1985")(order)
    family.add(source="Oliver, Smith and Holland 1987")(cycle)
    family.add(source="Tate and Smith 1995")(uniform_like)
    return family


class _Work(Struct):
    rng: Rng
    holder: Ints  # the position of each item
    spare: Ints
    points: int = 0


def _work(problem: DiscreteProblem, rng: Rng, points: int = 0) -> _Work:
    holder, spare = np.zeros((2, problem.dimension), np.int64)
    return _Work(rng=rng, holder=holder, spare=spare, points=points)


def multipoint(problem: DiscreteProblem, rng: Rng, points: int) -> Crossover:
    """Between every other pair of cuts, the first parent takes the second's items by swaps."""
    return bind(_multipoint, _work(problem, rng, points))


@kernel
def _multipoint(work: _Work, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    holder, cuts = work.holder, work.spare
    for i in range(child.size):
        child[i], holder[first[i]], cuts[i] = first[i], i, 0
    for _ in range(work.points):
        cuts[below(work.rng, child.size)] ^= 1
    takes = 0
    for i in range(child.size):
        takes ^= cuts[i]
        if takes:
            j = holder[second[i]]
            child[i], child[j] = child[j], child[i]
            holder[child[i]], holder[child[j]] = i, j


def order(problem: DiscreteProblem, rng: Rng) -> Crossover:
    """A stretch of the first parent, and then the other items in the second's order."""
    return bind(_order, _work(problem, rng))


@kernel
def _order(work: _Work, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    n, holder = child.size, work.holder
    a, b = below(work.rng, n), below(work.rng, n)
    start, stop = min(a, b), max(a, b) + 1
    for i in range(n):
        child[i], holder[first[i]] = first[i], i
    filled = stop
    for i in range(stop, stop + n):
        item = second[i - n]  # a negative index counts from the end, so this wraps around
        if not start <= holder[item] < stop:
            child[filled - n] = item
            filled += 1


def cycle(problem: DiscreteProblem, rng: Rng) -> Crossover:
    """Each cycle comes from a random parent, so every item is where one parent has it."""
    return bind(_cycle, _work(problem, rng))


@kernel
def _cycle(work: _Work, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    for i in range(child.size):
        child[i], work.holder[first[i]] = _EMPTY, i
    for i in range(child.size):
        if child[i] == _EMPTY:
            parent = first if below(work.rng, 2) else second
            while child[i] == _EMPTY:
                child[i] = parent[i]
                i = work.holder[second[i]]


def uniform_like(problem: DiscreteProblem, rng: Rng) -> Crossover:
    """Each position takes either parent's item while that is free; the rest go at random."""
    return bind(_uniform_like, _work(problem, rng))


@kernel
def _uniform_like(work: _Work, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    holder, left = work.holder, 0
    for item in range(child.size):
        holder[item] = _EMPTY
    for i in range(child.size):
        a, b = (first[i], second[i]) if below(work.rng, 2) else (second[i], first[i])
        child[i] = a if holder[a] == _EMPTY else b
        if holder[child[i]] == _EMPTY:
            holder[child[i]] = i
        else:
            work.spare[left] = i
            left += 1
    shuffle(work.rng, work.spare[:left])
    for item in range(child.size):
        if holder[item] == _EMPTY:
            left -= 1
            child[work.spare[left]] = item
