import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from aosconf.analysis.campaign import empty_table
from aosconf.analysis.digest import digest, terminal_lines
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict
from tests.analysis.made_up import campaign, costs_table
from tests.analysis.simulated import ONE_PROBLEM, Study

pytestmark = pytest.mark.filterwarnings("error")

WORLD = replace(ONE_PROBLEM, seeds=400, tuner=0.01)


def studied(in_training=None, world=WORLD, **shifts):
    """A campaign with the one knob F, whose alternatives cost so much more than the best value."""
    drawn = Study(world, 1)
    costs, _ = drawn.knob({"static": 0} | shifts)
    made = drawn.of_arms({"static": drawn.costs(0)})
    return drawn.with_knobs(made, {"F": (costs, {"static": 0} | shifts | (in_training or {}))})


def knob_of(made):
    (knob,) = Verdict(study([made])).knobs
    return knob


@pytest.mark.parametrize(
    ("shifts", "answer", "controller", "adaptation"),
    [
        ({"worst": 2, "random": 0, "rule": -1}, "control", "rule", "helps"),
        ({"worst": 2, "random": 0.5, "greedy": 2}, "tune", "random", "hurts"),
        ({"worst": 2, "random": -1.01, "bandit": -1}, "control", "random", "equivalent"),
        ({"worst": 2, "random": 1, "schedule": -1}, "control", "schedule", None),
        ({"worst": 2, "rule": -0.12}, "tune", "rule", None),  # a real gain, too small to matter
        ({"worst": 0, "random": 0.01, "rule": 0}, "irrelevant", "rule", "equivalent"),
        ({"worst": 1}, "tune", None, None),
        ({"worst": 0}, "irrelevant", None, None),
    ],
)
def test_each_kind_of_knob_gets_its_answer(shifts, answer, controller, adaptation):
    knob = knob_of(studied(**shifts))
    assert (knob.answer, knob.controller, knob.adaptation_answer) == (
        answer,
        controller,
        adaptation,
    )


def test_the_controller_is_chosen_in_training_unless_another_clearly_gains():
    assert knob_of(studied({"a": -9}, worst=2, a=-0.6, b=-1)).controller == "a"
    overruled = knob_of(studied({"a": -9}, worst=2, a=0, b=-1))
    assert (overruled.answer, overruled.controller, list(overruled.gains)) == (
        "control",
        "b",
        ["b", "a"],
    )


def test_a_controller_with_few_runs_is_compared_on_those_alone():
    made = studied(worst=2, rule=0)
    runs = made.knob_runs[made.knob_runs["alternative"] != "rule"]
    copy = runs[(runs["alternative"] == "static") & (runs["seed"] % 10**6 < 5)]
    made = replace(made, knob_runs=pd.concat([runs, copy.assign(alternative="rule")]))
    gain = knob_of(made).gains["rule"]
    assert (gain.low, gain.high, gain.difference.runs) == (0, 0, 25)


def test_a_value_that_matters_in_one_repeat_matters():
    made = studied(worst=0)
    runs = made.knob_runs
    runs["cost"] += 10 * ((runs["alternative"] == "worst") & (runs["repeat"] == 2))
    assert knob_of(made).answer == "tune"


def test_a_controller_that_often_fails_does_not_win_and_its_failures_are_told():
    made = studied(worst=2, rule=-1)
    runs = made.knob_runs
    runs["status"] = runs["status"].mask(
        (runs["alternative"] == "rule") & (runs["seed"] % 4 == 0), "timeout"
    )
    assert knob_of(made).answer == "tune"
    assert "F: 500 runs of rule failed." in terminal_lines(made)


def test_a_knob_may_be_inactive_in_some_repeats():
    made = studied(worst=2, rule=-1)
    active = {
        name: getattr(made, name).query("repeat > 2") for name in ("alternatives", "knob_runs")
    }
    knob = knob_of(replace(made, **active))
    assert (knob.answer, knob.values, knob.value) == ("control", [0.3, 0.4, 0.5], 0.4)


def test_the_best_choice_is_the_commonest():
    made = studied(worst=2)
    made.alternatives["config"] = [{"F": choice} for choice in "abbcb" * 2]
    assert knob_of(made).value == "b"


def test_an_open_knob_says_what_would_settle_it():
    made = studied(world=replace(WORLD, seeds=20), worst=2, rule=-0.1)
    found = digest(made)["verdict"]["knobs"]["F"]
    assert (found["answer"], found["value_matters"]) == ("undecided", True)
    assert found["extend_to"]["test_runs"] > 20
    assert f"test_runs = {found['extend_to']['test_runs']} would" in " ".join(terminal_lines(made))


def test_the_summary_and_the_terminal_agree():
    made = studied(worst=2, random=0, rule=-1)
    verdict = json.loads(json.dumps(digest(made), allow_nan=False))["verdict"]
    knob = verdict["knobs"]["F"]
    assert (knob["answer"], knob["value"], knob["controller"]) == ("control", 0.3, "rule")
    assert knob["controllers"]["rule"]["low"] < 1 < knob["controllers"]["rule"]["high"]
    assert (verdict["tune_or_control"], verdict["adaptation"]) == (None, None)
    assert verdict["recommended"] == made.arms["config"][0]
    row = terminal_lines(made)[-1].split()
    assert [*row[:3], row[4], row[-1]] == ["F", "control", "0.3", "rule", "helps"]


@pytest.mark.parametrize(
    ("runs", "mean"),
    [
        (empty_table("test_runs"), None),
        (costs_table(np.full((1, 1, 2), 1e30), ["x"]).assign(status="crashed"), 1e30),
    ],
)
def test_a_campaign_without_a_successful_run_has_a_summary_and_no_verdict(runs, mean):
    made = campaign(runs, {"arm0": "static"})
    found = json.loads(json.dumps(digest(made), allow_nan=False))
    assert (found["verdict"]["recommended"], found["arms"]["arm0"]["test_mean"]) == (None, mean)
    assert "Which arm is best? No verdict." in terminal_lines(made)
