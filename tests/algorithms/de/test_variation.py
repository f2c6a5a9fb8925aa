import numpy as np
import pytest
from scipy import stats

from aosconf.algorithms.de.bounds import BOUNDS
from aosconf.algorithms.de.population import archive, inertia, new_population, shrink
from aosconf.algorithms.de.strategies import ARCHIVED, BEST, PBEST, R1, STRATEGIES, X
from aosconf.algorithms.de.variation import breed, draw_rows, new_variation
from aosconf.core.rng import seeded

# x, best, pbest, a, r1 to r5
POINTS = np.array([[1.0], [2], [4], [8], [16], [32], [64], [128], [256]])


@pytest.mark.parametrize(
    ("strategy", "mutant"),
    [
        ("rand/1", 0),
        ("rand/2", -64),
        ("rand-to-best/2", -71),
        ("current-to-rand/1", -7.5),
        ("current-to-pbest/1", -5.5),
        ("current-to-pbest/1-archive", 6.5),
        ("best/1", -6),
        ("best/2", -38),
        ("current-to-best/1", -6.5),
    ],
)
def test_mutants_worked_by_hand(strategy, mutant):
    variation, trial = new_variation(1, 1, 0, 5), np.zeros((1, 1))
    variation.rows[:, 0] = range(9)
    code = np.array([float(STRATEGIES.names.index(strategy))])
    breed(variation, POINTS, code, np.array([0.5]), np.zeros(1), trial, seeded(1))
    assert trial[0, 0] == mutant


@pytest.mark.compiled
@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_crossover_takes_one_coordinate_and_each_other_at_its_rate(rate):
    count, variation, trials = 4000, new_variation(4000, 11, 0, 5), np.zeros((4000, 11))
    variation.rows[1:] = 1
    points, ones = np.repeat([[0.0], [1.0]], 11, axis=1), np.ones(count)
    breed(variation, points, 0 * ones, ones, rate * ones, trials, seeded(1))
    assert trials.sum(axis=1).min() >= 1
    assert trials.mean(axis=0) == pytest.approx([(1 + 10 * rate) / 11] * 11, abs=0.025)


def population_of(costs, capacity=None, archive_factor=0):
    population = new_population(capacity or len(costs), 1, archive_factor)
    population.size = len(costs)
    population.costs[: len(costs)] = population.points[: len(costs), 0] = costs
    return population


@pytest.mark.compiled
def test_roles_are_distinct_and_uniform():
    population = population_of([5, 3, 9, 1, 7, 2], capacity=8, archive_factor=1)
    population.archived = 2
    variation = new_variation(30_000, 1, 0.55, 5)
    variation.rows[X] = 2
    draw_rows(variation, population, 30_000, seeded(1))
    rows = variation.rows
    assert np.all(np.sort(rows[R1:], axis=0).T == [0, 1, 3, 4, 5])
    orders = np.unique(rows[R1:], axis=1, return_counts=True)[1]
    assert len(orders) == 120 and stats.chisquare(orders).pvalue > 0.01
    assert (set(rows[BEST]), set(rows[PBEST])) == ({3}, {3, 5, 1})
    archived, counts = np.unique(rows[ARCHIVED, rows[R1] == 4], return_counts=True)
    assert archived.tolist() == [0, 1, 3, 5, 8, 9]
    assert stats.chisquare(counts).pvalue > 0.01


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("none", [-2, 3, 13, 45]),
        ("clip", [0, 3, 10, 10]),
        ("midpoint", [2, 3, 7, 7]),
        ("reflect", [2, 3, 7, 0]),
    ],
)
def test_bound_handling(name, expected):
    trials = np.array([[-2.0, 3, 13, 45]])
    BOUNDS[name].bind({})(trials, np.full((1, 4), 4.0), np.zeros(4), np.full(4, 10.0))
    assert trials[0].tolist() == expected


def test_a_full_archive_loses_a_random_member():
    kept = set()
    for seed in range(20):
        population, rng = population_of([1, 2, 3, 4], archive_factor=0.5), seeded(seed)
        for member in range(3):
            archive(population, member, rng)
        kept.add(tuple(population.points[4:, 0]))
    assert kept == {(3, 2), (1, 3)}


def test_shrinking_drops_the_worst_and_trims_the_archive():
    population = population_of([9, 3, 8, 1, 7, 2], archive_factor=1)
    population.points[6:, 0], population.archived = range(10, 16), 6
    shrink(population, 3, seeded(1))
    assert sorted(population.costs[:3]) == [1, 2, 3]
    assert population.points[:3, 0].tolist() == population.costs[:3].tolist()
    assert population.archived == len(set(population.points[6:9, 0]) & set(range(10, 16))) == 3


def test_inertia():
    assert inertia(population_of([1, 2, 6])) == 4 + 1 + 9
