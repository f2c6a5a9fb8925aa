"""Distances between strings."""

from aosconf.core.arrays import Ints
from aosconf.core.components import Family
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import bind
from aosconf.problems.black_box import BlackBox, Genes
from aosconf.problems.discrete import Distance, hamming

DISTANCES = Family("distance", "How far apart two solutions are.")
DISTANCES.add(source="")(hamming)


@DISTANCES.add(source="")
def manhattan(problem: BlackBox, rng: Rng) -> Distance:
    """The sum of the genes' differences, for values that are amounts and not labels."""
    largest = float((problem.values - 1).sum())
    return Distance(between=bind(_sum_differences, problem.genes(rng)), largest=largest)


@kernel
def _sum_differences(state: Genes, first: Ints, second: Ints) -> float:
    total = 0
    for i in range(first.size):
        total += abs(first[i] - second[i])
    return float(total)
