import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.algorithms.discrete.replacement.nsga2 import DIVERSITIES
from aosconf.algorithms.discrete.spread import entropy, inertia
from tests.algorithms.discrete.support import population_of, random_case, survivors

seeds = st.integers(0, 10**6)
SAME = np.zeros((6, 4), int)


def test_plus_keeps_the_best_even_where_floats_cannot_tell_them_apart():
    costs = [2**58 + k for k in (5, 1, 4, 3, 0, 2)]
    assert survivors("plus", population_of(SAME, costs, 3)) == [4, 1, 5]


def test_gen_elit_keeps_the_offspring_and_the_best_member():
    assert set(survivors("gen_elit", population_of(SAME, [2, 1, 3, 7, 9, 8], 3))) == {1, 3, 5}


def test_gen_elit_fills_a_short_generation_with_the_best_members():
    assert set(survivors("gen_elit", population_of(SAME[:4], [2, 3, 1, 9], 3))) == {0, 2, 3}


def test_rw_replaces_the_worst_only_with_a_better_one():
    assert survivors("rw", population_of(SAME, [2, 8, 5, 4, 6, 5], 3)) == [0, 3, 2]


def test_saw_tooth_shrinks_linearly_and_then_refills():
    sizes = []
    for generation in range(7):
        population = population_of(np.zeros((20, 4), int), range(20), 10)
        population.generations = generation
        survivors("saw_tooth", population, amplitude=0.4, period=5)
        sizes.append((population.wanted, population.count))
    assert sizes == [(14, 10), (12, 20), (10, 20), (8, 20), (6, 20), (14, 10), (12, 20)]


def crowded(costs, seed=0):
    """One offspring, which is nearer to the second of its two parents."""
    population = population_of([[0, 0, 0, 0], [1, 1, 1, 1], [1, 1, 1, 0]], costs, 2, seed)
    population.parents[2] = 0, 1
    population.initial_entropy = 2 * entropy(population)
    return population


def test_detcr_sets_an_offspring_against_its_nearer_parent():
    assert survivors("detcr", crowded([9, 5, 4])) == [0, 2]
    assert survivors("detcr", crowded([9, 5, 6])) == [0, 1]


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("scheme", "costs", "values", "chance"),
    [
        ("pobcr", [40, 10, 30], {}, (1 / 30) / (1 / 30 + 1 / 10)),
        ("pobcr", [40, 30, 10], {}, (1 / 10) / (1 / 30 + 1 / 10)),
        ("pobcr", [-1, -30, -10], {}, 10 / (10 + 30)),
        ("spobcr", [1040, 1010, 1030], {}, 10 / (10 + 30)),
        ("agcr", [40, 10, 20], {"phi": 0.8}, (0.4 / 20) / (0.4 / 20 + 1 / 10)),
    ],
)
def test_probabilistic_crowding_lets_the_offspring_win_by_its_fitness(
    scheme, costs, values, chance
):
    population, wins, trials = crowded(costs), 0, 3000
    for _ in range(trials):
        population.rows[:3], population.costs[:3] = range(3), costs
        wins += survivors(scheme, population, **values) == [0, 2]
    assert wins / trials == pytest.approx(chance, abs=0.025)


def test_rts_meets_the_nearest_of_its_window():
    def outcomes(costs, window):
        return {tuple(survivors("rts", crowded(costs, s), window=window)) for s in range(20)}

    assert outcomes([9, 5, 4], 50) == {(0, 2)}
    assert outcomes([9, 5, 6], 50) == {(0, 1)}
    assert outcomes([9, 5, 4], 1) == {(0, 2), (2, 1)}


@pytest.mark.parametrize(("winners", "expected"), [(1, [0, 3, 1]), (2, [0, 1, 3]), (3, [0, 1, 2])])
def test_clr_keeps_the_winners_of_each_niche(winners, expected):
    genes = [[0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0], [1, 1, 1, 1], [1, 1, 1, 0], [0, 1, 0, 0]]
    population = population_of(genes, range(6), 3)
    assert survivors("clr", population, radius=0.5, winners=winners) == expected


@given(seeds)
def test_cd_rw_equals_its_rule_worked_from_scratch(seed):
    genes, costs, distance = random_case(seed)
    members = list(range(6))

    def contribution(i, without):
        return min(distance[i, j] for j in members if j != without)

    for child in range(6, 12):
        if worse := [i for i in members if costs[i] > costs[child]]:
            rival = min(worse, key=lambda i: contribution(i, i))
            if contribution(child, rival) <= contribution(rival, rival):
                rival = max(members, key=costs.__getitem__)
            members[members.index(rival)] = child
    assert survivors("cd_rw", population_of(genes, costs, 6)) == members


@given(seeds, st.integers(1, 4), st.integers(1, 8))
def test_hgsadc_equals_its_rule_worked_from_scratch(seed, elite, close):
    genes, costs, distance = random_case(seed)
    found = survivors("hgsadc", population_of(genes, costs, 6), elite=elite, close=close)
    left = np.argsort(costs).tolist()
    while len(left) > 6:
        spread = [np.mean(sorted(distance[i, j] for j in left if j != i)[:close]) for i in left]
        ranks = np.array([sum(other > own for other in spread) for own in spread])
        scores = np.arange(len(left)) + (1 - elite / len(left)) * ranks
        del left[np.flatnonzero(scores > scores.max() - 1e-9)[-1]]
    assert found == left


@given(seeds)
def test_nsga2_ranks_as_moocore_does(seed):
    points = np.random.default_rng(seed).integers(4, size=(16, 3)).astype(float)
    population = population_of(np.zeros((16, 4), int), [0] * 16, 8, objectives=3)
    population.objectives[:] = points
    ranks = moocore.pareto_rank(points)
    ranks = ranks - ranks.min()
    kept = survivors("nsga2", population)
    assert ranks[kept].tolist() == sorted(ranks)[:8]
    assert population.standings[:8].astype(int).tolist() == ranks[kept].tolist()


def test_nsga2_cuts_a_front_by_crowding_distance():
    population = population_of(SAME, [0] * 6, 3)
    population.objectives[:] = [(x, 10 - x) for x in (1, 0, 6, 2, 10, 3)]
    assert set(survivors("nsga2", population)) == {1, 4, 2}


@pytest.mark.parametrize("name", DIVERSITIES.names)
def test_diversity_objectives_are_maximised_beside_the_cost(name):
    genes, costs, distance = random_case(1)
    population = population_of(genes, costs, 6)
    DIVERSITIES[name].bind({})(population)
    expected = np.sort(distance)[:, 1] if name == "dcn" else distance.mean(axis=1)
    assert population.objectives == pytest.approx(np.column_stack([costs - costs[0], -expected]))


def test_entropy_and_inertia_by_hand():
    genes = [[0, 0, 0, 0], [0, 1, 0, 0], [0, 2, 1, 0], [0, 3, 1, 0]]
    population = population_of(genes, [0] * 4, 4)
    assert entropy(population) == pytest.approx((0 + 1 + 0.5 + 0) / 4)
    assert inertia(population) == pytest.approx(0 + 5 + 1 + 0)
