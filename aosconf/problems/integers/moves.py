"""The mutations and the neighbourhoods of strings of bits or of whole numbers."""

import math

from aosconf.core.arrays import Ints
from aosconf.core.components import Family
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, uniform
from aosconf.core.struct import bind
from aosconf.problems.black_box import (
    MOVES,
    BlackBox,
    Genes,
    Neighbourhood,
    mutation,
    neighbourhood,
    pairs,
)
from aosconf.problems.discrete import Mutation

MUTATIONS = Family("mutation", "A random change to an offspring.")
LOCAL_SEARCHES = Family("local_search", "The moves by which each offspring climbs.")

_SWAP_TRIES = 32


@MUTATIONS.add(source="")
def binomial(problem: BlackBox, rng: Rng) -> Mutation:
    """Standard bit mutation: each gene changes with probability steps / n, and at least one."""
    return mutation(_binomial, problem, rng)


@MUTATIONS.add(source="")
def exact(problem: BlackBox, rng: Rng) -> Mutation:
    """As many random genes as there are steps take other values, as in randomised local search."""
    return mutation(_change_some, problem, rng)


@MUTATIONS.add(source="after Doerr et al. 2017")
def heavy_tailed(problem: BlackBox, rng: Rng) -> Mutation:
    """The number of genes that change follows a power law with exponent 1.5, from steps to n/2."""
    return mutation(_heavy_tailed, problem, rng)


@MUTATIONS.add(source="")
def creep(problem: BlackBox, rng: Rng) -> Mutation:
    """In each step a random gene goes up or down by 1."""
    return mutation(_creeps, problem, rng)


@MUTATIONS.add(source="")
def swap(problem: BlackBox, rng: Rng) -> Mutation:
    """In each step two random genes that differ exchange their values."""
    return mutation(_swaps, problem, rng)


@LOCAL_SEARCHES.add(MOVES, source="", name="change")
def by_change(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Give one gene another value, which flips a bit."""
    size = problem.dimension * (problem.alphabet - 1)
    return neighbourhood(problem, bind(_change, problem.genes(rng)), size, moves)


@LOCAL_SEARCHES.add(MOVES, source="", name="creep")
def by_creep(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Raise or lower one gene by 1."""
    return neighbourhood(problem, bind(_creep, problem.genes(rng)), 2 * problem.dimension, moves)


@LOCAL_SEARCHES.add(MOVES, source="", name="swap")
def by_swap(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Exchange the values of two genes."""
    return neighbourhood(problem, bind(_swap, problem.genes(rng)), pairs(problem), moves)


@kernel
def _change(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    if offset >= state.values[i]:
        return False
    genes[i] = (genes[i] + offset) % state.values[i]
    return True


@kernel
def _creep(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    """The offset 1 goes up, and 2 goes down."""
    value = genes[i] + (1 if offset == 1 else -1)
    if not 0 <= value < state.values[i]:
        return False
    genes[i] = value
    return True


@kernel
def _swap(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    j = (i + offset) % genes.size
    if genes[i] == genes[j] or genes[i] >= state.values[j] or genes[j] >= state.values[i]:
        return False
    genes[i], genes[j] = genes[j], genes[i]
    return True


@kernel
def _change_some(state: Genes, genes: Ints, count: int) -> None:
    """Change so many different genes: the first of a partial shuffle of the positions."""
    rng, positions = state.rng, state.positions
    for k in range(min(count, genes.size)):
        drawn = k + below(rng, genes.size - k)
        i = positions[drawn]
        positions[drawn], positions[k] = positions[k], i
        _change(state, genes, i, 1 + below(rng, state.values[i] - 1))


@kernel
def _binomial(state: Genes, genes: Ints, steps: int) -> None:
    """The gaps between the genes that change are geometric, so it takes no draw for each gene."""
    count = genes.size if steps >= genes.size else 0
    while count == 0:
        log_unchanged, position = math.log1p(-steps / genes.size), 0.0
        while True:
            position += 1 + math.floor(math.log1p(-uniform(state.rng)) / log_unchanged)
            if position > genes.size:
                break
            count += 1
    _change_some(state, genes, count)


@kernel
def _heavy_tailed(state: Genes, genes: Ints, steps: int) -> None:
    """The whole part of a draw from the density x^−1.5, by inverting its distribution."""
    first, last = steps**-0.5, (max(steps, genes.size // 2) + 1) ** -0.5
    _change_some(state, genes, max(steps, int((first + uniform(state.rng) * (last - first)) ** -2)))


@kernel
def _creeps(state: Genes, genes: Ints, steps: int) -> None:
    for _ in range(steps):
        i, offset = below(state.rng, genes.size), 1 + below(state.rng, 2)
        if not _creep(state, genes, i, offset):
            _creep(state, genes, i, 3 - offset)


@kernel
def _swaps(state: Genes, genes: Ints, steps: int) -> None:
    """Where it finds no two genes to exchange, it changes one."""
    for _ in range(steps):
        for _ in range(_SWAP_TRIES):
            i, offset = below(state.rng, genes.size), 1 + below(state.rng, genes.size - 1)
            if _swap(state, genes, i, offset):
                break
        else:
            _change_some(state, genes, 1)
