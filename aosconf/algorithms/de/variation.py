"""Mutation and binomial crossover."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from aosconf.algorithms.de.population import Population
from aosconf.algorithms.de.strategies import ARCHIVED, BEST, FORMULAS, PBEST, R1, ROLES, X
from aosconf.core.arrays import FloatMatrix, Floats, IntMatrix
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, fill_below, fill_bits
from aosconf.core.sorting import argpartition
from aosconf.core.struct import Struct


class Variation(Struct):
    top: float  # the share of the population from which pbest comes; 0 if no strategy needs it
    others: int  # how many of r1 to r5 the strategies need
    rows: IntMatrix  # for each role, its row in the population for each offspring
    noise: Annotated[NDArray[np.uint64], 1]
    chances: Annotated[NDArray[np.uint16], 1]  # the same memory; a kernel's `view` compiles slowly


def new_variation(capacity: int, dimension: int, top: float, others: int) -> Variation:
    noise = np.zeros((capacity * dimension + 3) // 4, np.uint64)
    return Variation(
        top=top,
        others=others,
        rows=np.zeros((len(ROLES), capacity), np.int64),
        noise=noise,
        chances=noise.view(np.uint16),
    )


@kernel
def draw_rows(variation: Variation, population: Population, count: int, rng: Rng) -> None:
    """Draw who plays each role for `count` offspring, whose parents are in `rows[X]`."""
    _draw_leaders(variation, population, count, rng)
    _draw_others(variation, population, count, rng)
    rows, size = variation.rows, population.size
    parent, first, archived = rows[X, :count], rows[R1], rows[ARCHIVED]
    fill_below(rng, size + population.archived - 2, archived[:count])
    for i in range(count):
        row = archived[i]
        row += row >= min(parent[i], first[i])  # step over the parent and r1
        row += row >= max(parent[i], first[i])
        archived[i] = row if row < size else row - size + population.costs.size


@kernel
def _draw_leaders(variation: Variation, population: Population, count: int, rng: Rng) -> None:
    costs, order = population.costs[: population.size], population.order[: population.size]
    leaders = max(1, int(variation.top * costs.size))
    argpartition(costs, order, leaders - 1)
    best = order[0]
    for member in order[:leaders]:
        best = member if costs[member] < costs[best] else best
    bests, pbests = variation.rows[BEST, :count], variation.rows[PBEST, :count]
    fill_below(rng, leaders, pbests)
    for i in range(count):
        bests[i], pbests[i] = best, order[pbests[i]]


@kernel
def _draw_others(variation: Variation, population: Population, count: int, rng: Rng) -> None:
    """Draw r1, r2, ... with no retries: each is first a position among the members still left.

    Working back from the last, each draw steps over every one before it, and then over the parent.
    All these loops run across the offspring, so they vectorise.
    """
    rows = variation.rows
    for k in range(variation.others):
        fill_below(rng, population.size - 1 - k, rows[R1 + k, :count])
    for k in range(variation.others - 2, -2, -1):
        earlier = rows[R1 + k if k >= 0 else X]
        for later in range(R1 + k + 1, R1 + variation.others):
            drawn = rows[later]
            for i in range(count):
                drawn[i] += drawn[i] >= earlier[i]


@kernel
def breed(
    variation: Variation,
    points: FloatMatrix,
    strategy: Floats,
    f: Floats,
    cr: Floats,
    trials: FloatMatrix,
    rng: Rng,
) -> None:
    """Fill `trials`. Each coordinate is the mutant's with probability CR, and one always is."""
    count, dimension = trials.shape
    rows, chances = variation.rows, variation.chances
    fill_bits(rng, variation.noise[: (trials.size + 3) // 4])
    for i in range(count):
        role = FORMULAS[int(strategy[i])]
        x, base = points[rows[X, i]], points[rows[role[0], i]]
        a, b = points[rows[role[1], i]], points[rows[role[2], i]]
        c, d = points[rows[role[3], i]], points[rows[role[4], i]]
        e, g = points[rows[role[5], i]], points[rows[role[6], i]]
        trial, chance = trials[i], chances[i * dimension :]
        scale, rate, forced = f[i], int(cr[i] * 2**16), below(rng, dimension)
        for j in range(dimension):
            mutant = base[j] + scale * ((a[j] - b[j]) + (c[j] - d[j]) + (e[j] - g[j]))
            trial[j] = mutant if (chance[j] < rate) | (j == forced) else x[j]
