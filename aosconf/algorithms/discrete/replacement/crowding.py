"""Crowding: an offspring competes with a member that resembles it."""

import numpy as np

from aosconf.algorithms.discrete.costs import difference
from aosconf.algorithms.discrete.population import Population, apart, exchange, worst_finite_cost
from aosconf.algorithms.discrete.replacement.family import REPLACEMENTS
from aosconf.algorithms.discrete.spread import entropy
from aosconf.core.components import Settings
from aosconf.core.floats import ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.rng import below, uniform

PHI = Real(
    "agcr.phi", 0.25, "φ: the first scale of the loser's fitness.", valid=(0, 10), tune=(0, 1)
)
WINDOW = Integer(
    "rts.window", 10, "CF: the members drawn.", valid=(1, 1000), tune=(2, 50), log=True
)


@REPLACEMENTS.add(source="Mahfoud 1992")
@kernel
def detcr(p: Settings, population: Population) -> None:
    """Deterministic crowding: the better of an offspring and its nearer parent survives."""
    _crowd(population, 0.0, 0)


@REPLACEMENTS.add(source="Mengshoel and Goldberg 1999")
@kernel
def pobcr(p: Settings, population: Population) -> None:
    """Probabilistic crowding: each of the two survives in proportion to its fitness."""
    _crowd(population, 1.0, 0)


@REPLACEMENTS.add(source="Ballester and Carter 2004")
@kernel
def spobcr(p: Settings, population: Population) -> None:
    """Probabilistic crowding, with fitness scaled to the range of the costs."""
    _crowd(population, 1.0, worst_finite_cost(population, population.count))


@REPLACEMENTS.add(PHI, source="Mengshoel, Galán and de Dios 2014")
@kernel
def agcr(p: Settings, population: Population) -> None:
    """Probabilistic crowding, with the loser's fitness times φ and the share of entropy left."""
    _crowd(population, p.phi * ratio(entropy(population), population.initial_entropy), 0)


@REPLACEMENTS.add(WINDOW, source="Harik 1995")
@kernel
def rts(p: Settings, population: Population) -> None:
    """Restricted tournament: an offspring replaces the nearest of CF random members, if better."""
    for child in range(population.size, population.count):
        rival = below(population.rng, population.size)
        for _ in range(p.window - 1):
            other = below(population.rng, population.size)
            if apart(population, child, other) < apart(population, child, rival):
                rival = other
        if population.costs[child] < population.costs[rival]:
            exchange(population, rival, child)


@kernel
def _crowd(population: Population, scale: float, origin: int) -> None:
    """Each offspring contends for the place of its nearer parent, with whoever now holds it."""
    costs, places = population.costs, np.empty(population.count, np.int64)
    for child in range(population.size, population.count):
        a, b = population.parents[child, 0], population.parents[child, 1]
        places[child] = a if apart(population, child, a) <= apart(population, child, b) else b
    for child in range(population.size, population.count):
        place = places[child]
        odds = scale * _fitness_ratio(
            difference(population.unit, costs[child], origin),
            difference(population.unit, costs[place], origin),
        )
        is_upset = uniform(population.rng) < odds / (1 + odds)
        if (costs[child] <= costs[place]) != is_upset:
            exchange(population, place, child)


@kernel
def _fitness_ratio(a: float, b: float) -> float:
    """The lesser fitness over the greater: that of a cost c is 1/c above 0, and −c below."""
    if (a < 0) != (b < 0):
        return 0.0
    return ratio(min(abs(a), abs(b)), max(abs(a), abs(b)))
