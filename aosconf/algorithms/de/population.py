"""A population of points, with its archive of beaten parents."""

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, uniform
from aosconf.core.sorting import argpartition
from aosconf.core.struct import Struct


class Population(Struct):
    points: FloatMatrix  # the members; the archive follows from row `costs.size`
    costs: Floats
    order: Ints
    archive_factor: float
    size: int = 0
    archived: int = 0
    least_room: int = 0  # of the archive, however small the population


def new_population(
    capacity: int, dimension: int, archive_factor: float = 0, archive_room: int = 0
) -> Population:
    """`archive_room` is the most that `least_room` will be."""
    return Population(
        points=np.zeros((capacity + max(int(archive_factor * capacity), archive_room), dimension)),
        costs=np.zeros(capacity),
        order=np.zeros(capacity, np.int64),
        archive_factor=archive_factor,
    )


@kernel
def scatter(points: FloatMatrix, lower: Floats, upper: Floats, rng: Rng) -> None:
    """Fill `points` with uniform draws from a box."""
    for point in points:
        for j in range(point.size):
            point[j] = min(lower[j] + uniform(rng) * (upper[j] - lower[j]), upper[j])


@kernel
def admit(population: Population, points: FloatMatrix, costs: Floats) -> float:
    """Add new members. Returns the worst of their finite costs."""
    worst = -np.inf
    for i in range(costs.size):
        copy_row(points[i], population.points[population.size])
        population.costs[population.size] = costs[i]
        population.size += 1
        worst = max(worst, costs[i]) if costs[i] < np.inf else worst
    return worst


@kernel
def archive(population: Population, member: int, rng: Rng) -> None:
    """Keep a member that is about to be replaced. When the archive is full, a random one leaves."""
    limit = _archive_limit(population)
    if population.archived < limit:
        slot = population.archived
        population.archived += 1
    elif limit:
        slot = below(rng, limit)
    else:
        return
    copy_row(population.points[member], population.points[population.costs.size + slot])


@kernel
def _archive_limit(population: Population) -> int:
    return max(int(population.archive_factor * population.size), population.least_room)


@kernel
def shrink(population: Population, size: int, rng: Rng) -> None:
    """Drop the worst members down to `size`, and random ones of the archive in proportion."""
    points, costs, order = population.points, population.costs, population.order[: population.size]
    argpartition(costs[: order.size], order, size)
    dropped = size
    for survivor in order[:size]:
        if survivor >= size:
            while order[dropped] >= size:
                dropped += 1
            copy_row(points[survivor], points[order[dropped]])
            costs[order[dropped]] = costs[survivor]
            dropped += 1
    population.size = size
    while population.archived > _archive_limit(population):
        gone = below(rng, population.archived)
        population.archived -= 1
        copy_row(points[costs.size + population.archived], points[costs.size + gone])


@kernel
def inertia(population: Population) -> float:
    """The sum of the members' squared distances to their centroid."""
    points, size = population.points, population.size
    moment = 0.0
    for j in range(points.shape[1]):
        first = second = 0.0
        for i in range(size):
            offset = points[i, j] - points[0, j]
            first += offset
            second += offset * offset
        moment += second - first * first / max(size, 1)
    return max(0.0, moment)
