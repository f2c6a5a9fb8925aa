import json
import pickle
import shutil

import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.scenario.template import template
from aosconf.irace.job import _decode, _encode
from tests.campaign.in_process import tune_here

MINE = """
import numpy as np
import aosconf

WEIGHTS = np.arange(1, 31) ** 2

def weighted(instance):
    scale, shift = np.loadtxt(instance)
    return aosconf.Integers(lambda x: shift + scale * (WEIGHTS @ x), 30)

def one_max(size):
    return aosconf.Integers(np.sum, int(size), optimum=int(size), maximize=True)

def sphere(name):
    return aosconf.Continuous(lambda x: x @ x, [(-1, 1)] * 2, 0 if name == "known" else None)

def mixed(name):
    return one_max(3) if name == "a" else sphere(name)

def vector(name):
    return aosconf.Permutation(lambda p: p, 3)

upside_down = aosconf.Integers(np.sum, 30, optimum=30)
plain = aosconf.Integers(np.sum, 30)
"""


@pytest.fixture
def scenario(tmp_path):
    def write(name, *lines, target="ga"):
        (tmp_path / "mine.py").write_text(MINE)
        head = [f'target = "{target}"', f'problem = "mine.py:{name}"', "budget.evaluations = 90"]
        (path := tmp_path / "s.toml").write_text("\n".join([*head, *lines]))
        return path

    return write


GIVEN = 'arms.usual.preset = "aos"'


def outcomes(path):
    plan = make_plan(read_scenario(path))
    trials = [Trial({}, instance, 5, is_test=True) for instance in plan.scenario.test]
    return plan, [run_trial(plan.runner, trial) for trial in trials]


def test_the_scaled_objective_ignores_how_an_instance_is_scaled_and_shifted(scenario, tmp_path):
    (tmp_path / "a.txt").write_text("1 0")
    (tmp_path / "b.txt").write_text("8 -4096")
    plan, (a, b) = outcomes(scenario("weighted", 'test = ["*.txt"]', GIVEN))
    problem = plan.runner.code.load()(tmp_path / "a.txt")
    reference, best = (
        aosconf.run("ga", problem=problem, evaluations=90, seed=s).best for s in (0, 5)
    )
    typical = sorted(problem.random_costs(25))[12]
    assert plan.scenario.objective == "scaled"
    assert a.cost == b.cost == (best - reference) / (typical - reference) != 0
    assert b.details["best"] == 8 * best - 4096


def test_a_runner_travels_with_its_files(scenario, tmp_path):
    plan, (here,) = outcomes(scenario("one_max", 'test = ["20"]', GIVEN))
    (elsewhere := tmp_path / "elsewhere").mkdir()
    for file in plan.runner.files:
        shutil.move(file, elsewhere)
    moved = plan.runner.moved(lambda path: elsewhere / path.name)
    for runner in (
        pickle.loads(pickle.dumps(moved)),
        _decode(json.loads(json.dumps(_encode(moved)))),
    ):
        assert run_trial(runner, Trial({}, plan.scenario.test[0], 5)).cost == here.cost
    assert here.details["error"] == 20 + here.details["best"] == pytest.approx(10**here.cost)


def test_errors_are_the_targets_only_if_every_instance_has_an_optimum(scenario):
    arm = 'arms.usual.preset = "classic"'
    plan, (alone,) = outcomes(scenario("sphere", 'test = ["known"]', arm, target="de"))
    assert (plan.scenario.objective, len(alone.details["hits"])) == ("error", 51)
    plan, both = outcomes(scenario("sphere", 'test = ["known", "other"]', arm, target="de"))
    assert plan.scenario.objective == "scaled"
    assert [outcome.details["hits"] for outcome in both] == [None, None]


@pytest.mark.parametrize(
    ("name", "lines", "message"),
    [
        ("mixed", ['test = ["a", "b"]'], "mixes continuous and integers problems"),
        ("sphere", ['test = ["a"]'], "not continuous. Use de or hmhh"),
        ("vector", ['test = ["a"]'], r"mine\.py, line 21: .* must return one number"),
        ("weighted", ['test = ["a"]'], r"mine\.py, line 8: weighted\('a'\) raised FileNotFound"),
        ("upside_down", [], "maximize=True"),
        ("plain", ['objective = "error"'], "needs the optimum"),
        ("plain", ['objective = "ecdf_area"'], "continuous problems with known optima"),
        ("plain", ["coco_log = true"], "built-in bbob"),
    ],
)
def test_a_mistake_shows_before_any_run(scenario, name, lines, message):
    with pytest.raises(InputError, match=message):
        make_plan(read_scenario(scenario(name, *lines, GIVEN)))


def test_init_writes_a_scenario_for_a_problem_with_no_instances(scenario, tmp_path):
    path = scenario("plain")
    path.write_text(template("memetic", tmp_path, f"{tmp_path}/mine.py:plain"))
    read = read_scenario(path)
    assert (read.family, read.objective, len(read.arms)) == ("integers", "best", 4)


@pytest.mark.compiled
def test_a_campaign_from_python_objects_resumes_until_the_problem_changes(tmp_path):
    def campaign(size):
        problem = aosconf.Integers(lambda x: x.sum(), size, maximize=True)
        arms = {"static": {"space": "static", "fix": {"replacement": "plus"}}}
        keys = {"budget": {"evaluations": 60}, "trials": 10, "test_runs": 3, "ablation": False}
        ran = []
        tune_here({"target": "ga", "problem": problem, "arms": arms} | keys, tmp_path, ran=ran)
        return len(ran)

    assert (campaign(12), campaign(12)) == (13, 0)
    runs = aosconf.load(tmp_path).test_runs
    assert (runs["cost"] == runs["best"]).all() and runs["cost"].between(-12, -7).all()
    with pytest.raises(InputError, match="the problem's code changed"):
        campaign(13)
