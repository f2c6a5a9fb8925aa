"""The contract's second half: every adaptive controller learns in a loop of any size."""

import random

import numpy as np
import pytest

import aosconf
from aosconf.control.catalogue import CONTROLLERS

SIZES = (1, 2, 20)
# The parent's cost at a step of the run, and how much an offspring gains or loses on it.
FEEDBACK = {
    "success alone": (lambda step: 1.0, 1.0, 0.0),
    "falling costs": (lambda step: 1e4 - step, 1.0, 1.0),
}
CATEGORICAL = {
    **{name: {} for name in ("aos", "pm", "ap", "dmab", "self_adaptive")},
    "hyper_heuristic": {"tenure": 40},
}
NUMERIC = {
    **{name: {} for name in ("aos", "pm", "ap", "dmab", "arps", "earpc", "jade", "shade")},
    "self_adaptive": {},
    "fuzzy": {"period": 60},
}


def proposals(controller, size, chance, feedback="success alone", evaluations=3000):
    """The later half of the values, when each succeeds with its `chance`."""
    parent_at, gain, loss = FEEDBACK[feedback]
    draw, values = random.Random(1).random, []
    while len(values) < evaluations:
        batch = [controller.propose()] if size == 1 else controller.propose(size).tolist()
        parent = parent_at(len(values))
        costs = [parent - gain if draw() < chance(value) else parent + loss for value in batch]
        controller.observe(parent, costs[0] if size == 1 else costs)
        values += batch
    return np.array(values[evaluations // 2 :])


def test_every_adaptive_controller_is_tried():
    adaptive = {controller.name for controller in CONTROLLERS if controller.level == "feedback"}
    assert {*CATEGORICAL, *NUMERIC, "success_rule"} == adaptive


@pytest.mark.parametrize("feedback", FEEDBACK)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("control", CATEGORICAL)
def test_it_prefers_the_one_good_option_of_four(control, size, feedback):
    controller = aosconf.Controller(control, choices="abcd", seed=1, **CATEGORICAL[control])
    values = proposals(controller, size, lambda value: 0.5 if value == "c" else 0.05, feedback)
    assert np.mean(values == "c") > 0.4  # chance gives 0.25 ± 0.01


@pytest.mark.compiled
@pytest.mark.parametrize("feedback", FEEDBACK)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("control", NUMERIC)
def test_it_prefers_the_good_fifth_of_a_range(control, size, feedback):
    controller = aosconf.Controller(control, bounds=(0, 1), seed=1, **NUMERIC[control])
    values = proposals(controller, size, lambda value: 0.5 if value > 0.8 else 0.05, feedback)
    assert np.mean(values > 0.8) > 0.3  # chance gives 0.2 ± 0.01


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("low", [0, 0.15, 0.4, 0.6])
def test_arps_finds_the_good_fifth_wherever_it_is(low, size):
    controller = aosconf.Controller("arps", bounds=(0, 1), seed=1)
    values = proposals(controller, size, lambda value: 0.5 if low < value < low + 0.2 else 0.05)
    assert np.mean((low < values) & (values < low + 0.2)) > 0.45


@pytest.mark.parametrize("feedback", FEEDBACK)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("rate", [0.2, 0.5])
def test_the_success_rule_settles_where_its_share_succeeds(rate, size, feedback):
    ties = "failure" if feedback == "success alone" else "success"  # there, a failure is a tie
    controller = aosconf.Controller(
        "success_rule", bounds=(0.01, 1), success_rate=rate, factor=1.02, ties=ties, seed=1
    )
    values = proposals(controller, size, lambda value: 1 - value, feedback)
    assert values.mean() == pytest.approx(1 - rate, abs=0.03)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("control", ["pm", "ap", "dmab", "arps", "earpc"])
def test_it_leaves_values_that_always_succeeded_once_they_always_fail(control, size):
    controller = aosconf.Controller(control, bounds=(0, 1), seed=1)
    assert np.mean(proposals(controller, size, lambda v: v < 0.25, evaluations=1000) < 0.25) > 0.5
    assert np.mean(proposals(controller, size, lambda v: v > 0.75, evaluations=2000) > 0.75) > 0.5


def test_random_choice_stays_at_chance():
    controller = aosconf.Controller("random", choices="abcd", seed=1)
    values = proposals(controller, 1, lambda value: 0.5 if value == "c" else 0.05)
    assert np.mean(values == "c") == pytest.approx(0.25, abs=0.04)
