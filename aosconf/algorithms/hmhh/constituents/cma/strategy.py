"""Samples a point for each member of the team, and gathers the batches to learn from."""

import math
from collections.abc import Callable

import numpy as np

from aosconf.algorithms.hmhh.constituents.cma.distribution import Distribution, adopt
from aosconf.algorithms.hmhh.constituents.cma.rates import Rates, new_rates
from aosconf.algorithms.hmhh.constituents.cma.update import Batch, new_batch, update
from aosconf.algorithms.hmhh.constituents.cma.ziggurat import fill_normal
from aosconf.algorithms.hmhh.team import Team, entity_of, fittest
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.struct import Struct, bind


class Strategy(Struct):
    team: Team
    distribution: Distribution
    rates: Rates
    batch: Batch
    update: Callable[[Rates, Batch], None]
    smallest_batch: int  # a small team gathers it over several iterations
    sampled: FloatMatrix  # each member's point before any repair
    y: Floats
    z: Floats
    has_begun: bool = False
    best_known: float = math.inf


def new_strategy(team: Team, distribution: Distribution, config: Config) -> Strategy:
    capacity, dimension = team.trials.shape
    smallest_batch = min(4 + int(3 * math.log(dimension)), capacity)
    return Strategy(
        team=team,
        distribution=distribution,
        rates=new_rates(config, smallest_batch + capacity),
        batch=new_batch(smallest_batch + capacity, dimension),
        update=bind(update, distribution),
        smallest_batch=smallest_batch,
        sampled=np.zeros((capacity, dimension)),
        y=np.zeros(dimension),
        z=np.zeros(dimension),
    )


@kernel
def breed(cma: Strategy) -> None:
    team, d, batch, sampled = cma.team, cma.distribution, cma.batch, cma.sampled
    if not cma.has_begun:
        best = fittest(team.pool)
        copy_row(team.pool.points[best], d.mean)
        cma.has_begun, cma.best_known = True, team.pool.costs[best]
    start, stop = batch.size, batch.size + team.generation.size
    for i in range(d.mean.size):
        fill_normal(team.generation.rng, batch.z[i][start:stop])
        y = batch.y[i][start:stop]
        _combine(d.factor[i][: i + 1], batch.z, start, y)
        mean, scale = d.mean[i], d.sigma * d.widths[i]
        for k in range(y.size):
            sampled[k, i] = mean + scale * y[k]
    for member in range(team.generation.size):
        copy_row(sampled[member], team.trials[entity_of(team, member)])


@kernel
def _combine(a: Floats, z: FloatMatrix, start: int, y: Floats) -> None:
    """y = Σ a[j] · z[j, start:]. Four rows at a time spare three of four passes over y."""
    fill(y, 0.0)
    odd = a.size % 4
    for j in range(odd):
        a0, z0 = a[j], z[j][start:]
        for k in range(y.size):
            y[k] += a0 * z0[k]
    for j in range(odd, a.size, 4):
        a0, a1, a2, a3 = a[j], a[j + 1], a[j + 2], a[j + 3]
        z0, z1, z2, z3 = z[j][start:], z[j + 1][start:], z[j + 2][start:], z[j + 3][start:]
        for k in range(y.size):
            y[k] = y[k] + a0 * z0[k] + a1 * z1[k] + a2 * z2[k] + a3 * z3[k]


@kernel
def learn(cma: Strategy) -> None:
    team, batch = cma.team, cma.batch
    best = fittest(team.pool)
    is_news = team.pool.costs[best] < cma.best_known
    for member in range(team.generation.size):
        trial, sampled = team.trials[entity_of(team, member)], cma.sampled[member]
        is_repaired = False
        for j in range(trial.size):
            is_repaired |= trial[j] != sampled[j]
        _add(cma, trial, team.generation.offspring[member], is_repaired)
    if is_news:
        _add(cma, team.pool.points[best], team.pool.costs[best], True)
    if batch.size >= cma.smallest_batch:
        cma.update(cma.rates, batch)


@kernel
def _add(cma: Strategy, point: Floats, cost: float, is_foreign: bool) -> None:
    """Add a point to the batch. The steps of one that is not foreign are there already."""
    batch, k = cma.batch, cma.batch.size
    if is_foreign:
        adopt(cma.distribution, point, cma.y, cma.z)
        for i in range(point.size):
            batch.y[i, k], batch.z[i, k] = cma.y[i], cma.z[i]
    batch.costs[k], batch.is_foreign[k], batch.size = cost, is_foreign, k + 1
    cma.best_known = min(cma.best_known, cost)
