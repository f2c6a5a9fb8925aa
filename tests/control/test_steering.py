import numpy as np
import pytest
from pytest import approx

from aosconf import Controller, InputError
from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.steering import Steering
from aosconf.control.user_knobs import user_knob
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.core.schema import Schema

KNOBS = (
    user_knob(Real("step", 0.1, "", valid=(1e-4, 1), tune=(1e-4, 1), log=True)),
    user_knob(Integer("flips", 2, "", valid=(1, 9), tune=(1, 9))),
    user_knob(Choice("move", "b", "", choices=("a", "b"))),
)
SCHEMA = Schema([p for knob in KNOBS for p in knob_parameters(knob)], map(knob_check, KNOBS))
CONTROLLED = {"step.control": "shade", "flips.control": "arps", "move.control": "dmab"}


def steering(config):
    return Steering(KNOBS, SCHEMA.resolve(config), 1, labels={"move": [min, max]})


def test_static_knobs_give_their_values_with_their_types():
    static = steering({})
    assert repr(static.propose_one(0.0)) == repr({"step": 0.1, "flips": 2, "move": max})
    assert [array.tolist() for array in static.propose(2, 0.0).values()] == [
        [0.1, 0.1],
        [2, 2],
        [max, max],
    ]


def test_single_values_are_those_of_arrays_of_one():
    single, arrays = steering(CONTROLLED), steering(CONTROLLED)
    for cost in [*np.random.default_rng(1).normal(size=60), np.nan, np.inf, 3]:
        one, many = single.propose_one(0.5), arrays.propose(1, 0.5)
        assert one == {name: values[0] for name, values in many.items()}
        single.observe_one(0, cost)
        arrays.observe([0], [cost])
    assert single.sample() == arrays.sample() != {}


def test_sizes_may_vary_and_a_proposal_may_be_dropped():
    varying, random = steering({"move.control": "ap"}), np.random.default_rng(1)
    for size in random.integers(1, 14, 200):
        varying.propose(3, 0.0)
        moves = varying.propose(size, 0.0)["move"]
        varying.observe(0, np.where(moves == min, -1, 1))
    assert np.mean(varying.propose(1000, 0.0)["move"] == min) > 0.9


@pytest.mark.parametrize(
    ("size", "offspring", "message"),
    [
        (1, None, "1 cost, one for each proposed value, not None"),
        (1, "worse", "not 'worse'"),
        (1, np.zeros(2), r"not an array of shape \(2,\)"),
        (3, 1.0, "3 costs, one for each proposed value, not 1.0"),
    ],
)
def test_costs_of_the_wrong_shape_are_named(size, offspring, message):
    controlled = steering(CONTROLLED)
    controlled.propose(size, 0.0)
    with pytest.raises(InputError, match=message):
        controlled.observe_one(0.0, offspring)


@pytest.mark.parametrize("control", ["pm", "dmab", "aos"])
def test_ten_offspring_teach_the_same_one_by_one_as_at_once(control):
    pooled, whole = (Controller(control, choices=[-2, -1, 1], seed=1) for _ in range(2))
    for _ in range(10):
        values = whole.propose(10)
        whole.observe(0.0, values)
        for value in values:
            assert pooled.propose() == value
            pooled.observe(0.0, value)


def test_a_log_scale_gives_each_decade_its_share():
    values = Controller("random", bounds=(1e-4, 1), log=True, seed=1).propose(8000)
    assert np.histogram(values, 10.0 ** np.arange(-4, 1))[0] == approx([2000] * 4, abs=120)


def test_whole_numbers_on_a_log_scale_share_it_by_their_widths():
    values = Controller("random", bounds=(1, 4), integer=True, log=True, seed=1).propose(8000)
    widths = np.diff(np.log([0.5, 1.5, 2.5, 3.5, 4.5]))
    assert np.bincount(values)[1:] == approx(8000 * widths / widths.sum(), abs=120)


def test_a_schedule_on_a_log_scale_moves_by_equal_ratios():
    schedule = Controller("schedule", bounds=(0.01, 1), log=True)
    assert [schedule.propose(progress=share) for share in (0, 0.5, 1)] == approx([1, 0.1, 0.01])


def test_a_trace_holds_values_and_not_their_logarithms():
    controlled = steering({"step.control": "earpc"})
    controlled.propose_one(0.0)
    assert controlled.sample()["step.cut"] == approx(0.01)
