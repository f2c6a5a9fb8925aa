import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import softmax

from aosconf.control.aos.estimates import Estimates
from aosconf.control.aos.policy import learn, new_policy
from aosconf.control.aos.probability import PROBABILITIES
from aosconf.control.aos.quality import QUALITIES
from aosconf.control.aos.selection import SELECTIONS
from aosconf.core.rng import seeded


def estimates():
    return Estimates(
        reward=np.array([3.0, 1.0]),
        previous_reward=np.array([0.0, 2.0]),
        successes=np.array([4.0, 0.0]),
        quality=np.array([0.2, 0.8]),
        probability=np.array([0.75, 0.25]),
    )


BOUND = math.sqrt(math.log(5))


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("weighted_sum", {"delta": 0.25}, [0.9, 0.85]),
        ("upper_confidence_bound", {"exploration": 2}, [3 + BOUND, 1 + 2 * BOUND]),
        ("identity", {}, [3, 1]),
        ("weighted_normalised_sum", {"delta": 0.25, "q_min": 0.4}, [0.3375, 0.7]),
        # P = [[3/5, 2/5], [2/3, 1/3]], so 0.7·x − 0.2·y = 3 and −x/3 + 5y/6 = 2.
        ("bellman", {"c1": 1, "c2": 0.5, "discount": 0.5}, [174 / 31, 144 / 31]),
    ],
)
def test_qualities_worked_by_hand(name, parameters, expected):
    e = estimates()
    QUALITIES[name].bind(parameters)(e, seeded(1))
    assert e.quality == approx(expected)


@given(st.integers(2, 12), st.floats(0, 0.99), st.integers(0, 1000))
def test_bellman_equals_a_linear_solve(options, discount, seed):
    random = np.random.default_rng(seed)
    r, previous, p = *random.random((2, options)), random.dirichlet(np.full(options, 0.3))
    e = Estimates(reward=r, previous_reward=previous, successes=r, quality=0 * r, probability=p)
    QUALITIES["bellman"].bind({"c1": 0.3, "c2": 0.9, "discount": discount})(e, seeded(1))
    transition = p[:, None] + p
    transition /= transition.sum(axis=1, keepdims=True)
    solved = np.linalg.solve(np.eye(options) - discount * transition, 0.3 * r + 0.9 * previous)
    assert e.quality == approx(solved)


def authors_bellman(r, p, discount, seed=1):
    e = Estimates(reward=r, previous_reward=0 * r, successes=r, quality=0 * r, probability=p.copy())
    parameters = {"c1": 1, "discount": discount, "bellman_softmax": 1}
    QUALITIES["bellman"].bind(parameters)(e, seeded(seed))
    return e.quality / e.quality.sum()


@pytest.mark.parametrize("discount", [0, 0.1, 0.54, 0.99])
@pytest.mark.parametrize("options", [1, 2, 4, 9])
def test_the_authors_bellman_is_the_softmax_of_a_pseudoinverse(options, discount):
    random = np.random.default_rng(options)
    r, p = 0.05 * random.random(options), random.dirichlet(np.full(options, 0.5))
    transition = p[:, None] + p
    transition /= transition.sum(axis=1, keepdims=True)
    expected = softmax(np.linalg.pinv(1 - discount * transition, rcond=1e-12) @ r)
    assert authors_bellman(r, p, discount) == approx(expected, rel=1e-4)


def test_from_equal_probabilities_the_authors_bellman_picks_an_operator_by_chance():
    picks = [authors_bellman(np.arange(4.0), np.full(4, 0.25), 0.5, seed) for seed in range(40)]
    assert all(pick.max() == 1 for pick in picks)
    assert {pick.argmax() for pick in picks} >= {1, 2, 3}  # not always that of the best reward


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("matching", {"p_min": 0.1, "quality_epsilon": 0.5}, [0.38, 0.62]),
        ("pursuit", {"p_min": 0.1, "p_max": 0.8, "mu": 0.2}, [0.62, 0.36]),
        ("identity", {}, [0.2, 0.8]),
    ],
)
def test_probabilities_worked_by_hand(name, parameters, expected):
    e = estimates()
    PROBABILITIES[name].bind(parameters)(e, seeded(1))
    assert e.probability == approx(expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("proportional", [0.4, 0.15, 0.4, 0.05]),
        ("greedy", [0.5, 0, 0.5, 0]),
        ("epsilon_greedy", [0.45, 0.05, 0.45, 0.05]),
        ("annealed", [0.325, 0.175, 0.325, 0.175]),
        ("proportional_greedy", [0.48, 0.03, 0.48, 0.01]),
    ],
)
def test_selection_chances_worked_by_hand(name, expected):
    chance = np.zeros(4)
    SELECTIONS[name].bind({"epsilon": 0.2})(np.array([0.4, 0.15, 0.4, 0.05]), 0.3, chance)
    assert chance == approx(expected)


def test_learning_normalises_and_keeps_the_previous_reward():
    config = {"quality": "identity", "probability": "pursuit", "p_min": 0, "p_max": 0.5, "mu": 0.5}
    policy = new_policy(config, 2)
    policy.estimates.reward[:] = 3, 1
    learn(policy, seeded(1))
    assert policy.estimates.quality == approx([0.75, 0.25])
    assert policy.estimates.probability == approx([2 / 3, 1 / 3])
    assert policy.estimates.previous_reward.tolist() == [3, 1]


def test_qualities_that_sum_to_zero_become_uniform():
    policy = new_policy({"quality": "identity", "probability": "identity"}, 4)
    learn(policy, seeded(1))
    assert policy.estimates.probability.tolist() == [0.25] * 4
