"""Estimates of time, and limits on it. The runs only claim to take time."""

from types import SimpleNamespace

import ConfigSpace as cs
import pytest

from aosconf.campaign.plan import estimate, make_plan
from aosconf.campaign.results.status import read_status
from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.scenario import read_scenario
from tests.campaign.in_process import tune_here
from tests.campaign.toy import recorded


def cost(config, instance, seed):
    return config["x"]


ARM = {"space": cs.ConfigurationSpace({"x": (0.0, 1.0)})}
KEYS = {"target": cost, "train": "a", "test": "b", "trials": 1000, "arms": {"tuned": ARM}}


def claim(monkeypatch, first, later):
    def executor(*arguments, **options):
        times = iter([first])
        return SimpleNamespace(
            run=lambda trial: Outcome(0.5, seconds=next(times, later)), close=lambda: None
        )

    monkeypatch.setattr(estimate, "LocalExecutor", executor)


@pytest.mark.parametrize(("first", "later", "tried"), [(2, 0.001, 12), (3, 2, 2), (600, 600, 1)])
def test_a_slow_first_call_is_not_taken_for_the_time_of_a_run(monkeypatch, first, later, tried):
    claim(monkeypatch, first, later)
    found = estimate.estimate(make_plan(read_scenario(KEYS)), workers=1)
    assert (found.seconds_per_run, found.tried) == (pytest.approx(later), tried)
    assert found.phases == {"tuning": 1000, "selection": 0, "ablation": 100, "tests": 1, "knobs": 0}


def test_total_time_cuts_the_trials_until_it_is_raised(tmp_path, caplog):
    first = tune_here(KEYS, tmp_path, total_time=500, seconds=10)
    assert 20 <= len(first.trials) < first.runs <= 50 and len(first.test_runs) == 1
    assert f"total_time pays for {len(first.trials)} trials, not 1,000" in caplog.text
    assert tune_here(KEYS, tmp_path, total_time=500, seconds=1, dies_after=0).runs == first.runs
    longer = tune_here(KEYS, tmp_path, total_time=1000, seconds=10)
    assert 1.5 * len(first.trials) <= len(longer.trials) < longer.runs <= 100


@pytest.mark.slow
def test_at_total_time_a_campaign_stops_and_can_go_on(tmp_path, tune, caplog):
    def hangs(config, instance, seed, flag=tmp_path / "hang"):
        while instance == "b" and flag.exists():
            pass
        return config["x"]

    keys = KEYS | {"target": hangs, "trials": 10}
    (tmp_path / "hang").touch()
    assert tune(keys, tmp_path / "out", total_time=2).test_runs.empty
    assert "stopped at total_time" in caplog.text
    assert read_status(tmp_path / "out")["state"] == "interrupted"
    (tmp_path / "hang").unlink()
    assert len(tune(keys, tmp_path / "out").test_runs) == 1


def test_a_tuning_ends_when_its_runs_have_used_its_seconds(tmp_path):
    keys = KEYS | {"arms": {"tuned": ARM | {"seconds": 200}}}
    assert 180 <= tune_here(keys, tmp_path, seconds=2).trials["seconds"].sum() <= 200


def test_few_trials_draw_a_warning(monkeypatch):
    claim(monkeypatch, 1, 1)
    enough, few = (make_plan(read_scenario(KEYS, trials=trials)) for trials in (1000, 5))
    assert estimate.estimate(enough, workers=1).warnings == []
    (warning,) = estimate.estimate(few, workers=1).warnings
    assert "arms.tuned: 5 trials are few" in warning


def test_more_trials_can_be_asked_for_within_the_same_total_time(tmp_path):
    tune_here(KEYS, tmp_path, total_time=500, trials=20, seconds=0.001)
    campaign = tune_here(KEYS, tmp_path, total_time=500, trials=40, seconds=0.001)
    assert (len(campaign.trials), campaign.extensions) == (40, 1)


def test_the_selection_is_sized_by_the_trials_that_the_seconds_paid_for(tmp_path):
    keys = KEYS | {"repeats": 2, "arms": {"tuned": ARM | {"seconds": 200}}}
    tune_here(keys, tmp_path, seconds=2)
    selection = [run for run in recorded(tmp_path)["runs"] if run["phase"] == "race"]
    assert 9 <= len(selection) <= 2 * 10  # a tenth of 90 to 100 trials, and not of 1,000
