import math
import random

import numpy as np
import pytest
from pytest import approx

from aosconf import Controller

BETTER, EQUAL, WORSE = 0.0, 1.0, 2.0


def after(offspring, **arguments):
    """The value after each of these offspring, whose parent costs 1."""
    arguments = {"bounds": (1, 1000), "initial": 16, "factor": 2, "success_rate": 0.25} | arguments
    rule, values = Controller("success_rule", **arguments), []
    for cost in offspring:
        rule.propose(np.size(cost))
        rule.observe(1.0, cost)
        values.append(rule.propose())
    return values


def test_one_success_undoes_the_failures_that_its_rate_allows():
    assert after([WORSE, WORSE, WORSE, BETTER]) == approx([8, 4, 2, 16])


def test_an_equal_offspring_succeeds_unless_it_is_told_otherwise():
    assert after([EQUAL]) == approx([128])
    assert after([EQUAL], ties="failure") == approx([8])


def test_a_success_may_decrease_the_value():
    assert after([WORSE, BETTER], on_success="decrease") == approx([32, 4])


def test_a_generation_moves_it_by_the_mean_of_its_offspring():
    assert after([[BETTER, WORSE], [BETTER, WORSE, WORSE, WORSE]]) == approx([32, 32])


def test_it_stays_within_its_range_and_comes_back_from_the_ends():
    assert after([BETTER, BETTER, BETTER, WORSE]) == approx([128, 1000, 1000, 500])
    assert after([WORSE] * 12 + [BETTER], bounds=(0, 1000))[-2:] == approx([0, 7])


def test_a_whole_number_keeps_its_fraction_between_steps():
    assert after([WORSE] * 4, integer=True, initial=3, factor=1.1) == [3, 2, 2, 2]


def leading_ones(seed, controller, chances, n=100):
    """The evaluations of a (1+1) algorithm, simulated from the chances of its three outcomes."""
    draw, ones, evaluations = random.Random(seed).random, 0, 0
    while ones < n:
        keeps, gains = chances(controller.propose(), ones, n)
        before, luck = ones, draw()
        if luck < gains:
            ones += 1
            while draw() < 0.5:  # the bits behind are random
                ones += 1
        controller.observe(-before, -ones if luck < keeps else 1 - before)
        evaluations += 1
    return evaluations


def at_rate(rate, ones, n):
    return (1 - rate) ** ones, (1 - rate) ** ones * rate


def of_flips(k, ones, n):
    keeps = math.comb(n - ones, k) / math.comb(n, k)
    return keeps, keeps * k / (n - ones)


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("knob", "chances", "best_static"),
    [
        ({"bounds": (0.001, 0.5), "log": True}, at_rate, 7721),
        ({"bounds": (1, 50), "integer": True}, of_flips, 5000),
    ],
)
def test_its_defaults_beat_the_best_fixed_value_on_leading_ones(knob, chances, best_static):
    runs = [leading_ones(s, Controller("success_rule", **knob), chances) for s in range(60)]
    assert np.mean(runs) < 0.97 * best_static


def test_it_takes_an_evolution_strategy_through_many_orders_of_magnitude():
    step, rng = Controller("success_rule", bounds=(1e-12, 1), log=True), np.random.default_rng(1)
    x = np.ones(10)
    for move in rng.normal(size=(1500, 10)):
        y = x + step.propose() * move
        step.observe(x @ x, y @ y)
        x = y if y @ y <= x @ x else x
    assert x @ x < 1e-15
