"""The members of a population and their offspring, which together are the candidates."""

import math

import numpy as np

from aosconf.algorithms.discrete.costs import INFINITE
from aosconf.core.arrays import FloatMatrix, Floats, IntMatrix, Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.sorting import argsort
from aosconf.core.struct import Struct
from aosconf.problems.discrete import DiscreteProblem, Distance


class Population(Struct):
    """Candidates go by position: first `size` members, then the offspring, up to `count`.

    A replacement scheme moves the survivors to the first `wanted` positions.
    """

    rng: Rng
    unit: float  # of the costs
    nominal: int  # N
    wanted: int  # members after the replacement; what is missing is made at random
    size: int = 0
    count: int = 0
    generations: int = 0  # of offspring so far, including these
    progress: float = 0.0  # the share of the budget spent
    initial_entropy: float = 0.0
    # By position:
    rows: Ints
    costs: Ints
    standings: Floats  # lower wins a tournament; if they are equal, the cost decides
    objectives: FloatMatrix  # for NSGA-II
    parents: IntMatrix  # of an offspring
    # By row, so that reordering copies no genes:
    genes: IntMatrix
    births: Ints  # counted from 1
    distance: Distance
    distances: FloatMatrix
    measured_for: IntMatrix  # the later birth of the two between which a distance was measured
    tally: Ints  # zeros, one for each value of a gene


def new_population(
    problem: DiscreteProblem, size: int, largest: int, objectives: int, distance: Distance, rng: Rng
) -> Population:
    """Room for `largest` members and as many offspring."""
    room = 2 * largest
    return Population(
        rng=rng,
        unit=problem.unit,
        nominal=size,
        wanted=size,
        rows=np.arange(room),
        costs=np.zeros(room, np.int64),
        standings=np.zeros(room),
        objectives=np.zeros((room, objectives)),
        parents=np.zeros((room, 2), np.int64),
        genes=np.zeros((room, problem.dimension), np.int64),
        births=np.zeros(room, np.int64),
        distance=distance,
        distances=np.zeros((room, room)),
        measured_for=np.zeros((room, room), np.int64),
        tally=np.zeros(problem.alphabet, np.int64),
    )


@kernel
def genes_of(population: Population, i: int) -> Ints:
    return population.genes[population.rows[i]]


@kernel
def apart(population: Population, i: int, j: int) -> float:
    """The distance between two candidates, measured once in their lives."""
    a, b = population.rows[i], population.rows[j]
    birth = max(population.births[a], population.births[b])
    if population.measured_for[a, b] != birth:
        distance = population.distance.between(population.genes[a], population.genes[b])
        population.distances[a, b] = population.distances[b, a] = distance
        population.measured_for[a, b] = population.measured_for[b, a] = birth
    return population.distances[a, b]


@kernel
def closest(population: Population, i: int, among: int, skipped: int) -> float:
    """The distance from `i` to the closest other of the first `among`, leaving out `skipped`."""
    distance = math.inf
    for j in range(among):
        if j != i and j != skipped and distance > 0:
            distance = min(distance, apart(population, i, j))
    return distance


@kernel
def exchange(population: Population, i: int, j: int) -> None:
    rows, costs, standings = population.rows, population.costs, population.standings
    rows[i], rows[j] = rows[j], rows[i]
    costs[i], costs[j] = costs[j], costs[i]
    standings[i], standings[j] = standings[j], standings[i]


@kernel
def arrange(population: Population, order: Ints) -> None:
    """Move the candidate at `order[i]` to position i. This uses up `order`, a permutation."""
    for start in range(order.size):
        i = start
        while order[i] != start:
            source = order[i]
            exchange(population, i, source)
            order[i], i = i, source
        order[i] = i


@kernel
def sort_by(population: Population, keys: Floats) -> None:
    """Sort as many of the first candidates as there are keys."""
    order = np.empty(keys.size, np.int64)
    argsort(keys, order)
    arrange(population, order)


@kernel
def sort_by_cost(population: Population, count: int) -> None:
    costs, keys = population.costs, np.empty(count)
    for i in range(count):
        keys[i] = costs[i]
    sort_by(population, keys)
    for i in range(1, count):  # beyond 2^53, costs that differ may share a key
        while i > 0 and costs[i] < costs[i - 1]:
            exchange(population, i, i - 1)
            i -= 1


@kernel
def worst_of(population: Population, count: int) -> int:
    """The position of the costliest of the first `count` candidates."""
    worst = 0
    for i in range(count):
        if population.costs[i] > population.costs[worst]:
            worst = i
    return worst


@kernel
def worst_finite_cost(population: Population, count: int) -> int:
    """The highest finite cost of the first `count` candidates, or 0 if none has one."""
    worst = -INFINITE
    for cost in population.costs[:count]:
        if worst < cost < INFINITE:
            worst = cost
    return 0 if worst == -INFINITE else int(worst)
