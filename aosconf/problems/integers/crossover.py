"""Crossovers of strings. Every gene stays in its position."""

from aosconf.core.arrays import Floats, Ints
from aosconf.core.components import Family
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import bind
from aosconf.problems.black_box import BlackBox
from aosconf.problems.discrete import Crossover
from aosconf.problems.variation import uniform_crossover

CROSSOVERS = Family("crossover", "How two parents make an offspring.")
CROSSOVERS.add(source="Syswerda 1989", name="uniform")(uniform_crossover)


@CROSSOVERS.add(source="Holland 1975")
def one_point(problem: BlackBox, rng: Rng) -> Crossover:
    """The first parent up to a random cut, and then the second."""
    return bind(_one_point, rng)


@kernel
def _one_point(rng: Rng, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    _splice(first, second, 1 + below(rng, child.size - 1), child.size, child)


@CROSSOVERS.add(source="De Jong 1975")
def two_point(problem: BlackBox, rng: Rng) -> Crossover:
    """The first parent, with a random stretch of the second."""
    return bind(_two_point, rng)


@kernel
def _two_point(rng: Rng, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    a, b = below(rng, child.size), below(rng, child.size)
    _splice(first, second, min(a, b), max(a, b) + 1, child)


@kernel
def _splice(outer: Ints, inner: Ints, start: int, stop: int, child: Ints) -> None:
    for i in range(child.size):
        child[i] = inner[i] if start <= i < stop else outer[i]
