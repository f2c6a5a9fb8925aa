import copy
import math

import cma
import numpy as np
import pytest
from scipy import stats

import aosconf
from aosconf.algorithms.hmhh.constituents.cma import build
from aosconf.algorithms.hmhh.constituents.cma.distribution import (
    adopt,
    cholesky,
    new_distribution,
    refresh,
)
from aosconf.algorithms.hmhh.constituents.cma.rates import fit, new_rates
from aosconf.algorithms.hmhh.constituents.cma.update import new_batch, update
from aosconf.algorithms.hmhh.constituents.cma.ziggurat import fill_normal
from aosconf.algorithms.hmhh.team import enlist, new_team
from aosconf.core.rng import seeded
from tests.algorithms.hmhh.helpers import HMHH, population_of

DEFAULTS = HMHH.schema.resolve()


@pytest.mark.compiled
def test_the_ziggurat_is_normal_out_to_its_tails():
    numbers = np.empty(2_000_000)
    fill_normal(seeded(1), numbers)
    edges = np.array([-np.inf, *np.linspace(-4.2, 4.2, 85), np.inf])
    expected = np.diff(stats.norm.cdf(edges)) * numbers.size
    assert stats.chisquare(np.histogram(numbers, edges)[0], expected).pvalue > 0.01


@pytest.mark.parametrize(("size", "n"), [(10, 10), (13, 20), (100, 10)])
def test_the_weights_and_rates_are_those_of_the_cma_package(size, n):
    rates = new_rates(DEFAULTS, size)
    fit(rates, size, n)
    theirs = cma.CMAEvolutionStrategy([0] * n, 1, {"popsize": size, "verbose": -9}).sp
    assert rates.weights == pytest.approx(np.array(theirs.weights), rel=0.02, abs=1e-12)
    found = rates.mu_eff, rates.c_1, rates.c_mu, rates.c_c
    assert found == pytest.approx((theirs.weights.mueff, theirs.c1, theirs.cmu, theirs.cc))


def test_the_factor_is_numpys_and_a_degenerate_matrix_starts_afresh():
    root = np.random.default_rng(1).normal(size=(7, 7))
    factor = np.zeros((7, 7))
    assert cholesky(root @ root.T, factor)
    assert factor == pytest.approx(np.linalg.cholesky(root @ root.T))
    d = new_distribution(np.ones(2), 0.1)
    d.covariance[:] = [[4, 0], [4, 4]]
    refresh(d)
    assert (d.sigma, d.factor.tolist()) == (0.2, [[1, 0], [0, 1]])


@pytest.mark.parametrize(("x", "length"), [(0.6, 1.5), (60, math.sqrt(2) + 1)])
def test_only_a_far_point_is_clipped_to_a_likely_mahalanobis_length(x, length):
    d, y, z = new_distribution(np.array([2.0, 2.0]), 0.1), np.zeros(2), np.zeros(2)
    d.factor[:] = [[2, 0], [1, 3]]
    adopt(d, np.array([x, x / 2]), y, z)
    assert (*z, *y) == pytest.approx((length, 0, 2 * length, length))


def test_an_update_agrees_with_the_equations_in_matrix_form():
    n, size = 3, 8
    d, r, batch = new_distribution(np.ones(n), 0.1), new_rates(DEFAULTS, size), new_batch(size, n)
    y = np.random.default_rng(2).normal(size=(n, size))
    batch.y[:], batch.z[:], batch.costs[:], batch.size = y, y, range(size), size
    batch.is_foreign[-1] = True
    update(d, r, batch)
    w = np.append(r.weights[:-1], 0)
    step = y @ w.clip(0)
    p_sigma, p_c = (math.sqrt(c * (2 - c) * r.mu_eff) * step for c in (r.c_sigma, r.c_c))
    length = np.linalg.norm(p_sigma) / stats.chi(n).mean()
    sigma = 0.1 * math.exp(r.c_sigma / r.d_sigma * (length - 1))
    scaled = np.where(w < 0, w * n / (y**2).sum(axis=0), w)
    c = (1 - r.c_1 - r.c_mu * w.sum()) * np.eye(n)
    c += r.c_1 * np.outer(p_c, p_c) + r.c_mu * (y * scaled) @ y.T
    assert d.mean == pytest.approx(0.1 * step)
    assert d.sigma**2 * d.factor @ d.factor.T == pytest.approx(sigma**2 * c, rel=1e-3)


def small_team(members):
    pool = population_of(np.zeros((10, 2)), [5] * 10)
    team = new_team(pool, np.zeros((10, 2)), np.ones(2), seeded(1))
    enlist(team, 1, (np.arange(10) < members).astype(float))
    team.generation.offspring[:] = np.arange(10, 20)
    return build(team, DEFAULTS, None)


def test_a_small_team_gathers_its_batch_over_several_iterations():
    constituent, moved = small_team(2), []
    for _ in range(3):  # in two dimensions a batch has at least six points
        constituent.breed()
        constituent.learn()
        moved.append(constituent.breed.state.distribution.mean.any())
    assert moved == [False, False, True]


def test_the_mean_moves_towards_a_best_point_that_another_found():
    alone = small_team(8)
    alone.breed()
    told = copy.deepcopy(alone)
    told.team.pool.points[9], told.team.pool.costs[9] = (100, 0), 1
    for constituent in (alone, told):
        constituent.learn()
    shift = told.breed.state.distribution.mean - alone.breed.state.distribution.mean
    assert 0.1 < shift[0] < 0.5


@pytest.mark.compiled
@pytest.mark.parametrize(("function", "theirs"), [(1, 1510), (8, 5750), (10, 4120)])
def test_it_is_as_quick_as_the_cma_package(function, theirs):
    """Their medians are from benchmarks/hmhh_cma.py."""
    config = {"NP": 10, "bounds": "none"}
    spent = [
        aosconf.run(
            "hmhh", f"bbob_f{function}_i{i}_d10", preset="cma-es", config=config
        ).evaluations
        for i in range(101, 110)
    ]
    assert np.median(spent) < 1.3 * theirs
