"""The crossovers of `memetic`: those of any permutation, and two that read the matrices.

Files differ on whether A or B holds the flows, and the cost is the same either way round. These
two take the matrix with more zeros for the flows.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Crossover
from aosconf.problems.permutation.crossover import crossovers, uniform_like
from aosconf.problems.qap.cohesive import PIVOTS, merger
from aosconf.problems.qap.growth import WIDTH, grower
from aosconf.problems.qap.model import Qap

CROSSOVERS = crossovers()

_FEW_PARTNERS = 6


@CROSSOVERS.add(PIVOTS, source="after Drezner 2003")
def cohesive(problem: Qap, rng: Rng, pivots: int) -> Crossover:
    """The locations nearest to a pivot are filled as in one parent, the rest as in the other."""
    return _with_flows_first(problem, lambda oriented: merger(oriented, rng, pivots))


@CROSSOVERS.add(WIDTH, source="this toolkit")
def grow(problem: Qap, rng: Rng, width: int) -> Crossover:
    """Keeps what the parents share, and places the rest along the flows by beam search."""
    return _with_flows_first(problem, lambda oriented: grower(oriented, rng, width))


@CROSSOVERS.add(WIDTH, source="")
def auto(problem: Qap, rng: Rng, width: int) -> Crossover:
    """`uniform_like`; but half the time `grow`, if a facility has at most 6 partners on average."""
    usual = uniform_like(problem, rng)
    if min(_partners(problem.a), _partners(problem.b)) > _FEW_PARTNERS:
        return usual
    return bind(_cross_by_either, _Either(rng=rng, both=[usual, grow(problem, rng, width)]))


class _Either(Struct):
    rng: Rng
    both: list[Crossover]


@kernel
def _cross_by_either(s: _Either, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    s.both[below(s.rng, 2)](first, second, knobs, child)


def _partners(matrix: IntMatrix) -> float:
    """With how many others an index has an entry, in either direction, on average."""
    is_linked = (matrix != 0) | (matrix.T != 0)
    return float(is_linked.sum() - is_linked.trace()) / len(matrix)


class _Inverted(Struct):
    cross: Crossover
    inverses: IntMatrix  # of the two parents and the child


def _with_flows_first(problem: Qap, build: Callable[[Qap], Crossover]) -> Crossover:
    """If the flows are in B, cross the inverse permutations, with the matrices exchanged."""
    if _partners(problem.a) <= _partners(problem.b):
        return build(problem)
    cross = build(replace(problem, a=problem.b, b=problem.a))
    inverses = np.zeros((3, problem.dimension), np.int64)
    return bind(_cross_inverses, _Inverted(cross=cross, inverses=inverses))


@kernel
def _cross_inverses(s: _Inverted, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    _invert(first, s.inverses[0])
    _invert(second, s.inverses[1])
    s.cross(s.inverses[0], s.inverses[1], knobs, s.inverses[2])
    _invert(s.inverses[2], child)


@kernel
def _invert(p: Ints, inverse: Ints) -> None:
    for i in range(p.size):
        inverse[p[i]] = i
