import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.cluster.vq import kmeans2
from scipy.stats import entropy

from aosconf.control import knob
from aosconf.control.catalogue import knob_parameters
from aosconf.control.controls import Controls
from aosconf.control.ranges.feedback import FEEDBACKS
from aosconf.core.schema import Schema
from tests.control.helpers import UNIT, built, generation_of


def observe(controller, draws, q):
    """Show the controller these qualities, which must span 0 to 1 unless they are equal."""
    controller.observe(generation_of([0] * len(q), -np.array(q)), np.array(draws, dtype=float))
    return controller.observe.state


@pytest.mark.parametrize(
    ("name", "offspring", "expected"),
    [
        ("cost", (2, 10, 4), [1, 0, 0.75]),
        ("cost", (2, math.inf, 4), [1, 0, 0]),
        ("cost", (3, math.inf, 3), [1, 0, 1]),
        ("cost", (-1.5e308, 1.5e308, 0), [1, 0, 0.5]),
        ("improvement", (2, 10, 4), [1, 0, 0.5]),
    ],
)
def test_feedback(name, offspring, expected):
    q = np.zeros(3)
    FEEDBACKS[name].bind({})(generation_of((6, 6, 6), offspring), q)
    assert q.tolist() == expected


def test_probability_matching_by_hand():
    state = observe(built("pm", intervals=2, delta=0.5, p_min=0.1), [0, 0, 1], [1, 0.5, 0])
    # Rewards (0.75, 0) give qualities (0.625, 0.25), which are 5/7 and 2/7 of their sum.
    assert state.policy.estimates.probability == approx([0.1 + 0.8 * 5 / 7, 0.1 + 0.8 * 2 / 7])


def test_adaptive_pursuit_by_hand():
    state = observe(built("ap", intervals=2, p_min=0.1, p_max=0.9, mu=0.5), [0, 1], [0, 1])
    assert state.policy.estimates.probability == approx([0.3, 0.7])


def test_equal_qualities_change_nothing():
    state = observe(built("arps"), [0.1, 0.2, 0.9], [0.3, 0.3, 0.3])
    assert state.partition.edges.tolist() == [0, 0.5, 1]
    assert state.partition.weights.tolist() == [0.5, 0.5]


def test_dmab_counts_pending_draws_as_pulls():
    controller = built("dmab", intervals=2, scaling=1, threshold=100)
    observe(controller, [0, 1], [1, 0])
    # After n pulls of the first, 1 + sqrt(2·ln(n + 1)/n) < sqrt(2·ln(n + 1)) first holds at n = 5.
    draws = np.zeros(6)
    controller.propose(generation_of(draws, draws), draws)
    assert draws.tolist() == [0, 0, 0, 0, 1, 0]


@pytest.mark.parametrize(("before", "after"), [(1, 0), (0, 1)])
def test_dmab_restarts_when_an_option_has_drifted_either_way(before, after):
    controller = built("dmab", intervals=2, threshold=1, tolerance=0.1)
    observe(controller, [1] + [0] * 8, [after] + [before] * 8)
    # The drift is 8/9 − 0.1 after one changed reward, and 8/10 − 0.1 more after the second.
    assert observe(controller, [1, 0], [before, after]).pulls[0] == 9
    assert observe(controller, [1, 0], [before, after]).pulls.tolist() == [0, 0]


def test_arps_halves_the_best_and_merges_the_worst_into_its_worse_neighbour():
    state = observe(built("arps", parts=4), [0.1, 0.3, 0.6, 0.9], [1, 0.6, 0, 0.2])
    assert state.partition.edges.tolist() == [0, 0.125, 0.25, 0.5, 1]
    assert state.partition.weights == approx([1, 1, 0.6, 0.2])


def test_arps_keeps_its_smallest_width_and_its_floor():
    controller = built("arps", min_width=0.2, floor=0.1)
    for _ in range(5):
        state = observe(controller, [0.01, 0.99], [0, 1])
    assert state.partition.edges.tolist() == [0, 0.75, 1]
    assert state.partition.weights == approx([0.1, 1])


def test_earpc_by_hand():
    state = observe(built("earpc"), [0.9, 0.1, 0.4, 0.2, 0.6], [0.1, 1, 0, 0.8, 0.2])
    assert state.partition.edges == approx([0, 0.3, 1])
    assert state.partition.weights == approx([0.9, 0.1])


@given(st.integers(2, 40), st.integers(0, 10_000))
def test_earpc_cuts_where_a_brute_force_search_does(size, seed):
    random = np.random.default_rng(seed)
    draws = np.append(random.integers(0, 21, size - 2) / 20, [0.2, 0.7])
    q = random.permutation(np.append(random.random(size - 2), [0, 1]))
    classes = kmeans2(q, np.array([0.0, 1.0]), iter=100, minit="matrix")[1]

    def class_entropy(cut):
        sides = classes[draws < cut], classes[draws > cut]
        return sum(len(side) / size * entropy(np.bincount(side), base=2) for side in sides)

    values = np.unique(draws)
    midpoints = (values[1:] + values[:-1]) / 2
    partition = observe(built("earpc"), draws, q).partition
    cut = partition.edges[1]
    assert cut in midpoints
    assert class_entropy(cut) == approx(min(map(class_entropy, midpoints)))
    assert partition.weights == approx([q[draws < cut].mean(), q[draws > cut].mean()])


def test_a_trace_has_the_chance_of_each_interval():
    controls = Controls([UNIT], Schema(knob_parameters(UNIT)).resolve({"x.control": "earpc"}), 8)
    generation = generation_of([9] * 8, [0] * 8)
    knob.propose(controls["x"], generation)
    generation.offspring[:] = np.where(controls["x"].values < 0.5, 1, 5)
    knob.observe(controls["x"], generation)
    row = controls.sample()
    assert (row["x.weight1"], row["x.weight2"]) == (1, 0)  # all the good ones lie below the cut
