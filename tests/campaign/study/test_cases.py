"""Campaigns in which a comparison of two tunings would give the wrong answer, or none."""

import json
from unittest import mock

import ConfigSpace as cs
import pytest

import aosconf
from aosconf.analysis.digest import terminal_lines
from aosconf.campaign.plan.alternatives import controlled_knobs
from tests.campaign.in_process import running_here, tune_here
from tests.campaign.study.targets import SPACE, bowl, declared, distance, noise, sides, summary

BEST = {"a": 0.2, "b": 0.8, "c": 0.3}


@aosconf.algorithm(**{name: aosconf.Real(0, 1, default=0.5) for name in ("x", *BEST)})
def one_schedule_among_four(run):
    return distance(run, lambda progress: BEST | {"x": progress}) + noise(run.config, run.seed)


def test_a_gain_on_one_knob_is_found_although_the_online_space_is_harder_to_tune(tmp_path):
    tune_here(declared(one_schedule_among_four, knobs=["x"], trials=150, test_runs=20), tmp_path)
    verdict = summary(tmp_path)["verdict"]
    assert (verdict["tune_or_control"], verdict["knobs"]["x"]["answer"]) == ("control", "control")
    assert verdict["knobs"]["x"]["level"] == verdict["recommended"]["x.control"] == "schedule"
    assert controlled_knobs(verdict["recommended"]) == ["x"]
    assert json.loads((tmp_path / "best/recommended.json").read_text()) == verdict["recommended"]


@pytest.mark.parametrize(("seconds", "answer"), [(0.03, "tune"), (1, "undecided")])
def test_a_short_time_does_not_make_a_poor_default_lose_to_control(tmp_path, seconds, answer):
    campaign = tune_here(declared(test_runs=60), tmp_path, seconds=seconds, total_time=30)
    verdict = summary(tmp_path)["verdict"]
    assert verdict["tune_or_control"] == answer and campaign.wall_seconds <= 30
    if answer == "tune":
        assert verdict["recommended"]["x"] == pytest.approx(0.8, abs=0.1)
    else:
        assert "The budget is too small" in " ".join(terminal_lines(campaign))


def test_a_poor_third_arm_does_not_raise_the_cost_of_a_failure(tmp_path):
    def cost(config, seed):
        assert config["cost"] != 0.5 or noise({}, seed, 1) < 2
        return config["cost"] + noise(config, seed)

    def questions(**costs):
        arms = {kind: {"config": {"cost": each}, "kind": kind} for kind, each in costs.items()}
        tune_here(
            {"target": cost, "arms": arms, "test_runs": 400}, out := tmp_path / str(len(arms))
        )
        assert summary(out)["arms"]["online"]["failed_runs"]
        return summary(out)["verdict"]["questions"]["tune_or_control"]

    two = questions(static=1.0, online=0.5)
    assert two["these_problems"]["answer"] == "control"
    assert questions(static=1.0, online=0.5, random=20.0) == two


def test_a_winner_that_learns_nothing_is_not_compared_with_itself(tmp_path):
    arms = {"static": {"space": "static"}, "online": {"space": "online"}}
    arms["online"] |= {"fix": {"x.control": "random"}}
    keys = declared(arms=arms | {"random": {"random": "online"}}, trials=10, test_runs=8)
    lines = terminal_lines(tune_here(keys, tmp_path))
    assert "Does adaptation beat random choice? No adaptive controller won." in lines
    assert summary(tmp_path)["verdict"]["adaptation"] is None


def test_a_failed_run_does_not_drown_the_steps_of_the_ablation(tmp_path):
    def cost(config, seed):
        assert seed % 5
        return 1000 * (config["big"] - 0.9) ** 2 + (config["small"] - 0.9) ** 2

    space = cs.ConfigurationSpace({"small": (0.0, 1.0), "big": (0.0, 1.0)})
    keys = {"target": cost, "trials": 300, "test_runs": 2, "arms": {"tuned": {"space": space}}}
    steps = tune_here(keys, tmp_path).ablation
    assert steps["cost"][0] == pytest.approx(160.16) and [*steps["change"][1]] == ["big"]
    assert steps["cost"][1] < 16


def test_without_test_instances_the_winner_is_given_and_said_to_be_untested(tmp_path):
    keys = sides(arms={"tuned": {"space": SPACE}}, train=[*"abc"], test=[], trials=40)
    text = " ".join(terminal_lines(tune_here(keys, tmp_path)))
    assert "Nothing was tested" in text and "nfinished" not in text
    winner = json.loads((tmp_path / "best/recommended.json").read_text())
    assert winner == summary(tmp_path)["verdict"]["recommended"]
    assert winner["x"] == pytest.approx(0.2, abs=0.25)


@pytest.mark.parametrize("broken", ["digest", "write_report"])
def test_a_failure_of_the_analysis_leaves_the_tables_and_the_winners(tmp_path, broken):
    keys = sides(bowl, total_runs=60)
    with (
        running_here(),
        mock.patch(f"aosconf.campaign.results.exports.{broken}", side_effect=MemoryError),
        pytest.raises(aosconf.InputError, match=r"MemoryError.*The runs are safe"),
    ):
        aosconf.tune(keys, out=tmp_path)
    names = ["trials.csv", "test_runs.csv", "best/static.json", "best/recommended.json"]
    before = [(tmp_path / name).read_bytes() for name in names]
    tune_here(keys, tmp_path, dies_after=0)
    assert [(tmp_path / name).read_bytes() for name in names] == before
