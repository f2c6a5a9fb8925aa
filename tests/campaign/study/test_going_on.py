"""A study is killed, resumed, resized, extended as it advises, and mended."""

import random
import shlex

import pytest
from typer.testing import CliRunner

from aosconf import InputError, load
from aosconf.campaign.results.status import read_status
from aosconf.cli import app
from tests.campaign.in_process import KilledError, running_here, tune_here
from tests.campaign.study.targets import bowl, declared, noise, rising, sides, summary
from tests.campaign.toy import recorded

SMALL = {"trials": 12, "repeats": 2, "test_runs": 4}


def results(out):
    return recorded(out), summary(out)["verdict"]


@pytest.mark.parametrize("keys", [declared(rising), sides()], ids=["knobs", "sides"])
def test_neither_the_workers_nor_kills_change_a_study_or_its_extension(tmp_path, keys):
    rng, whole, broken = random.Random(1), [], []
    for total in (150, 500):
        tune_here(keys, tmp_path / "whole", ran=whole, total_runs=total)
        for moment in sorted(rng.sample(range(len(broken), len(whole)), 5)):
            with pytest.raises(KilledError):
                workers = rng.randint(2, 8)
                tune_here(keys, tmp_path / "broken", workers, moment, broken, total_runs=total)
        tune_here(keys, tmp_path / "broken", 5, ran=broken)
        assert results(tmp_path / "broken") == results(tmp_path / "whole")
        assert len(broken) == len(whole)


def test_a_campaign_remembers_its_flags_when_one_of_them_is_raised(tmp_path):
    first = tune_here(declared(knobs=False), tmp_path, **SMALL)
    campaign = tune_here(declared(knobs=False), tmp_path, repeats=3)
    assert campaign.trials.groupby(["arm", "repeat"]).size().tolist() == [12] * 6
    assert set(campaign.test_runs.groupby(["arm", "repeat"]).size()) == {4}
    assert campaign.runs < 2.5 * first.runs and campaign.extensions == 1


@pytest.mark.parametrize("size", [*SMALL, "total_runs"])
def test_a_size_can_be_taken_back_until_a_run_has_used_it(tmp_path, size):
    flags = {"total_runs": 150} if size == "total_runs" else SMALL
    first = tune_here(sides(), tmp_path, **flags)
    with pytest.raises(KilledError):
        tune_here(sides(), tmp_path, dies_after=0, **{size: 50 * flags[size]})
    campaign = tune_here(sides(), tmp_path, **{size: flags[size]})
    assert campaign.trials.equals(first.trials) and campaign.runs <= 1.5 * first.runs
    assert set(campaign.test_runs["seed"]) == set(first.test_runs["seed"])
    assert read_status(tmp_path)["state"] == "finished"
    with pytest.raises(InputError, match="cannot shrink to 1"):
        tune_here(sides(), tmp_path, **{size: 1})


def test_a_total_that_the_scenario_raises_overrules_an_earlier_flag(tmp_path):
    tune_here(sides(total_runs=5000), tmp_path, total_runs=30)
    assert tune_here(sides(total_runs=5000), tmp_path).runs <= 30
    tune_here(sides(total_runs=20), out := tmp_path / "raised", total_runs=30)
    assert 30 < tune_here(sides(total_runs=130), out).runs <= 130


ADVISED = {
    "a study": 'target = "mine.py:steady"\nbudget.evaluations = 4\ntotal_runs = 50',
    "given arms": """target = "mine.py:bowl"
        test_runs = 8
        arms.static = { config = { x = 0.38 }, kind = "static" }
        arms.online = { config = { x = 0.2 }, kind = "online" }""",
}


@pytest.mark.parametrize("name", ADVISED)
def test_the_printed_command_settles_what_is_open_at_the_stated_cost(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    (tmp_path / "mine.py").write_text("from tests.campaign.study.targets import bowl, steady")
    (tmp_path / "my scenario.toml").write_text(ADVISED[name])

    def said(command):
        with running_here():
            return CliRunner().invoke(app, shlex.split(command)[1:], catch_exceptions=False).stdout

    first = said("aosconf tune 'my scenario.toml' --out 'my folder' --seed 3")
    (command,) = (line for line in first.splitlines() if line.strip().startswith("aosconf tune"))
    cost = int(" ".join(first.split()).partition("in at most ")[2].split()[0].replace(",", ""))
    before, then = load("my folder").runs, said(command)
    assert "Undecided" in first and "Undecided" not in then and "Extending" not in then
    assert before < load("my folder").runs <= before + cost


@pytest.mark.parametrize("failing", ["train", "test"])
def test_failed_runs_are_made_again_on_request_within_the_total(tmp_path, failing):
    def cost(config, instance, seed, outage=tmp_path / "outage"):
        if outage.exists() and instance == failing and config.get("gain"):
            assert noise(config, seed) > 0
        return bowl(config, instance, seed)

    def failures():
        return sum(row["runs"] for row in read_status(out)["failures"])

    keys, out = sides(cost, gain=0.5, train="train", test="test", total_runs=300), tmp_path / "out"
    (tmp_path / "outage").touch()
    tune_here(keys, out)
    (tmp_path / "outage").unlink()
    tune_here(keys, out, dies_after=0)
    assert failures()
    total = 300
    if failing == "train":  # the search may now find something else, which has to be tested anew
        with pytest.raises(InputError, match="Add --total-runs") as refusal:
            tune_here(keys, out, rerun_failed=True)
        total = int(str(refusal.value).split()[-3])
        assert failures() and total < 600
    campaign = tune_here(keys, out, rerun_failed=True, total_runs=total)
    assert not failures() and campaign.runs <= total
    assert campaign.findings.headline.answer == "control"
