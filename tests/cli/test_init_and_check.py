import json

import pytest

from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.scenario.template import template
from tests.campaign.toy import write_toy


def test_init_writes_a_valid_scenario_and_overwrites_nothing(tmp_path, cli):
    assert cli("init", cwd=tmp_path).returncode == 0
    assert len(read_scenario(tmp_path / "scenario.toml").arms) == 4
    again = cli("init", "--target", "ga", cwd=tmp_path)
    assert again.returncode == 2 and "exists" in again.stderr
    assert (tmp_path / "scenario.toml").read_text() == template("de")


@pytest.mark.parametrize("target", ["hmhh", "ga", "memetic"])
def test_the_template_suits_every_target(tmp_path, target):
    for part in ("train", "test"):
        (tmp_path / part).mkdir()
        (tmp_path / part / "a.dat").write_text("2\n0 1\n1 0\n0 2\n2 0\n")
    (tmp_path / "s.toml").write_text(template(target))
    scenario = read_scenario(tmp_path / "s.toml")
    assert scenario.target == target
    budgets = scenario.budget, scenario.algorithm.default_budget
    assert budgets[0].evaluations_for(10) <= budgets[1].evaluations_for(10)


def test_check_counts_the_runs_and_scales_the_time_of_those_it_tried(tmp_path, cli):
    done = cli("check", write_toy(tmp_path, "time.sleep(0.5)"), "--workers", 2, "--json")
    found = json.loads(done.stdout)
    assert found["runs"] == 120 + 12 + 2 * 4
    assert found["seconds"] >= 140 * 0.5 / 2


def test_check_shows_the_error_of_a_broken_target(tmp_path, cli):
    done = cli("check", write_toy(tmp_path, "1 / 0"))
    assert done.returncode == 2 and "ZeroDivisionError" in done.stderr
