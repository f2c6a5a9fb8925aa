"""How recorded findings are shown. tests/campaign/phases/test_decision.py has how they arise."""

import json
from dataclasses import replace

import numpy as np
import pytest

from aosconf.analysis.campaign import empty_table
from aosconf.analysis.digest import digest, terminal_lines
from aosconf.analysis.verdict.findings import FEW_TESTS, Findings
from tests.analysis.made_up import campaign, costs_table, gain, with_knob

pytestmark = pytest.mark.filterwarnings("error")

ONE_ARM = campaign(costs_table(np.arange(9.0).reshape(1, 1, 9), ["x"]), {"arm0": "static"})
CONTROLLED = with_knob(
    ONE_ARM,
    *("F", "control"),
    level="feedback",
    gains={"rule": gain(1), "random": gain(0)},
    adaptive="rule",
    adaptation=gain(1),
    poor_value=gain(2),
    failed={"random": 5},
)


def test_the_summary_and_the_terminal_agree():
    knob = json.loads(json.dumps(digest(CONTROLLED), allow_nan=False))["verdict"]["knobs"]["F"]
    shown = [knob[field] for field in ("answer", "level", "value", "controller", "adaptation")]
    assert shown == ["control", "feedback", 0.3, "rule", "helps"]
    assert (knob["controllers"]["rule"]["low"], knob["value_matters"]) == (0.9, True)
    lines = terminal_lines(CONTROLLED)
    (row,) = (line.split() for line in lines if line.startswith("F "))
    assert row == ["F", "control", "feedback", "0.3", "rule", "1", "helps", "2"]
    assert "F: 5 runs of random failed." in lines and knob["failed_runs"] == 5


def test_findings_are_read_as_they_were_recorded():
    record = json.loads(json.dumps(CONTROLLED.findings.as_record()))
    assert Findings.from_record(record) == CONTROLLED.findings


def test_an_open_knob_says_what_would_settle_it_and_what_that_costs():
    made = with_knob(ONE_ARM, "F", "undecided", 900, doubt=FEW_TESTS, gains={"rule": gain(0.2, 1)})
    made = replace(made, runs=300, wall_seconds=60, commands={"tune": "aosconf tune s.toml"})
    assert digest(made)["verdict"]["knobs"]["F"]["extend_to"]["total_runs"] == 900
    lines = terminal_lines(made)
    assert "  aosconf tune s.toml --total-runs 900" in lines
    assert "600 more runs, about 2" in " ".join(lines)


def test_tune_names_the_controllers_that_are_not_ruled_out():
    made = with_knob(ONE_ARM, "F", "tune", gains={"a": gain(0)}, not_ruled_out=["b"])
    assert "F: a gain of the margin is not ruled out for b." in terminal_lines(made)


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
