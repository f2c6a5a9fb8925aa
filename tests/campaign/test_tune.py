import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.runners.trial import WORST_COST
from tests.campaign.toy import recorded, started_runs, write_toy

EXAMPLES = Path(__file__).parents[2] / "targets"
BBOB = """
target = "de"
trials = 60
train = ["bbob_f1,8_i1_d2"]
test = ["bbob_f1,8_i2-3_d2"]
coco_log = true
[budget]
evaluations = 2000
[arms.static]
space = "static"
fix = { NP = 12 }
[arms.online]
space = "online"
trials = 40
[arms.blind]
random = "online"
[arms.jade]
preset = "jade"
"""


@pytest.fixture
def finished(tmp_path, tune):
    scenario = write_toy(tmp_path)
    tune(scenario, tmp_path / "out", trials=30)
    return scenario, tmp_path / "out"


@pytest.mark.compiled
def test_a_bbob_campaign_from_the_command_line(tmp_path, cli):
    (tmp_path / "s.toml").write_text(BBOB)
    done = cli("tune", "s.toml", "--json", "--workers", 1, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    summary, out = json.loads(done.stdout), tmp_path / "campaigns" / "s"
    assert [arm["trials"] for arm in summary["arms"].values()][:4] == [60, 40, 0, 0]
    assert min(summary[f"{part}_seconds"] for part in ("tuner", "target", "wall")) > 0
    assert (out / "report.html").is_file() and len(list((out / "coco" / "jade").iterdir())) == 4
    header = "arm,trial,config_id,instance,seed,cost,status,seconds"
    assert list(pd.read_csv(out / "trials.csv").columns) == header.split(",")

    campaign = aosconf.load(out)
    assert list(campaign.arms.kind)[:4] == ["static", "online", "random", "online"]
    assert set(campaign.trials.status) == {"ok"}
    assert (
        campaign.test_runs.groupby(["instance", "seed"]).size().tolist() == [len(campaign.arms)] * 4
    )
    assert set(campaign.test_runs.seed).isdisjoint(campaign.trials.seed)
    tests = campaign.test_runs.query("arm == 'static'")
    config = json.loads((out / "best" / "static.json").read_text())
    assert config["NP"] == 12
    again = [
        aosconf.run(
            "de", r.instance, config=config, evaluations=2000, seed=r.seed, backend="cocoex"
        )
        for r in tests.itertuples()
    ]
    assert [result.best for result in again] == list(tests.best)
    reached = sum(hit is not None for result in again for hit in result.hits) / (4 * 51)
    assert summary["arms"]["static"]["targets_reached"] == pytest.approx(reached)
    assert "60/60" in cli("status", out).stdout


def test_the_winner_is_near_the_optimum_and_two_workers_find_the_same(tmp_path, tune, undisturbed):
    campaign = tune(write_toy(tmp_path), tmp_path / "out", workers=2)
    assert recorded(tmp_path / "out") == undisturbed
    assert len({pid for pid, _ in started_runs(tmp_path)}) == 2
    winner = campaign.arms.config[0]
    assert winner["kind"] == "b" and winner["x"] == pytest.approx(0.2, abs=0.2)
    assert campaign.configs.config[campaign.incumbents.config_id.iloc[-1] - 1] == winner


def test_another_seed_gives_other_trials(tmp_path, tune, undisturbed):
    tune(write_toy(tmp_path), tmp_path / "out", seed=2)
    assert recorded(tmp_path / "out")["configs"] != undisturbed["configs"]


def test_more_trials_extend_a_campaign_and_fewer_are_refused(finished, tune):
    scenario, out = finished
    before, started = aosconf.load(out).trials, len(started_runs(scenario.parent))
    tune(scenario, out, trials=30)
    assert len(started_runs(scenario.parent)) == started
    campaign = tune(scenario, out, trials=200)
    assert len(campaign.trials) == 200 and campaign.trials[:30].equals(before)
    winner = repr(sorted(campaign.arms.config[0].items()))
    tested = {run for _, run in started_runs(scenario.parent) if "test.txt" in run}
    assert sum(winner in run for run in tested) == 4
    with pytest.raises(InputError, match="200 trials, which cannot shrink to 50"):
        tune(scenario, out, trials=50)
    assert len(tune(scenario, out).trials) == 200


def test_a_change_is_refused_by_name(finished, tune):
    scenario, out = finished
    before = recorded(out)
    for file, old, new, named in [
        ("toy.toml", "test_runs = 4", "seed = 5", "seed was 1 and is 5"),
        ("toy.toml", "x = 0.9", "x = 0.8", "arms.given.config"),
        ("toy.toml", "train*", "train1", "train changed"),
        ("train2.txt", "2", "2.5", "the train instance train2.txt changed"),
        ("toy.py", "0.2", "0.3", "the target's file toy.py changed"),
        ("space.json", '"c"', '"d"', "arms.tuned.space changed"),
    ]:
        path = scenario.with_name(file)
        text = path.read_text()
        path.write_text(text.replace(old, new))
        with pytest.raises(InputError, match=named):
            tune(scenario, out)
        path.write_text(text)
    assert recorded(out) == before


def test_a_campaign_may_move_and_its_scenario_may_gain_comments(finished, tune, tmp_path_factory):
    scenario, out = finished
    moved = shutil.copytree(scenario.parent, tmp_path_factory.mktemp("elsewhere") / "a ?#%b")
    (moved / "toy.toml").write_text("# a comment\n" + scenario.read_text())
    tune(moved / "toy.toml", moved / "out", trials=30)
    assert recorded(moved / "out") == recorded(out)


def test_a_store_of_a_later_format_or_of_no_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a campaign folder"):
        aosconf.load(tmp_path)
    with closing(sqlite3.connect(tmp_path / "campaign.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="Upgrade aosconf"):
        aosconf.load(tmp_path)
    (tmp_path / "campaign.sqlite").write_text("rubbish " * 100)
    with pytest.raises(InputError, match="not a database"):
        aosconf.load(tmp_path)


def test_failures_get_a_penalty_and_do_not_win(tmp_path, tune):
    fault = "if config['kind'] == 'c': raise ValueError('no c')"
    campaign = tune(write_toy(tmp_path, fault), tmp_path / "out")
    failed = campaign.trials.query("status != 'ok'")
    assert set(failed.cost) == {WORST_COST} and failed.reason.str.contains("no c").all()
    assert campaign.arms.config[0]["kind"] == "b"


def test_a_broken_target_stops_early_and_runs_afresh_once_mended(tmp_path, tune, undisturbed):
    with pytest.raises(InputError, match=r"(?s)all failed.*ZeroDivisionError"):
        tune(write_toy(tmp_path, "1 / 0"), tmp_path / "out")
    assert len(started_runs(tmp_path)) < 40
    tune(write_toy(tmp_path), tmp_path / "out")
    assert recorded(tmp_path / "out") == undisturbed


def test_generated_qap_instances_are_measured_against_a_reference(tmp_path, tune, cli):
    assert cli("generate", "qap", tmp_path / "a.dat", "--size", 12).returncode == 0
    (tmp_path / "s.toml").write_text(
        'target = "ga"\ntest = "a.dat"\ntest_runs = 3\nbudget.evaluations = 500\n[arms.plain]'
    )
    runs = tune(tmp_path / "s.toml", tmp_path / "out").test_runs
    reference = aosconf.run("ga", tmp_path / "a.dat", evaluations=500, seed=0).best
    assert list(runs.cost) == pytest.approx(list(runs.best / reference - 1))


@pytest.mark.parametrize(("example", "trials"), [("program", 100), ("python", 150)])
@pytest.mark.compiled
def test_tuning_improves_each_example(tmp_path, tune, example, trials):
    campaign = tune(EXAMPLES / example / "scenario.toml", tmp_path, trials=trials)
    assert set(campaign.trials.status) == {"ok"}
    means = campaign.test_runs.groupby("arm").cost.mean()
    assert means["tuned"] < means["untuned"]
