"""NSGA-II, on a problem's own objectives or on its cost and a measure of diversity."""

import math

import numpy as np

from aosconf.algorithms.discrete.costs import difference
from aosconf.algorithms.discrete.population import Population, apart, closest, genes_of, sort_by
from aosconf.algorithms.discrete.replacement.family import REPLACEMENTS, Stage
from aosconf.control.declaration import Stateless
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.components import Family, Settings
from aosconf.core.floats import ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.sorting import argsort
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import NO_UNIT, DiscreteProblem, MultiObjectiveProblem, Objectives

DIVERSITIES = Family("nsga2.diversity", "The second objective, beside the cost.")


@REPLACEMENTS.add(source="Deb et al. 2002")
@kernel
def nsga2(p: Settings, population: Population) -> None:
    """The best by Pareto front and then by crowding distance, which also decide tournaments."""
    count = population.count
    points, standings = population.objectives[:count], population.standings[:count]
    dominators, front = np.empty(count, np.int64), np.empty(count, np.int64)
    for i in range(count):
        dominators[i], standings[i] = 0, math.inf
    for i in range(count):
        _count_dominated(points, i, 1, dominators)
    rank = ranked = 0
    while ranked < min(count, population.wanted):
        size = 0
        for i in range(count):
            if dominators[i] == 0 and standings[i] == math.inf:
                front[size] = i
                size += 1
        crowding = _crowding_distances(points, front[:size])
        for k in range(size):
            standings[front[k]] = rank + 1 / (2 + crowding[k])
            _count_dominated(points, front[k], -1, dominators)
        rank, ranked = rank + 1, ranked + size
    sort_by(population, standings)


@kernel
def _count_dominated(points: FloatMatrix, i: int, change: int, dominators: Ints) -> None:
    """Add `change` to the count of each point that `i` dominates."""
    for j in range(points.shape[0]):
        is_better = is_worse = False
        for m in range(points.shape[1]):
            is_better |= points[i, m] < points[j, m]
            is_worse |= points[i, m] > points[j, m]
        dominators[j] += change * (is_better > is_worse)


@kernel
def _crowding_distances(points: FloatMatrix, front: Ints) -> Floats:
    distances, values = np.empty(front.size), np.empty(front.size)
    order = np.empty(front.size, np.int64)
    for k in range(front.size):
        distances[k] = 0
    for m in range(points.shape[1]):
        for k in range(front.size):
            values[k] = points[front[k], m]
        argsort(values, order)
        width = values[order[-1]] - values[order[0]]
        distances[order[0]] = distances[order[-1]] = math.inf
        for k in range(1, front.size - 1):
            distances[order[k]] += ratio(values[order[k + 1]] - values[order[k - 1]], width)
    return distances


@DIVERSITIES.add(source="Segredo et al. 2016")
@kernel
def dcn(p: Settings, population: Population) -> None:
    """The distance to the closest neighbour."""
    for i in range(population.count):
        _set_objectives(population, i, closest(population, i, population.count, i))


@DIVERSITIES.add(source="Segredo et al. 2016")
@kernel
def adi(p: Settings, population: Population) -> None:
    """The average distance to all individuals."""
    for i in range(population.count):
        total = 0.0
        for j in range(population.count):
            total += apart(population, i, j)
        _set_objectives(population, i, total / population.count)


@kernel
def _set_objectives(population: Population, i: int, diversity: float) -> None:
    # A difference of huge integers keeps the digits that a float of either would lose.
    origin = 0 if population.unit == NO_UNIT else population.costs[0]
    population.objectives[i, 0] = difference(population.unit, population.costs[i], origin)
    population.objectives[i, 1] = -diversity


class _Own(Struct):
    fill: Objectives


@kernel
def _own_objectives(own: _Own, population: Population) -> None:
    for i in range(population.count):
        own.fill(genes_of(population, i), population.objectives[i])


@kernel
def _no_objectives(state: Stateless, population: Population) -> None:
    pass


def appraisal_for(problem: DiscreteProblem, config: Config) -> Stage:
    """What fills in `population.objectives`."""
    if isinstance(problem, MultiObjectiveProblem):
        return bind(_own_objectives, _Own(fill=problem.scaled_objectives()))
    if DIVERSITIES.name in config:
        return DIVERSITIES.chosen(config).bind(config)
    return bind(_no_objectives, Stateless())
