import copy
import json
import pickle

import numpy as np
import pytest

import aosconf
from aosconf import Controller, InputError, plugin
from aosconf.control.catalogue import controllers_for
from aosconf.control.user_knobs import user_knob
from aosconf.core.parameters import Choice, Integer


def test_choices_come_back_as_they_were_given():
    choices = [min, ("a", 1), None]
    assert set(Controller("random", choices=choices, seed=1).propose(50)) == set(choices)
    assert Controller("static", choices=choices, value=("a", 1)).propose(1)[0] == ("a", 1)


def test_whole_numbers_are_equally_likely():
    values = Controller("random", bounds=(1, 4), integer=True, seed=1).propose(8000)
    assert np.bincount(values)[1:] == pytest.approx([2000] * 4, abs=120)


def test_a_schedule_reaches_its_end_after_its_span():
    schedule = Controller("schedule", bounds=(0, 10), start=9, end=4, span=0.5)
    assert [schedule.propose(1, progress)[0] for progress in (0, 0.1, 0.5, 1)] == [9, 8, 4, 4]


def test_nan_is_the_worst_cost():
    controller = Controller("ap", choices="ab", seed=1)
    for _ in range(30):
        values = controller.propose(20)
        controller.observe(np.full(20, np.nan), np.where(values == "a", np.nan, 1e9))
    assert np.mean(controller.propose(1000) == "b") > 0.9


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: Controller("earcp", bounds=(0, 1)), "Did you mean 'earpc'"),
        (lambda: Controller("jade", bounds=(0, 1), slots=3), "slots is inactive"),
        (lambda: Controller("aos"), "either choices or bounds"),
        (lambda: Controller("aos", choices="a"), "2 to 64 choices"),
        (lambda: Controller("pm", bounds=(1, 0)), "low below high"),
        (lambda: Controller("pm", bounds=(0, 1), capacity=5).propose(6), "size = 6"),
        (lambda: Controller("pm", bounds=(0, 1)).observe([1], [1]), "call propose"),
    ],
)
def test_misuse_is_named(use, message):
    with pytest.raises(InputError, match=message):
        use()


def test_there_must_be_a_cost_for_each_value():
    controller = Controller("pm", bounds=(0, 1))
    controller.propose(3)
    with pytest.raises(InputError, match="offspring must hold 3 costs"):
        controller.observe([1, 2, 3], [1, 2])


def teach(controller, steps, sign=1):
    """The proposals, where the later choices and the larger numbers succeed more often."""
    values = []
    for step in range(steps):
        value = controller.propose(progress=step / steps)
        merit = "abc".index(value) / 2 if isinstance(value, str) else value / 9
        controller.observe(0.0, sign * (step * 0.618 % 1 - merit))
        values.append(value)
    return values


SHORT = {"fuzzy": {"period": 3}, "hyper_heuristic": {"tenure": 3}}
KNOBS = {
    "choices": ({"choices": "abc"}, user_knob(Choice("x", "a", "", choices=tuple("abc")))),
    "numbers": (
        {"bounds": (1, 9), "integer": True},
        user_knob(Integer("x", 1, "", valid=(1, 9))),
    ),
}
FITTING = [
    (control, kind) for kind, (_, spec) in KNOBS.items() for control in controllers_for(spec)
]


def new(control, kind, **more):
    return Controller(
        control, seed=1, capacity=2000, **KNOBS[kind][0], **SHORT.get(control, {}), **more
    )


@pytest.mark.parametrize(("control", "kind"), FITTING)
def test_a_copy_goes_on_as_the_original_does_even_from_within_a_step(control, kind):
    original = new(control, kind)
    teach(original, 25)
    original.propose()
    all_three = [pickle.loads(pickle.dumps(original)), copy.copy(original), original]
    for controller in all_three:
        controller.observe(1.0, 0.0)
    first, second, third = (teach(controller, 40) for controller in all_three)
    assert first == second == third


@plugin.controller()
class Restless:
    def __init__(self, knob):
        self.rng, self.option = knob.rng, 0

    def propose(self, size, progress):
        return [self.option] * size

    def observe(self, draws, parents, offspring):
        self.option = (self.option + self.rng.integers(2)) % 3


def test_a_copy_takes_a_plugins_state_along():
    original = Controller(Restless, choices="abc", seed=1)
    teach(original, 10)
    assert teach(pickle.loads(pickle.dumps(original)), 30) == teach(original, 30)


def test_maximizing_is_minimizing_the_negated_values():
    maximizer, minimizer = new("ap", "choices", maximize=True), new("ap", "choices")
    assert teach(maximizer, 100, sign=-1) == teach(minimizer, 100)
    assert list(maximizer.propose(3)) == list(minimizer.propose(3))
    maximizer.observe(0, [1, 2, np.nan])
    minimizer.observe(0, [-1, -2, np.nan])
    assert maximizer.probabilities == minimizer.probabilities
    assert maximizer.probabilities["c"] > 0.6


@pytest.mark.parametrize("control", ["random", "mixture", "pm", "ap", "aos", "self_adaptive"])
def test_the_probabilities_are_the_shares_of_the_next_proposals(control):
    controller = new(control, "choices", options="0,2")
    teach(controller, 40)
    shown, values = controller.probabilities, controller.propose(2000)
    assert shown == pytest.approx({c: np.mean(values == c) for c in "abc"}, abs=0.03)


@pytest.mark.parametrize("control", ["ap", "arps", "earpc"])
def test_a_numeric_knob_shows_the_probabilities_of_its_intervals(control):
    controller = Controller(control, bounds=(1, 9), log=True, seed=1)
    teach(controller, 40)
    shown, values = controller.probabilities, controller.propose(2000)
    shares = {(low, high): np.mean((low <= values) & (values < high)) for low, high in shown}
    assert shown == pytest.approx(shares, abs=0.03)
    assert sum(shares.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("control", "kind", "more"),
    [("dmab", "choices", {"batch": 1}), ("hyper_heuristic", "numbers", {"random_share": 0})],
)
def test_a_greedy_controller_proposes_only_what_it_shows_as_possible(control, kind, more):
    controller, certain = new(control, kind, **more), 0
    for step in range(60):
        shown, value = controller.probabilities, controller.propose()
        controller.observe(0.0, step * 0.618 % 1 - 0.5)
        assert shown[value] > 0
        certain += shown[value] == 1
    assert certain > 30


@aosconf.algorithm(step=aosconf.Real(0.1, 9, log=True), maximize=True)
def climb(run):
    values = []
    while not run.done:
        values.append(run.propose()["step"])
        run.observe(0.0, values[-1] / 9 - run.evaluations * 0.618 % 1)
    return values


@pytest.mark.parametrize("control", ["arps", "dmab", "earpc", "fuzzy", "shade"])
def test_a_configuration_gives_the_controller_that_a_run_had(control, tmp_path):
    result = aosconf.run(climb, config={"step.control": control}, evaluations=200, seed=3)
    (tmp_path / "best.json").write_text(json.dumps(result.config))
    loaded = Controller.of(climb, "step", tmp_path / "best.json", seed=3)
    spelt_out = Controller(**loaded.config, bounds=(0.1, 9), log=True, maximize=True, seed=3)
    assert teach(loaded, 200, sign=-1) == teach(spelt_out, 200, sign=-1) == result.solution


@pytest.mark.parametrize("control", ["arps", "dmab", "earpc", "fuzzy"])
def test_a_built_in_knobs_configuration_means_the_same_in_any_loop(control):
    built_in = Controller.of("de", "F", {"F.control": control}, seed=1)
    assert teach(Controller(**built_in.config, bounds=(0, 1), seed=1), 400) == teach(built_in, 400)
