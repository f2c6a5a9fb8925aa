"""The mutations and the neighbourhoods of permutations."""

from aosconf.core.arrays import Ints
from aosconf.core.components import Family
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, shuffle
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


@MUTATIONS.add(source="")
def inversion(problem: BlackBox, rng: Rng) -> Mutation:
    """Each step reverses a random stretch. It changes two edges of a tour."""
    return mutation(_inversions, problem, rng)


@MUTATIONS.add(source="")
def swap(problem: BlackBox, rng: Rng) -> Mutation:
    """Each step exchanges two random items. It leaves the others in their positions."""
    return mutation(_swaps, problem, rng)


@MUTATIONS.add(source="")
def insertion(problem: BlackBox, rng: Rng) -> Mutation:
    """Each step moves a random item to another position. It leaves the others in their order."""
    return mutation(_insertions, problem, rng)


@MUTATIONS.add(source="")
def displacement(problem: BlackBox, rng: Rng) -> Mutation:
    """Each step moves a random stretch to another position."""
    return mutation(_displacements, problem, rng)


@MUTATIONS.add(source="")
def scramble(problem: BlackBox, rng: Rng) -> Mutation:
    """Shuffles a random stretch of 3 + steps items."""
    return mutation(_scramble, problem, rng)


@LOCAL_SEARCHES.add(MOVES, source="Croes 1958", name="inversion")
def by_inversion(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Reverse a stretch, as in 2-opt."""
    return neighbourhood(problem, bind(_invert, problem.genes(rng)), pairs(problem), moves)


@LOCAL_SEARCHES.add(MOVES, source="", name="swap")
def by_swap(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Exchange two items."""
    return neighbourhood(problem, bind(_swap, problem.genes(rng)), pairs(problem), moves)


@LOCAL_SEARCHES.add(MOVES, source="", name="insertion")
def by_insertion(problem: BlackBox, rng: Rng, moves: int) -> Neighbourhood:
    """Move one item to another position."""
    return neighbourhood(problem, bind(_insert, problem.genes(rng)), 2 * pairs(problem), moves)


@kernel
def _invert(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    j = (i + offset) % genes.size
    _reverse(genes, min(i, j), max(i, j) + 1)
    return True


@kernel
def _swap(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    j = (i + offset) % genes.size
    genes[i], genes[j] = genes[j], genes[i]
    return True


@kernel
def _insert(state: Genes, genes: Ints, i: int, offset: int) -> bool:
    j, item = (i + offset) % genes.size, genes[i]
    direction = 1 if i < j else -1
    for k in range(i, j, direction):
        genes[k] = genes[k + direction]
    genes[j] = item
    return True


@kernel
def _inversions(state: Genes, genes: Ints, steps: int) -> None:
    for _ in range(steps):
        _invert(state, genes, below(state.rng, genes.size), 1 + below(state.rng, genes.size - 1))


@kernel
def _swaps(state: Genes, genes: Ints, steps: int) -> None:
    for _ in range(steps):
        _swap(state, genes, below(state.rng, genes.size), 1 + below(state.rng, genes.size - 1))


@kernel
def _insertions(state: Genes, genes: Ints, steps: int) -> None:
    for _ in range(steps):
        _insert(state, genes, below(state.rng, genes.size), 1 + below(state.rng, genes.size - 1))


@kernel
def _displacements(state: Genes, genes: Ints, steps: int) -> None:
    """The stretches on both sides of a cut change places, by three reversals."""
    for _ in range(steps):
        cut = 1 + below(state.rng, genes.size - 1)
        start, stop = below(state.rng, cut), genes.size - below(state.rng, genes.size - cut)
        _reverse(genes, start, cut)
        _reverse(genes, cut, stop)
        _reverse(genes, start, stop)


@kernel
def _scramble(state: Genes, genes: Ints, steps: int) -> None:
    length = min(3 + steps, genes.size)
    start = below(state.rng, genes.size - length + 1)
    shuffle(state.rng, genes[start : start + length])


@kernel
def _reverse(genes: Ints, start: int, stop: int) -> None:
    for k in range((stop - start) // 2):
        genes[start + k], genes[stop - 1 - k] = genes[stop - 1 - k], genes[start + k]
