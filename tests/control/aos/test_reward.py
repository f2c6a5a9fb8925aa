import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from aosconf.control.aos.controller import scale
from aosconf.control.aos.reward import REWARDS
from aosconf.control.aos.reward.family import memory_for
from tests.control.helpers import remember


def reward(name, operators, *generations, **parameters):
    config = {"reward": name, **parameters}
    memory = memory_for(config, operators)
    for applications in generations:
        remember(memory, *applications)
    rewards = np.full(operators, math.nan)
    REWARDS[name].bind(config)(memory, rewards)
    return rewards.tolist()


# Points (deviation, mean): (1, 2), (2, 6), (0, 3), and (0, 0) for a fourth operator.
SPREAD = [(0, 1), (0, 3), (1, 4), (1, 8), (2, 3)]


def test_pareto_dominance():
    assert reward("pareto_dominance", 4, SPREAD, fix_appl=5) == approx([1 / 5, 3 / 5, 1 / 5, 0])


def test_pareto_rank_favours_the_undominated():
    assert reward("pareto_rank", 4, SPREAD, fix_appl=5) == approx([4 / 5, 1, 4 / 5, 2 / 5])


def test_compass():
    cos = math.sqrt(3) / 2
    expected = [cos / 2 + 1 / 6 - 1 / 4, cos + 1 / 2 - 1 / 4, 0]
    assert reward("compass", 3, SPREAD, fix_appl=5, theta=30) == approx(expected)


@pytest.mark.parametrize(("scale_axes", "expected"), [(1, [0, 0.1414]), (0, [4.9497, 0])])
def test_compass_with_the_authors_scaled_axes_and_as_printed(scale_axes, expected):
    successes = [(0, 10), (0, 10), (1, 1), (1, 3)]  # the points (0, 10) and (1, 2)
    found = reward("compass", 2, successes, fix_appl=5, theta=45, scale_axes=scale_axes)
    assert found == approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("first_rank", "decay", "weights"),
    [(0, 1, [3, 2, 1]), (1, 1, [2, 1, 0]), (1, 0.5, [0.5 * 2, 0.25 * 1, 0]), (1, 0, [1, 0, 0])],
)
def test_ranks_from_0_as_in_the_authors_code_or_from_1_as_printed(first_rank, decay, weights):
    successes = [(0, 9), (1, 5), (2, 1)]
    found = reward("sum_of_ranks", 3, successes, window=3, decay=decay, first_rank=first_rank)
    assert found == approx(np.divide(weights, sum(weights)))


RANKED = [(0, 5), (1, 1), (1, 7), (0, 9)]  # ranks 0, 1, 0, 1 with weights 4, 1.5, 0.5, 0.125
TIED = [(0, 5), (1, 5), (0, 1)]  # with D = 1 and W = 3: weights 2.5, 2.5, 1


def test_area_under_the_curve():
    areas = [4 * 1.5 + 4.5 * 0.125, 1.5 * 0.5, 0]
    found = reward("area_under_curve", 3, RANKED, window=4, decay=0.5)
    assert found == approx([area / 7.3125 for area in areas])


def test_a_tied_group_goes_along_its_diagonal():
    found = reward("area_under_curve", 2, TIED, window=3, decay=1)
    assert found == approx([3.125 / 8.75, (3.125 + 2.5) / 8.75])


def test_the_sole_holder_of_the_window_gets_the_whole_area():
    assert reward("area_under_curve", 2, [(1, 4), (1, 2), (0, 0)], window=5, decay=0.5) == [0, 1]


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(1, 9)), min_size=1, max_size=20),
    st.sampled_from([0.05, 0.5, 1]),
)
def test_the_area_equals_a_sum_over_pairs_of_entries(entries, decay):
    entries = [(0, 3), (1, 5), *entries]
    values = np.array(sorted((value for _, value in entries), reverse=True))
    weights = decay ** np.arange(values.size) * (25 - np.arange(values.size))
    weight = {value: weights[values == value].mean() for value in values}
    areas = np.zeros(3)
    for (own, a), (other, b) in itertools.product(entries, repeat=2):
        areas[own] += (own != other) * weight[a] * weight[b] * (np.sign(a - b) + 1) / 2
    found = reward("area_under_curve", 3, entries, window=25, decay=decay)
    assert found == approx(areas / areas.sum())


def test_sum_of_ranks():
    assert reward("sum_of_ranks", 2, RANKED, window=4, decay=0.5) == approx([36 / 49, 13 / 49])
    assert reward("sum_of_ranks", 2, TIED, window=3, decay=1) == approx([3.5 / 6, 2.5 / 6])


def test_without_decay_only_the_best_rank_counts():
    assert reward("sum_of_ranks", 2, RANKED, window=4, decay=0) == [1, 0]


# Operator 0 has s, n, sum, max = 2, 4, 6, 4 and then 1, 1, 10, 10.
# Operator 1 has 1, 1, 3, 3 and then 1, 2, 1, 1.
FIRST = [(0, 2), (0, 4), (0, 0), (0, 0), (1, 3)]
SECOND = [(0, 10), (1, 1), (1, 0)]


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        (
            "success_rate",
            {"max_gen": 2, "success_power": 2, "frac": 0.5, "reward_epsilon": 0.25},
            [5.5 / 4 + 2 / 1 + 0.25, 2.5 / 1 + 2 / 2 + 0.25, 0.25],
        ),
        ("success_rate", {"max_gen": 1, "frac": 0, "reward_epsilon": 0}, [1, 1 / 2, 0]),
        ("immediate_success", {}, [1 / 3, 1 / 3, 0]),
        ("success_sum", {"max_gen": 2}, [16 / 5, 4 / 3, 0]),
        ("window_mean", {"window": 9, "omega": 0}, [16 / 3, 2, 0]),
        ("window_mean", {"window": 9, "omega": 1}, [1, 3 / 8, 0]),
        ("generation_means", {"max_gen": 2}, [6 / 4 + 10, 3 + 1 / 2, 0]),
        ("best_of_two_generations", {"scale": 0.5, "alpha": 0, "beta": 0}, [3, -1, 0]),
        ("best_of_two_generations", {"scale": 1, "alpha": 1, "beta": 0}, [6 / 4, -2 / 3, 0]),
        ("best_of_two_generations", {"scale": 1, "alpha": 1, "beta": 1}, [6 / 12, -2 / 3, 0]),
        ("best_sum", {"max_gen": 4, "rho": 2, "alpha": 0}, [116 / 4, 10 / 4, 0]),
        ("best_sum", {"max_gen": 2, "rho": 3, "alpha": 1}, [532 / 14, 14 / 14, 0]),
    ],
)
def test_rewards_of_two_generations(name, parameters, expected):
    assert reward(name, 3, FIRST, SECOND, **parameters) == approx(expected)


def test_a_zero_factor_of_the_denominator_counts_as_one():
    found = reward("best_of_two_generations", 1, [(0, 0)], [(0, 3)], alpha=1, beta=1)
    assert found == [3]


@pytest.mark.parametrize(
    ("rewards", "to_unit", "expected"),
    [
        ([2, 6, 3], True, [0, 1, 0.25]),
        ([4, 4, 4], True, [0, 0, 0]),
        ([2, 6, 3], False, [2, 6, 3]),
        ([-2, 6, 3], False, [0, 8, 5]),
        ([-math.inf, math.inf, 0], True, [0, 1, 0.5]),
    ],
)
def test_scaling(rewards, to_unit, expected):
    rewards = np.array(rewards, dtype=float)
    scale(rewards, to_unit)
    assert rewards.tolist() == expected
