"""What a discrete problem supplies to the loop behind `ga` and `memetic`.

A solution is an array of genes. A built-in problem gives its cost as a 64-bit integer, so that
comparisons and incremental updates are exact; one with real costs counts them in a small `unit`.
A user's problem is a `BlackBox`, whose costs are any floats.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np

from aosconf.core.arrays import Floats, Ints
from aosconf.core.components import Family
from aosconf.core.errors import InputError
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Real
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.problem import Problem

NO_UNIT = 0.0  # of costs that are any floats


class Turn(Struct):
    """What a local search is told each time that it is called."""

    is_new: bool = True  # it has not seen these genes before
    left: int = 2**62  # how many more solutions the budget has for this search, after this one
    progress: float = 0.0  # the share of the budget that was spent when this generation began
    clock: float = 0.0  # the share of the seconds spent now; 0 unless they are the tighter limit


# All of these are kernels made with `bind`. `knobs` holds this offspring's value of each knob.
Randomise = Callable[[Ints], None]  # fills the genes
Evaluate = Callable[[Ints], int]
Crossover = Callable[[Ints, Ints, Floats, Ints], None]  # two parents, knobs; fills the child
Mutation = Callable[[Ints, Floats], None]  # genes, knobs
# It returns True once it has finished with the genes, or False to be called again after a look at
# the clock. Either way it leaves its best solution in them.
LocalSearch = Callable[[Ints, Turn], bool]
Objectives = Callable[[Ints, Floats], None]  # genes; fills the scaled objectives


class Distance(Struct):
    between: Callable[[Ints, Ints], float]  # symmetric
    largest: float


class DiscreteProblem(Problem, Protocol):
    @property
    def alphabet(self) -> int:
        """Genes lie in [0, alphabet)."""

    @property
    def unit(self) -> float:
        """The true cost for each 1 that the evaluator returns, or NO_UNIT."""

    def randomiser(self, rng: Rng) -> Randomise: ...


class BuiltInProblem(DiscreteProblem, Protocol):
    def evaluator(self) -> Evaluate: ...

    def decode(self, genes: Ints) -> list[int]:
        """The solution as users see it, and as `cost` takes it."""


@runtime_checkable
class MultiObjectiveProblem(BuiltInProblem, Protocol):
    """Its scaled objectives are minimised, with the reference point at 1 in each.

    The cost of a solution is the negated hypervolume of that solution alone.
    """

    def scaled_objectives(self) -> Objectives: ...

    def objectives(self, solution: Any) -> dict[str, float]:
        """The objectives in their own units, by name."""


@dataclass(frozen=True, kw_only=True)
class Operators:
    """The operators of one family of problems, which its package exports as `OPERATORS`.

    Each component is a function `build(problem, rng, **its_parameters)` that returns the bound
    kernel, the `Distance`, or for a black box's local search the `Neighbourhood`. The first of each
    family is its default.
    """

    crossovers: Family  # named "crossover"; the choice is a knob
    mutations: Family  # named "mutation"
    distances: Family  # named "distance"
    local_searches: Family | None = None  # named "local_search"; a knob, unless of a black box
    repairs: Family | None = None  # named "repair"; a knob. They run before the local search
    memetic_crossovers: Family | None = None  # if `memetic` has more than `ga`
    knobs: tuple[Real, ...]  # that the crossovers and mutations read, in this order
    # An integer knob. While the hyper-heuristic sets it, the fuzzy controllers of the other knobs
    # keep a separate state for each of its values.
    context: str | None = None
    objectives: int = 1  # with more, the problems are `MultiObjectiveProblem`s
    is_black_box: bool = False  # the problems are `BlackBox`es, and the mutation is a knob too
    defaults: Mapping[str, Config] = field(default_factory=dict)  # by target, of any parameter
    original_defaults: Mapping[str, Config] = field(default_factory=dict)  # by target; see `Target`


class _Nothing(Struct):
    pass


def finish(search: LocalSearch, genes: Ints) -> Ints:
    """Run a local search to its end, outside the loop."""
    turn = Turn()
    while not search(genes, turn):
        turn.is_new = False
    return genes


def leave_alone(problem: DiscreteProblem, rng: Rng) -> LocalSearch:
    """Changes nothing."""
    return bind(_leave_alone, _Nothing())


@kernel
def _leave_alone(state: _Nothing, genes: Ints, turn: Turn) -> bool:
    return True


@kernel
def _count_differences(state: _Nothing, first: Ints, second: Ints) -> float:
    count = 0
    for i in range(first.size):
        count += first[i] != second[i]
    return float(count)


def hamming(problem: DiscreteProblem, rng: Rng) -> Distance:
    """The number of genes that differ."""
    return Distance(between=bind(_count_differences, _Nothing()), largest=problem.dimension)


HAMMING_ALONE = Family("distance", "How far apart two solutions are.")
HAMMING_ALONE.add(source="")(hamming)


def genes_from(solution: Any, size: int, values: int, what: str) -> Ints:
    """A user's solution as `size` genes below `values`. `what` names a gene's value."""
    numbers = list(solution)
    if len(numbers) != size:
        raise InputError(f"a solution has {size} numbers, not {len(numbers)}.")
    for number in numbers:
        if not 0 <= number < values or number != int(number):
            raise InputError(f"{number:g} is not a {what}: they go from 0 to {values - 1}.")
    return np.array(numbers, np.int64)
