import numpy as np
import pytest

import aosconf
from aosconf.control import mixture
from aosconf.control.catalogue import controllers_for, knob_parameters, level_of
from aosconf.control.steering import Steering
from aosconf.control.user_knobs import user_knob
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.core.schema import Schema
from aosconf.space.tables import all_targets

MOVE = user_knob(Choice("move", "a", "", choices=("a", "b+", "b-")))
DRAWS = 4000


def drawn(spec, values):
    config = Schema(knob_parameters(spec)).resolve(values)
    return Steering([spec], config, 1).propose(DRAWS, 0.0)[spec.name]


def shares(values):
    return [np.mean(values == choice) for choice in MOVE.choices]


def test_choices_are_drawn_in_the_shares_that_were_asked_for():
    values = mixture.with_shares(MOVE, {"a": 0.25, "b-": 0.75})
    assert shares(drawn(MOVE, values)) == pytest.approx([0.25, 0, 0.75], abs=0.02)


def test_an_option_keeps_its_weight_when_others_are_left_out():
    values = mixture.with_shares(MOVE, {"a": 0.2, "b+": 0.2, "b-": 0.6}) | {"move.options": "a,b-"}
    assert shares(drawn(MOVE, values)) == pytest.approx([0.25, 0, 0.75], abs=0.02)


def test_the_tuned_widths_reach_from_one_value_to_uniform_draws():
    narrow, wide = (
        aosconf.Controller("mixture", bounds=(2, 4), location=2.5, width=w, seed=1).propose(DRAWS)
        for w in (0.001, 1)
    )
    assert abs(narrow - 2.5).max() < 0.01
    assert np.histogram(wide, 4, (2, 4))[0] / DRAWS == pytest.approx([0.25] * 4, abs=0.02)


@pytest.mark.parametrize(
    ("static", "mean", "deviation"),
    [
        (Real("x", 0, "", valid=(-1, 1), tune=(-1, 1)), 0.7, 0.2),
        (Real("x", 0.1, "", valid=(1e-4, 1), tune=(1e-4, 1), log=True), 0.01, 0.005),
        (Integer("x", 1, "", valid=(1, 20), tune=(1, 20)), 6, 2),
    ],
)
def test_numbers_have_the_moments_that_were_asked_for(static, mean, deviation):
    spec = user_knob(static)
    values = drawn(spec, mixture.with_moments(spec, mean, deviation))
    assert (values.mean(), values.std()) == pytest.approx((mean, deviation), rel=0.1)


def test_every_knob_can_be_mixed():
    assert all("mixture" in controllers_for(k) for target in all_targets() for k in target.knobs)


def test_a_level_says_what_a_value_depends_on():
    spec = user_knob(Real("x", 0, "", valid=(0, 1), tune=(0, 1)))
    levels = [level_of(spec, name) for name in ("static", "random", "mixture", "schedule", "ap")]
    assert levels == ["fixed", "mixture", "mixture", "schedule", "feedback"]
