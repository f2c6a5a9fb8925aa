"""The operators that several families of problems share."""

from aosconf.core.arrays import Floats, Ints
from aosconf.core.jit import kernel
from aosconf.core.parameters import Real
from aosconf.core.rng import Rng, below, shuffle, uniform
from aosconf.core.struct import bind
from aosconf.problems.discrete import Crossover, DiscreteProblem, Mutation

MUTATION_RATE = Real(
    "mutation_rate",
    0.5,
    "The probability that an offspring mutates.",
    valid=(0, 1),
    tune=(0.01, 0.5),
)


@kernel
def random_permutation(rng: Rng, genes: Ints) -> None:
    for i in range(genes.size):
        genes[i] = i
    shuffle(rng, genes)


def uniform_crossover(problem: DiscreteProblem, rng: Rng) -> Crossover:
    """Each gene comes from a random parent."""
    return bind(_uniform_crossover, rng)


@kernel
def _uniform_crossover(rng: Rng, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    for i in range(child.size):
        child[i] = first[i] if below(rng, 2) else second[i]


def swap(problem: DiscreteProblem, rng: Rng) -> Mutation:
    """Two random genes exchange their values."""
    return bind(_swap, rng)


@kernel
def _swap(rng: Rng, genes: Ints, knobs: Floats) -> None:
    if uniform(rng) < knobs[0]:
        i = below(rng, genes.size)
        j = (i + 1 + below(rng, genes.size - 1)) % genes.size
        genes[i], genes[j] = genes[j], genes[i]
