"""The travelling salesman, as the ALNS library takes a problem: a state, and its operators."""

import functools
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.random import Generator

REMOVED = 6  # cities, by each destroy operator

Distances = list[list[float]]


@dataclass
class Tour:
    distance: Distances
    cities: list[int]
    missing: list[int] = field(default_factory=list)

    @functools.cached_property
    def length(self) -> float:
        return sum(self.distance[a][b] for a, b in pairwise([*self.cities, self.cities[0]]))

    def objective(self) -> float:
        return self.length


def random_tour(instance: str, rng: Generator) -> Tour:
    """The instance `60-3` is the third set of 60 random points in the unit square."""
    size, number = map(int, instance.split("-"))
    points = np.random.default_rng([size, number]).random((size, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    return Tour(distance.tolist(), rng.permutation(size).tolist())


def scattered(tour: Tour, rng: Generator) -> Tour:
    """Remove random cities."""
    return _without(tour, rng.permutation(len(tour.cities))[:REMOVED].tolist())


def segment(tour: Tour, rng: Generator) -> Tour:
    """Remove cities that follow one another."""
    first = int(rng.integers(len(tour.cities)))
    return _without(tour, [tour.cities[first - i] for i in range(REMOVED)])


def nearby(tour: Tour, rng: Generator) -> Tour:
    """Remove a random city and those nearest to it."""
    centre = tour.distance[rng.integers(len(tour.cities))]
    return _without(tour, sorted(tour.cities, key=centre.__getitem__)[:REMOVED])


def worst(tour: Tour, rng: Generator) -> Tour:
    """Remove a random half of the cities that cause the longest detours."""
    d, cities = tour.distance, tour.cities
    triples = zip([cities[-1], *cities[:-1]], cities, [*cities[1:], cities[0]], strict=True)
    ranked = sorted((d[a][c] - d[a][b] - d[b][c], b) for a, b, c in triples)
    return _without(tour, [ranked[i][1] for i in rng.permutation(2 * REMOVED)[:REMOVED]])


def greedy(tour: Tour, rng: Generator) -> Tour:
    """Insert the missing cities in random order, each where it costs least."""
    return _with(tour, rng.permutation(tour.missing).tolist())


def farthest(tour: Tour, rng: Generator) -> Tour:
    """The same, beginning with the city that is farthest from the tour."""
    gaps = {city: min(map(tour.distance[city].__getitem__, tour.cities)) for city in tour.missing}
    return _with(tour, sorted(gaps, key=gaps.__getitem__, reverse=True))


def shaken(tour: Tour, rng: Generator) -> Tour:
    """Put one missing city in a random place, and the others where they cost least."""
    first, *others = rng.permutation(tour.missing).tolist()
    cities = tour.cities.copy()
    cities.insert(rng.integers(len(cities)), first)
    return _with(Tour(tour.distance, cities), others)


DESTROY = [scattered, segment, nearby, worst]
REPAIR = [greedy, farthest, shaken]


def _without(tour: Tour, removed: list[int]) -> Tour:
    return Tour(tour.distance, [city for city in tour.cities if city not in removed], removed)


def _with(tour: Tour, added: list[int]) -> Tour:
    d, cities = tour.distance, tour.cities.copy()
    for city in added:
        to = d[city]
        detours = [to[a] + to[b] - d[a][b] for a, b in pairwise([cities[-1], *cities])]
        cities.insert(detours.index(min(detours)), city)
    return Tour(d, cities)
