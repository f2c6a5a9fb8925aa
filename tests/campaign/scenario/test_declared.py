"""Scenarios of a user's own Python code, from a file and from a mapping."""

import math

import ConfigSpace as cs
import numpy as np
import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.scenario.template import template
from tests.campaign.in_process import tune_here


def countdown(**settings):
    """Its costs are 9, then 9 − step, 9 − 2 step, ..."""

    @aosconf.algorithm(step=aosconf.Integer(1, 4, default=1), **settings)
    def search(run):
        cost = 9
        run.count(cost)
        while not run.done:
            parent, cost = cost, cost - run.propose()["step"]
            run.observe(parent, cost)

    return search


def outcome(scenario, step):
    read = read_scenario(scenario)
    return run_trial(make_plan(read).runner, Trial({"step": step}, read.test[0], 1, is_test=True))


def plain(config, instance, seed):
    return 0


def test_a_declared_algorithm_needs_only_its_name():
    scenario = read_scenario({"target": countdown()})
    assert (scenario.target, scenario.objective, scenario.test_runs) == ("search", "best", 200)
    arms = {name: arm.space or arm.baseline_of for name, arm in scenario.arms.items()}
    assert arms == {"static": "static", "online": "online", "random": "online"}


def test_with_nothing_to_control_there_is_no_online_arm():
    search = aosconf.algorithm(size=aosconf.Integer(1, 4, static=True))(lambda run: 0)
    assert list(make_plan(read_scenario({"target": search})).scenario.arms) == ["static", "default"]


@pytest.mark.parametrize(
    ("optimum", "objective", "step", "cost"),
    [
        (None, None, 1, 6),  # 9, 8, 7, 6
        (None, "gap", 2, -0.5),  # 3, against the 6 of the defaults
        (1, "gap", 1, 5),
        (1, None, 1, math.log10(5)),
        (1, None, 4, -9 + 3 / 4),  # 9, 5, 1
        (1, "evaluations", 4, 3),
        (1, "evaluations", 1, 4 * (1 + 5 / 8)),
        (1, "ecdf_area", 4, (math.log(2) + 44 * math.log(3)) / 51 / math.log(5)),  # 6, 1, 44 hits
    ],
)
def test_objectives_are_worked_out_from_the_record(optimum, objective, step, cost):
    scenario = {"target": countdown(optimum=optimum), "objective": objective}
    found = outcome(scenario | {"budget": {"evaluations": 4}}, step).cost
    assert type(found) is float and found == pytest.approx(cost)


@pytest.mark.parametrize(("objective", "warns"), [("best", True), ("evaluations", False)])
def test_an_objective_that_is_blind_to_solving_early_draws_a_warning(objective, warns):
    warning = outcome({"target": countdown(optimum=1), "objective": objective}, 4).warning
    assert ("gives no credit" in warning) == warns


def test_a_dimension_scales_the_budget_and_brings_cocos_targets():
    scenario = {"train": [2], "test": [3], "budget": {"evaluations_per_dimension": 2}}
    details = outcome(scenario | {"target": countdown(optimum=0, dimension=int)}, 1).details
    assert (details["dimension"], details["evaluations"], details["hits"][0]) == (3, 6, 1)
    assert outcome({"target": countdown(optimum=0)}, 1).details["hits"] is None


def test_a_returned_number_is_the_cost_and_a_maximum_is_negated():
    search = aosconf.algorithm(step=aosconf.Real(0, 9), maximize=True)(lambda run: 7)
    assert outcome({"target": search}, 1).cost == -7


@pytest.mark.parametrize(("bonus", "has_curves"), [(0, True), (0.5, False)])
def test_curves_are_kept_only_if_every_returned_cost_is_the_best_reported(
    tmp_path, bonus, has_curves
):
    @aosconf.algorithm(step=aosconf.Real(0, 1), optimum=9, dimension=1, maximize=True)
    def search(run):
        run.count([1, 2, 3])  # the last is beyond the budget
        return 3 + bonus * run.config["step"]

    arms = {"a": {"config": {"step": 0}}, "b": {"config": {"step": 1}}}
    scenario = {"target": search, "budget": {"evaluations": 2}, "test_runs": 2, "arms": arms}
    runs = tune_here(scenario, tmp_path).test_runs
    assert runs[["history", "hits"]].notna().to_numpy().tolist() == [[has_curves] * 2] * 4


def test_online_tuning_starts_from_random_choice_and_each_knobs_likeliest_controllers():
    knobs = {"move": aosconf.Choice([1, 2]), "step": aosconf.Real(0.1, 1, log=True)}
    scenario = read_scenario({"target": aosconf.algorithm(**knobs)(lambda run: 0)})
    starts = make_plan(scenario).spaces["online"].starts
    assert {s["move.control"] for s in starts} >= {"random", "ap", "pm", "dmab"}
    assert {s["step.control"] for s in starts} >= {
        "random",
        "success_rule",
        "self_adaptive",
        "shade",
    }


def test_fix_and_start_shape_an_arm():
    arm = {"space": "full", "fix": {"step.control": "shade"}, "start": ["shade"]}
    searched = make_plan(read_scenario({"target": countdown(), "arms": {"a": arm}})).spaces["a"]
    assert "step" not in searched.space
    assert searched.config(searched.starts[0])["step.control"] == "shade"


def test_a_mapping_takes_pythons_own_types(tmp_path):
    space = cs.ConfigurationSpace({"x": (0.0, 1.0), "k": [1, 2]})
    arms = {"a": {"space": space, "kind": "static"}, "b": {"config": {"x": np.float64(1)}}}
    scenario = {"target": plain, "train": range(2), "test": (tmp_path,), "trials": np.int64(9)}
    plan = make_plan(read_scenario(scenario | {"arms": arms, "penalty": None}))
    assert [i.name for i in plan.scenario.train + plan.scenario.test] == ["0", "1", str(tmp_path)]
    assert plan.spaces["a"].space == space and plan.spaces["a"].space is not space
    assert [(arm.kind, arm.trials) for arm in plan.scenario.arms.values()] == [
        ("static", 9),
        (None, 0),
    ]


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"objective": "evaluations"}, "needs the optimum of problem. Declare it"),
        ({"objective": "evaluations", "budget": {"seconds": 1}}, "needs evaluations as budget"),
        ({"budget": {"evaluations_per_dimension": 5}}, "needs dimension="),
        ({"coco_log": True}, "coco_log: is for built-in targets"),
        ({"train": ["a"]}, "test: is missing"),
        ({"arms": {"a": {"space": "online", "kind": "online"}}}, "kind: follows from"),
        ({"arms": {"=a+b": {}}}, "a name begins with a letter, a digit or _"),
        ({"target": plain}, "arms: is missing.* or declare the knobs"),
        ({"target": plain, "budget": {"seconds": 1}}, "budget: is for built-in targets and decl"),
        ({"target": plain, "arms": {"a": {"kind": "onlin"}}}, "Did you mean 'online'"),
        ({"target": plain, "arms": {"a": {"space": cs.ConfigurationSpace()}}}, "a space lists"),
        ({"target": "mine.py"}, 'write it as "file.py:function"'),
        ({"trails": 5}, "unknown key 'trails'"),
    ],
)
def test_a_mistake_is_named(scenario, message):
    with pytest.raises(InputError, match=message):
        make_plan(read_scenario({"target": countdown()} | scenario))


def test_a_plain_functions_file_is_not_imported_by_the_main_process(tmp_path):
    (tmp_path / "f.py").write_text("import a_package_that_only_the_workers_have")
    scenario = read_scenario({"target": f"{tmp_path}/f.py:cost", "arms": {"a": {}}})
    assert scenario.algorithm is None


def test_the_template_finds_the_algorithm_from_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    declaration = "@aosconf.algorithm(a=aosconf.Real(0, 1))\ndef f(run): return 0"
    (tmp_path / "mine.py").write_text(f"import aosconf\n{declaration}")
    (file := tmp_path / "studies" / "s.toml").parent.mkdir()
    file.write_text(template("mine.py:f", file.parent))
    assert read_scenario(file).algorithm.name == "f"
