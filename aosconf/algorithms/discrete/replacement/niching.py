"""The schemes that weigh a candidate's cost against its distance to the others."""

import math

import numpy as np

from aosconf.algorithms.discrete.population import (
    Population,
    apart,
    closest,
    exchange,
    sort_by,
    sort_by_cost,
    worst_of,
)
from aosconf.algorithms.discrete.replacement.family import REPLACEMENTS
from aosconf.core.arrays import Floats
from aosconf.core.components import Settings
from aosconf.core.floats import total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.sorting import argsort

RADIUS = Real(
    "clr.radius", 0.2, "σ, as a share of the largest distance.", valid=(0, 1), tune=(0.02, 0.8)
)
WINNERS = Integer("clr.winners", 1, "W: the winners in a niche.", valid=(1, 1000), tune=(1, 5))
ELITE = Integer(
    "hgsadc.elite", 8, "N_elite: the best that are safe.", valid=(1, 1000), tune=(1, 16)
)
CLOSE = Integer(
    "hgsadc.close", 3, "N_close: the neighbours that count.", valid=(1, 100), tune=(1, 8)
)


@REPLACEMENTS.add(RADIUS, WINNERS, source="Pétrowski 1996")
@kernel
def clr(p: Settings, population: Population) -> None:
    """Clearing: the best W within σ of a niche's best come first, and then the rest by cost."""
    count, radius = population.count, p.radius * population.distance.largest
    sort_by_cost(population, count)
    places = np.empty(count)  # one that is cleared goes back by `count`
    for i in range(count):
        places[i] = i
    for i in range(count):
        if places[i] >= count:
            continue
        winners = 1
        for j in range(i + 1, count):
            if places[j] < count and apart(population, i, j) < radius:
                winners += 1
                places[j] += count * (winners > p.winners)
    sort_by(population, places)


@REPLACEMENTS.add(source="Lozano, Herrera and Cano 2008")
@kernel
def cd_rw(p: Settings, population: Population) -> None:
    """An offspring replaces a member that is worse and nearer to the others; or else as in rw."""
    size, costs = population.size, population.costs
    dcn = np.empty(size)
    for i in range(size):
        dcn[i] = closest(population, i, size, i)
    for child in range(size, population.count):
        rival = -1
        for i in range(size):
            if costs[i] > costs[child] and (rival < 0 or dcn[i] < dcn[rival]):
                rival = i
        if rival < 0:
            continue
        if closest(population, child, size, rival) <= dcn[rival]:
            rival = worst_of(population, size)
        exchange(population, rival, child)
        for i in range(size):
            if i == rival or apart(population, i, child) == dcn[i]:  # its closest has left
                dcn[i] = closest(population, i, size, i)
            else:
                dcn[i] = min(dcn[i], apart(population, i, rival))


@REPLACEMENTS.add(ELITE, CLOSE, source="Vidal et al. 2013")
@kernel
def hgsadc(p: Settings, population: Population) -> None:
    """Drops, one by one, the worst by cost rank + (1 − N_elite / N) × diversity rank."""
    sort_by_cost(population, population.count)
    crowdedness, reach = np.empty(population.count), np.empty(population.count)
    order, nearest = np.empty(population.count, np.int64), np.empty(p.close)
    for count in range(population.count, population.wanted, -1):
        neighbours = nearest[: min(p.close, count - 1)]
        for i in range(count):
            # Only those that were close to the last one dropped have new neighbours.
            if count == population.count or apart(population, i, count) <= reach[i]:
                crowdedness[i] = -_mean_of_nearest(population, i, count, neighbours)
                reach[i] = neighbours[-1]
        argsort(crowdedness[:count], order[:count])
        worst = worst_score = rank = 0
        for k in range(count):
            rank = rank if crowdedness[order[k]] == crowdedness[order[rank]] else k
            score = count * order[k] + max(0, count - p.elite) * rank  # times N, to be exact
            if (score, order[k]) > (worst_score, worst):
                worst, worst_score = order[k], score
        for i in range(worst, count - 1):  # the others stay in the order of their costs
            exchange(population, i, i + 1)
            crowdedness[i], reach[i] = crowdedness[i + 1], reach[i + 1]


@kernel
def _mean_of_nearest(population: Population, i: int, among: int, nearest: Floats) -> float:
    """Fill `nearest` with the least distances from `i`, in order, and return their mean."""
    for k in range(nearest.size):
        nearest[k] = math.inf
    for j in range(among):
        distance = math.inf if j == i else apart(population, i, j)
        if distance < nearest[-1]:
            for k in range(nearest.size):
                nearest[k], distance = min(nearest[k], distance), max(nearest[k], distance)
    return total(nearest) / nearest.size
