"""Repeats, extension and resumption, on a bowl whose costs are known."""

import json
import random
import sqlite3
from contextlib import closing

import ConfigSpace as cs
import pytest

from aosconf import InputError
from aosconf.campaign.results.status import read_status
from aosconf.campaign.store.schema import key_of
from tests.campaign.in_process import KilledError, tune_here
from tests.campaign.toy import recorded


def bowl(config, instance, seed):
    return (config["x"] - 0.2) ** 2 + random.Random(f"{config} {seed}").gauss(0, 0.001)


def scenario(**keys):
    arms = {"tuned": {"space": cs.ConfigurationSpace({"x": (0.0, 1.0)})}}
    return {
        "target": bowl,
        "train": ["a", "b"],
        "test": ["c"],
        "trials": 30,
        "repeats": 3,
        "test_runs": 4,
        "arms": arms | {"given": {"config": {"x": 0.9}}},
    } | keys


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    return tune_here(scenario(), out, ran=(ran := [])), out, ran


def test_repeats_are_independent_and_are_tested_alike(whole):
    campaign, out, ran = whole
    tuned = campaign.tunings.query("arm == 'tuned'")
    assert list(tuned["trials"]) == [30] * 3 and len({c["x"] for c in tuned["config"]}) == 3
    seeds = [set(runs["seed"]) for _, runs in campaign.trials.groupby("repeat")]
    assert len(set.union(*seeds)) == sum(map(len, seeds))
    arms = campaign.test_runs.groupby(["repeat", "seed"])["arm"].nunique()
    assert arms.tolist() == [2] * 4 + [1] * 8 and campaign.test_runs["seed"].nunique() == 3 * 4
    assert read_status(out)["arms"]["tuned"]["planned_trials"] == 90
    assert len(ran) == pytest.approx(90 + 4 * 4 + 3 + 4 * 4, abs=1)  # selection, ablation, tests


def test_the_best_winner_on_fresh_training_runs_is_recommended(whole):
    campaign, out, _ = whole
    runs = [run for run in recorded(out)["runs"] if run["phase"] == "race"]
    assert {run["instance"] for run in runs} == {"a", "b"}
    used = {*campaign.trials["seed"], *campaign.test_runs["seed"]}
    assert used.isdisjoint(run["seed"] for run in runs)
    totals = {
        row.repeat: sum(run["cost"] for run in runs if run["arm"] == key_of(row.config))
        for row in campaign.tunings.query("arm == 'tuned'").itertuples()
    }
    assert all(totals.values())
    (chosen,) = campaign.tunings.query("arm == 'tuned' and chosen").itertuples()
    assert chosen.repeat == min(totals, key=totals.get)
    assert campaign.recommended == "tuned"
    assert json.loads((out / "best" / "recommended.json").read_text()) == chosen.config


@pytest.mark.parametrize("workers", [3, 8])
def test_neither_the_order_of_results_nor_a_kill_changes_anything(whole, tmp_path, workers):
    ran = []
    for moment in sorted(random.Random(workers).sample(range(1, 120), 5)):
        with pytest.raises(KilledError):
            tune_here(scenario(), tmp_path, workers, dies_after=moment, ran=ran)
    assert tune_here(scenario(), tmp_path, workers, ran=ran).extensions == 0
    assert recorded(tmp_path) == recorded(whole[1]) and len(ran) == len(whole[2])


def test_more_repeats_and_test_runs_give_what_asking_at_once_would(whole, tmp_path):
    tune_here(scenario(repeats=1, test_runs=3), tmp_path)
    tune_here(scenario(repeats=1, test_runs=3), tmp_path, repeats=3)
    assert tune_here(scenario(repeats=1), tmp_path).extensions == 2
    grown, at_once = recorded(tmp_path), recorded(whole[1])
    for record in (grown, at_once):  # those of the first winner's ablation stay in the store
        record["runs"] = [run for run in record["runs"] if run["phase"] != "ablation"]
        del record["configs"]
    assert grown == at_once
    with pytest.raises(InputError, match="3 repeats, which cannot shrink to 2"):
        tune_here(scenario(), tmp_path, repeats=2)


def test_on_many_workers_results_are_taken_as_they_come_and_none_is_lost(tmp_path):
    keys, ran = scenario(trials=100, repeats=1, ablation=False), []
    with pytest.raises(KilledError):
        tune_here(keys, tmp_path, 20, dies_after=60, ran=ran)
    campaign = tune_here(keys, tmp_path, 1, ran=ran)
    assert list(campaign.trials["trial"]) == list(range(1, 101)) and len(ran) == 100 + 2 * 4
    assert campaign.arms["config"][0]["x"] == pytest.approx(0.2, abs=0.1)


def test_a_record_that_the_tuner_would_not_repeat_is_built_upon(tmp_path, caplog):
    keys = scenario(repeats=1)
    tune_here(keys, tmp_path)
    with closing(sqlite3.connect(tmp_path / "campaign.sqlite")) as db, db:
        db.execute("UPDATE configs SET config = '{\"x\": 7}' WHERE config_id = 2")  # outside
        db.execute("UPDATE runs SET seed = seed + 2 WHERE phase = 'tune'")
    before = tune_here(keys, tmp_path).trials
    with caplog.at_level("INFO", "aosconf"), pytest.raises(KilledError):
        tune_here(keys, tmp_path, trials=60, dies_after=10)
    assert "going on from its recorded trials" in caplog.text
    caplog.clear()
    with caplog.at_level("INFO", "aosconf"):
        campaign = tune_here(keys, tmp_path)
    assert "going on" not in caplog.text
    assert len(campaign.trials) == 60 and campaign.trials[:30].equals(before)
    assert campaign.arms["config"][0]["x"] == pytest.approx(0.2, abs=0.15)


def test_a_winner_that_fails_now_and_then_is_not_recommended(tmp_path):
    def lucky(config, instance, seed):
        assert config["x"] or seed % 3 == 0
        return config["x"]

    arms = {"risky": {"config": {"x": 0}}, "steady": {"config": {"x": 5}}}
    arms["tuned"] = {"space": cs.ConfigurationSpace({"x": (6.0, 7.0)}), "trials": 100}
    keys = scenario(target=lucky, arms=arms, repeats=2)
    assert tune_here(keys, tmp_path).recommended == "steady"


def test_repeats_without_a_tuned_arm_add_no_test_run_and_are_no_extension(tmp_path):
    keys = scenario(arms={"a": {"config": {"x": 0.9}}, "b": {"config": {"x": 0.1}}}, repeats=1)
    tune_here(keys, tmp_path)
    campaign = tune_here(keys, tmp_path, repeats=3)
    assert (len(campaign.test_runs), campaign.extensions) == (2 * 4, 0)
