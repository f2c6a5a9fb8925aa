"""A discrete problem that is known only by its costs, and what its general operators share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from aosconf.core.arrays import Floats, Ints
from aosconf.core.errors import InputError
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Integer
from aosconf.core.rng import Rng, below, uniform
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import NO_UNIT, Mutation, Randomise
from aosconf.problems.own import PERMUTATION
from aosconf.problems.problem import Objective
from aosconf.problems.variation import MUTATION_RATE, random_permutation

KNOBS = (
    replace(MUTATION_RATE, default=1.0, tune=(0, 1)),
    Integer("mutation_steps", 1, "The steps of a mutation.", valid=(1, 1000), tune=(1, 8)),
)
RATE, STEPS = range(len(KNOBS))
MOVES = Integer(
    "local_search.moves",
    50,
    "The most moves that one search tries, for each variable.",
    valid=(1, 10**9),
    tune=(1, 300),
    log=True,
)
# No one operator suits every cost, so a controller chooses them.
_CONTROLLED: Config = {"crossover.control": "aos", "mutation.control": "aos"}
DEFAULTS: dict[str, Config] = {
    "ga": _CONTROLLED | {"population_size": 30},
    "memetic": _CONTROLLED | {"population_size": 6},
}

# Takes the genes, a position, and an offset from 1 up that leads to a second position or to a new
# value. It returns False, and changes nothing, if there is no such move.
Move = Callable[[Ints, int, int], bool]
Change = Callable[[Ints, int], None]  # genes, steps


@dataclass(frozen=True, kw_only=True)
class BlackBox:
    """Variable j is `lowest[j]` plus a gene that is below `values[j]`."""

    name: str
    family: str
    lowest: Ints
    values: Ints
    objective: Objective
    optimum: float | None
    precision: float | None

    unit = NO_UNIT

    @property
    def dimension(self) -> int:
        return self.values.size

    @property
    def alphabet(self) -> int:
        return int(self.values.max())

    def genes(self, rng: Rng) -> "Genes":
        return Genes(rng=rng, values=self.values, positions=np.arange(self.dimension))

    def randomiser(self, rng: Rng) -> Randomise:
        if self.family == PERMUTATION:
            return bind(random_permutation, rng)
        return bind(_random_string, self.genes(rng))

    def cost(self, solution: Any) -> float:
        point = np.array(solution, dtype=float).ravel()
        if point.size != self.dimension:
            raise InputError(f"a solution has {self.dimension} numbers, not {point.size}.")
        highest = self.lowest + self.values - 1
        for j in np.flatnonzero(point != np.clip(point.round(), self.lowest, highest)):
            raise InputError(
                f"number {j + 1} is {point[j]:g}, but must be a whole number from "
                f"{self.lowest[j]} to {highest[j]}."
            )
        if self.family == PERMUTATION and (uses := np.bincount(point.astype(int))).max() > 1:
            raise InputError(f"not a permutation: {uses.argmax()} is there more than once.")
        cost = np.empty(1)
        self.objective(point[None], cost)
        return float(cost[0])


class Genes(Struct):
    """The state of an operator."""

    rng: Rng
    values: Ints  # how many each gene has
    positions: Ints  # all of them, in any order


@kernel
def _random_string(state: Genes, genes: Ints) -> None:
    for i in range(genes.size):
        genes[i] = below(state.rng, state.values[i])


class Neighbourhood(Struct):
    """Move k, for k below `size`, has the position k mod n and the offset 1 + k // n.

    With the second position at (position + offset) mod n, the first n(n − 1)/2 moves take every
    pair of positions once, and the first n(n − 1) take it in both orders.
    """

    apply: Move
    size: int
    allowance: int  # the most moves that one search tries


def neighbourhood(problem: BlackBox, move: Move, size: int, moves: int) -> Neighbourhood:
    return Neighbourhood(apply=move, size=size, allowance=moves * problem.dimension * (size > 0))


def no_neighbours() -> Neighbourhood:
    return Neighbourhood(apply=bind(_stay, _Nothing()), size=0, allowance=0)


def pairs(problem: BlackBox) -> int:
    return problem.dimension * (problem.dimension - 1) // 2


class _Nothing(Struct):
    pass


@kernel
def _stay(state: _Nothing, genes: Ints, position: int, offset: int) -> bool:
    return False


class _Mutation(Struct):
    rng: Rng
    change: Change


def mutation(change: Callable[[Genes, Ints, int], None], problem: BlackBox, rng: Rng) -> Mutation:
    """The mutation that calls a kernel as often, and with as many steps, as the knobs say."""
    return bind(_mutate, _Mutation(rng=rng, change=bind(change, problem.genes(rng))))


@kernel
def _mutate(state: _Mutation, genes: Ints, knobs: Floats) -> None:
    if uniform(state.rng) < knobs[RATE]:
        state.change(genes, int(knobs[STEPS]))
