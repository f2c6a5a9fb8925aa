from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.control.declaration import KnobSetup
from aosconf.control.fuzzy.controller import kernels_of, new_fuzzy, relative_spread
from aosconf.control.fuzzy.inference import HIGH, LOW, MEDIUM, infer, rule
from aosconf.control.generation import Constant, constant, new_generation
from aosconf.control.period import recency_mean
from aosconf.core.rng import seeded
from aosconf.core.struct import bind
from tests.control.helpers import UNIT, built, generation_of


def test_base_0_of_variant_a_is_table_i_of_the_paper():
    assert [rule(0, 0, LOW, var, True) for var in (LOW, MEDIUM, HIGH)] == [1, 1, -1]
    assert [rule(0, t, LOW, LOW, True) for t in range(1, 7)] == [-2, -3, -4, -5, -5, -5]
    assert [rule(0, t, MEDIUM, LOW, True) for t in range(7)] == [0] + [-1] * 6
    assert [rule(0, t, HIGH, LOW, True) for t in range(7)] == [0] * 7


def rule_base(b, variant):
    """(PM-IN, IMP, the third input or None, output), written out rule by rule."""
    rules = []
    for t in range(7):
        rules += [(t, 2, None, 0), (t, 1, None, np.sign(b - t))]
        if t != b:
            rules.append((t, 0, None, np.sign(b - t) * min(5, abs(b - t) + 1)))
    outputs = (1, 1, -1) if variant == "a" else (-1, np.sign(3 - b), 1)
    return rules + [(b, 0, third, output) for third, output in enumerate(outputs)]


def mamdani(b, variant, value, improvement, third):
    def triangle(x, centre, half):
        return np.interp(x, [centre - half, centre, centre + half], [0, 1, 0])

    grid = np.linspace(-0.45, 0.45, 9001)
    output = np.zeros_like(grid)
    for t, i, j, o in rule_base(b, variant):
        strengths = [triangle(value, t / 6, 1 / 6), triangle(improvement, i / 2, 0.5)]
        strengths += [] if j is None else [triangle(third, j / 2, 0.5)]
        output = np.maximum(output, np.minimum(min(strengths), triangle(grid, 0.09 * o, 0.09)))
    return np.trapezoid(grid * output, grid) / np.trapezoid(output, grid)


@pytest.mark.parametrize("variant", "ab")
@pytest.mark.parametrize("base", range(7))
def test_inference_agrees_with_an_independent_mamdani_calculation(base, variant):
    random = np.random.default_rng(base)
    points = [*random.random((25, 3)), *([base / 6, 0.1, x] for x in (0, 0.3, 0.5, 1)), [1, 0, 1]]
    for inputs in np.array(points):
        found = infer(base, *inputs, variant == "a", np.zeros(11))
        assert found == pytest.approx(mamdani(base, variant, *inputs), abs=2e-5)


@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 1), st.integers(0, 6))
def test_some_rule_always_fires(value, improvement, third, base):
    assert abs(infer(base, value, improvement, third, True, np.zeros(11))) <= 0.45


def test_the_score_weighs_by_membership_and_recency():
    gains, memberships = np.array([10.0, 4.0, 0.0]), np.array([0.25, 1.0, 0.0])
    assert recency_mean(gains, memberships) == (2 * 2.5 + 4) / (2 * 0.25 + 1)


def step(controller, gain=lambda value: 0, context=0):
    generation, draws = generation_of([0], [0], best_so_far=0), np.zeros(1)
    generation.context = context
    controller.propose(generation, draws)
    generation.offspring[0] = -gain(draws[0])
    controller.observe(generation, draws)
    return draws[0]


def test_it_first_spends_a_period_on_each_value_of_the_sweep():
    controller = built("fuzzy", period=2)
    values = [step(controller) for _ in range(22)]
    assert values[::2] == values[1::2] != sorted(values[::2])
    assert sorted(values[::2]) == pytest.approx(np.linspace(0, 1, 11))


def test_after_the_sweep_the_base_of_the_best_term_decides():
    controller = built("fuzzy", period=1, sweep_step=0.5, depth=3)
    sweep = [step(controller, lambda value: 1 + 3 * (value == 0.5)) for _ in range(3)]
    improvement = 1 if sweep[-1] == 0.5 else 0.25
    expected = sweep[-1] + mamdani(3, "a", sweep[-1], improvement, 0)
    assert step(controller) == pytest.approx(expected, abs=2e-5)


def test_each_context_resumes_its_own_state():
    controller = built("fuzzy", replace(UNIT, contexts=2), period=1, sweep_step=0.25)
    values = [step(controller, context=context) for context in (0, 0, 1, 1, 1, 0, 1, 0, 0, 1)]
    for periods in ((0, 1, 5, 7, 8), (2, 3, 4, 6, 9)):
        assert sorted(values[i] for i in periods) == [0, 0.25, 0.5, 0.75, 1]


def after_periods(periods, **parameters):
    """The controller after periods of (value, gain, spread), with its sweep behind it."""
    config = {
        "variant": "a",
        "period": 1,
        "depth": 2,
        "parent_weight": 0,
        "sweep_step": 1,
    } | parameters
    fuzzy = new_fuzzy(KnobSetup(UNIT, config, 1, 1))
    for value, gain, spread in periods:
        generation = new_generation(seeded(1), 1, bind(constant, Constant(value=spread)))
        generation.size, generation.best_so_far, generation.offspring[0] = 1, 0, -gain
        fuzzy.states[0].value = value
        kernels_of(fuzzy).observe(generation, np.zeros(1))
    return fuzzy


@pytest.mark.parametrize(("history", "score"), [("own", 55.6), ("shared", 0)])
def test_a_term_is_scored_by_its_own_last_periods_or_by_those_of_the_run(history, score):
    fuzzy = after_periods([(0, 55.6, 1), (1, 0, 1), (0.5, 0, 1)], history=history)
    assert fuzzy.scores.tolist() == pytest.approx([score, 0, 0, 0, 0, 0, 0])


def test_a_shared_history_is_equation_4():
    fuzzy = after_periods([(1, 9, 1), (0, 6, 1), (1 / 12, 3, 1)], history="shared", depth=3)
    first = (3 * 0.5 * 3 + 6 * 1 * 2) / (0.5 * 3 + 1 * 2)
    assert fuzzy.scores.tolist() == pytest.approx([first, 3, 0, 0, 0, 0, 9])


@pytest.mark.parametrize(("spread_scale", "expected"), [("recent", 0.9), ("run", 0.002)])
def test_a_slow_collapse_reads_as_low_only_against_the_whole_run(spread_scale, expected):
    fuzzy = after_periods([(0.5, 0, 0.9**t) for t in range(60)], spread_scale=spread_scale)
    assert relative_spread(fuzzy, fuzzy.states[0]) == pytest.approx(expected, abs=1e-5)
