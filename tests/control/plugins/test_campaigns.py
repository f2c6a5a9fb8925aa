import json
import math
import shutil
from pathlib import Path

import pytest

import aosconf
from aosconf.campaign.plan import make_plan
from aosconf.campaign.plan.fingerprint import fingerprint
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.space.plugins import load_plugins
from tests.irace.scenarios import answer, call, exported

MINE = Path(__file__).with_name("mine.py")
CONFIG = {"NP": 10, "F.control": "thompson", "mutation.reward": "succession"}
SCENARIO = """
target = "de"
plugins = ["mine.py"]
train = ["bbob_f1_i1_d2"]
test = ["bbob_f1_i2_d2"]
budget.evaluations = 200
trials = 12
[arms.mine]
space = "online"
"""


@pytest.fixture
def scenario(tmp_path):
    shutil.copy(MINE, tmp_path)
    (tmp_path / "scenario.toml").write_text(SCENARIO)
    return tmp_path / "scenario.toml"


def expected_cost():
    result = aosconf.run(
        "de", "bbob_f1_i1_d2", config=CONFIG, evaluations=200, seed=7, plugins=MINE
    )
    return math.log10(result.error)


def test_an_edited_plugin_changes_the_fingerprint(scenario):
    before = fingerprint(make_plan(read_scenario(scenario)))
    scenario.with_name("mine.py").write_text(MINE.read_text().replace("2 * prior", "3 * prior"))
    after = fingerprint(make_plan(read_scenario(scenario)))
    assert [name for name in before if before[name] != after[name]] == ["the target's file mine.py"]


def test_a_runner_needs_only_the_copies_that_a_cluster_gets(scenario, tmp_path):
    read = read_scenario(scenario)
    (tmp_path / "worker").mkdir()
    for file in read.runner.files:
        file.rename(tmp_path / "worker" / file.name)
    runner = read.runner.moved(lambda file: tmp_path / "worker" / file.name)
    assert run_trial(runner, Trial(CONFIG, read.train[0], 7)).cost == expected_cost()


def test_plugins_may_be_objects_of_a_notebook():
    mapping = {"target": "de", "plugins": list(load_plugins(MINE)), "budget": {"evaluations": 200}}
    read = read_scenario(mapping | {"train": ["bbob_f1_i1_d2"], "test": ["bbob_f1_i2_d2"]})
    assert read.runner.files == () and "the plugin thompson's code" in read.facts
    assert run_trial(read.runner, Trial(CONFIG, read.train[0], 7)).cost == expected_cost()


@pytest.mark.compiled
def test_an_irace_export_has_them_and_runs_them_in_another_process(scenario):
    folder = exported(scenario)
    assert "F.thompson.prior" in (folder / "parameters.txt").read_text()
    settings = [word for pair in CONFIG.items() for word in ("--set", "{}={}".format(*pair))]
    result = call(folder / "target-runner", 1, 1, 7, "bbob_f001_i01_d02", *settings)
    assert answer(result) == (0, f"{expected_cost()}\n")


def test_the_command_that_a_campaign_prints_names_them(scenario, monkeypatch):
    monkeypatch.chdir(scenario.parent)
    assert "--plugin mine.py" in make_plan(read_scenario(scenario)).shell_command({}, Path("c"))


@pytest.mark.compiled
def test_the_commands_take_them(cli):
    space = json.loads(cli("space", "de", "--plugin", MINE).stdout)
    assert "CR.at_one_end.end" in [parameter["name"] for parameter in space["hyperparameters"]]
    settings = [f"--set={name}={value}" for name, value in CONFIG.items()]
    options = ["--plugin", MINE, "--seed=7", "--evaluations=200", "--json"]
    result = json.loads(cli("run", "de", "bbob_f1_i1_d2", *options, *settings).stdout)
    assert math.log10(result["error"]) == expected_cost()
