"""A store of each released format must open, resume and grow in every later release."""

import json
import lzma
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import aosconf
from aosconf.analysis.digest import digest
from aosconf.analysis.report import write_report
from aosconf.campaign.phases.proposer import Proposer
from aosconf.campaign.plan import make_plan
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.results.status import read_status
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.store import Store
from aosconf.campaign.store.opening import open_campaign
from aosconf.problems.problem import Instance
from aosconf.space.configspace import build_space, values_of
from aosconf.space.targets import get_target
from tests.campaign.in_process import KilledError, tune_here

FORMAT_1 = Path(__file__).parent / "format-1"
FORMAT_2 = Path(__file__).parent / "format-2"
RUN = ["arm", "instance", "seed", "cost"]


def restore(name, folder):
    """The store, and beside it the scenario that it was made from."""
    with closing(sqlite3.connect(folder / "campaign.sqlite")) as store:
        store.executescript((FORMAT_1 / f"{name}.sql").read_text())
        query = "SELECT arm, instance, seed, cost FROM runs WHERE phase = ? ORDER BY rowid"
        runs = {phase: store.execute(query, [phase]).fetchall() for phase in ("tune", "test")}
    (folder / "s.toml").write_text(aosconf.load(folder).scenario)
    return folder / "s.toml", runs


def rows(table):
    return list(table[RUN].itertuples(index=False, name=None))


def of_the_scenario(runs):
    return runs[runs["arm"] != "recommended"]


def test_a_store_of_format_1_opens_and_its_winner_runs(tmp_path):
    restore("finished", tmp_path)
    campaign = aosconf.load(tmp_path)
    assert campaign.trials["arm"].tolist() == ["static"] * 12
    runs = campaign.test_runs.set_index(["arm", "instance"])
    run = runs.loc["static", "bbob_f001_i02_d02"]
    assert len(runs) == 4
    assert run["cost"] == pytest.approx(-2.2838347868887636)
    assert (run["evaluations"], len(run["hits"])) == (120, 51)
    winner = campaign.arms.set_index("arm")["config"]["static"]
    assert (winner["mutation"], winner["NP"]) == ("current-to-rand/1", 12)
    ran = aosconf.run("de", "bbob_f1_i2_d2", config=winner, evaluations=50)
    assert ran.config == winner | {"first_point": "random"}


def test_reading_leaves_an_old_store_as_it_is_and_in_its_order(tmp_path):
    _, runs = restore("half-tested", tmp_path)
    before = (tmp_path / "campaign.sqlite").read_bytes()
    campaign = aosconf.load(tmp_path)
    assert rows(campaign.test_runs) == runs["test"] and rows(campaign.trials) == runs["tune"]
    assert campaign.arms["baseline_of"].fillna("").tolist() == ["", "", "static"]
    assert read_status(tmp_path)["arms"]["jade"]["test_runs"] == 3
    assert (tmp_path / "campaign.sqlite").read_bytes() == before


@pytest.mark.parametrize("name", ["half-tuned", "half-tested"])
def test_a_half_done_campaign_makes_only_the_runs_that_it_lacks(tmp_path, name):
    scenario, runs = restore(name, tmp_path)
    before = aosconf.load(tmp_path).runs
    campaign = tune_here(scenario, tmp_path, ran=(ran := []))
    assert len(campaign.trials) == 20 and len(of_the_scenario(campaign.test_runs)) == 18
    assert rows(campaign.trials)[: len(runs["tune"])] == runs["tune"]
    assert set(runs["test"]) <= set(rows(campaign.test_runs))
    assert (campaign.runs, campaign.extensions) == (before + len(ran), 0)


def test_a_finished_campaign_makes_no_run_and_then_grows_in_every_way(tmp_path):
    scenario, runs = restore("finished", tmp_path)
    assert rows(tune_here(scenario, tmp_path, dies_after=0).test_runs) == runs["test"]
    campaign = tune_here(scenario, tmp_path, trials=16, repeats=2, test_runs=2)
    assert rows(campaign.trials)[:12] == runs["tune"]
    assert campaign.trials.groupby("repeat").size().tolist() == [16, 16]
    assert {run for run in runs["test"] if run[0] == "jade"} < set(rows(campaign.test_runs))
    assert len(of_the_scenario(campaign.test_runs)) == 3 * 2 * 2 and campaign.extensions == 1


def test_a_campaign_keeps_the_defaults_and_the_reference_cost_that_it_began_with(tmp_path):
    """Its space leaves the local search open, and its instances have no best-known cost."""
    scenario, runs = restore("memetic", tmp_path)
    for name in ("net.ctr", "size.json"):
        shutil.copy(FORMAT_1 / name, tmp_path)
    with closing(Store(tmp_path, writable=True)) as store:
        plan = open_campaign(store, make_plan(read_scenario(scenario)))
        trials = store.rows("SELECT config FROM configs ORDER BY config_id")  # one run of each
    (instance,) = plan.scenario.train
    again = [
        plan.runner.run_once(Trial(trial["config"], instance, seed)).cost
        for trial, (_, _, seed, _) in zip(trials, runs["tune"], strict=True)
    ]
    assert again == [cost for *_, cost in runs["tune"]]


def test_an_edited_scenario_is_still_refused(tmp_path):
    scenario, _ = restore("half-tuned", tmp_path)
    scenario.write_text(scenario.read_text().replace("NP = 8", "NP = 9", 1))
    with pytest.raises(aosconf.InputError, match=r"arms\.static\.fix was"):
        tune_here(scenario, tmp_path)


def test_an_arm_keeps_its_values_when_a_release_changes_its_preset(tmp_path, monkeypatch):
    scenario, _ = restore("half-tuned", tmp_path)
    monkeypatch.setattr(
        "aosconf.campaign.scenario.configurations.preset_values", lambda *_: {"top": 0.9}
    )
    jade = tune_here(scenario, tmp_path).arms.set_index("arm")["config"]["jade"]
    assert (jade["top"], jade["F.control"]) == (0.05, "jade")


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("edition", "arms"),
    [("format-1", ["default", "random"]), ("format-2", ["random", "default"])],
)
def test_an_earlier_quickstart_goes_on_under_its_name(tmp_path, edition, arms):
    ran, planned = [], set()
    for scenario, moment in (
        (FORMAT_1.with_name(edition) / "quickstart.toml", 1),
        ("quickstart", 2),
    ):
        with pytest.raises(KilledError):
            tune_here(scenario, tmp_path, dies_after=moment, ran=ran)
        planned.add(read_status(tmp_path)["planned_runs"])
    assert list(aosconf.load(tmp_path).arms["arm"]) == ["static", "online", *arms]
    assert len(planned) == 1


@pytest.mark.parametrize("top", [0.05, 0.5])
def test_an_arm_from_a_json_file_may_gain_parameters_but_not_change(tmp_path, top):
    scenario, _ = restore("half-tuned", tmp_path)
    inline = 'preset = "jade", config = { NP = 8 }'
    scenario.write_text(scenario.read_text().replace(inline, 'config = "jade.json"'))
    with closing(Store(tmp_path, writable=True)) as store, store.transaction():
        store.set("about", store.get("about") | {"scenario": scenario.read_text()})
        stored = store.get("fingerprint")["arms.jade.config"]
    (tmp_path / "jade.json").write_text(json.dumps(stored | {"top": top}))
    if top == stored["top"]:
        assert len(of_the_scenario(tune_here(scenario, tmp_path).test_runs)) == 18
    else:
        with pytest.raises(aosconf.InputError, match=r"arms\.jade\.config"):
            tune_here(scenario, tmp_path)


def test_trials_from_before_the_annealer_had_schedules_count_as_steady_ones():
    schema = (target := get_target("memetic", "fap")).schema
    space = build_space(target, "static", {})
    config = values_of(space.get_default_configuration())
    del config["anneal.schedule"], config["anneal.share"]
    row = {"config_id": 1, "config": config, "instance": "a", "seed": 1, "cost": 0, "status": "ok"}
    searched = ArmSpace(space, [space.get_default_configuration()], {}, schema)
    proposer = Proposer(searched, (Instance("a", "fap"),), 1, 5, [row], is_bounded=False)
    assert proposer.best == config | {"anneal.schedule": "steady", "anneal.share": 0.75}


def restore_format_2(name, folder):
    """A study of one knob, begun with two repeats and six test runs as flags."""
    for file in ("s.toml", "bowl.py"):
        shutil.copy(FORMAT_2 / file, folder)
    with closing(sqlite3.connect(folder / "campaign.sqlite")) as store:
        store.executescript(lzma.decompress((FORMAT_2 / f"{name}.sql.xz").read_bytes()).decode())
    return folder / "s.toml", all_runs(folder)


def all_runs(folder):
    with closing(sqlite3.connect(folder / "campaign.sqlite")) as store:
        return set(store.execute("SELECT arm, repeat, instance, seed, cost, seconds FROM runs"))


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("half-tuned", (30, 30, 0, 0)), ("half-studied", (258, 48, 36, 28))],
)
def test_a_half_done_study_of_format_2_opens_and_goes_on_with_its_sizes(tmp_path, name, sizes):
    scenario, runs = restore_format_2(name, tmp_path)
    old = aosconf.load(tmp_path)
    assert (old.runs, len(old.trials), len(old.test_runs), len(old.knob_runs)) == sizes
    assert digest(old)["verdict"]["tune_or_control"] in (None, "undecided")
    assert read_status(tmp_path)["state"] == "interrupted"
    campaign = tune_here(scenario, tmp_path, ran=(ran := []))
    assert runs <= all_runs(tmp_path) and campaign.runs == old.runs + len(ran)
    assert campaign.trials.groupby(["arm", "repeat"]).size().tolist() == [12] * 4
    assert set(campaign.test_runs.groupby(["arm", "repeat"]).size()) == {6}
    assert set(rows(old.test_runs)) <= set(rows(campaign.test_runs))
    assert campaign.findings.headline and campaign.extensions == 0


def test_a_finished_study_of_format_2_is_reported_whole_and_makes_no_run(tmp_path, monkeypatch):
    monkeypatch.setattr("aosconf.analysis.report.drawing.render", lambda figure: (b"", b""))
    scenario, runs = restore_format_2("finished", tmp_path)
    old = aosconf.load(tmp_path)
    assert (old.runs, len(old.trials), len(old.test_runs), len(old.knob_runs)) == (298, 48, 36, 68)
    knob = digest(old)["verdict"]["knobs"]["x"]  # with the values that its own release gave
    assert (knob["values"], knob["value_matters"]) == ([0.5, 0.8557337471776], True)
    assert knob["controllers"]["schedule"]["gain"] == pytest.approx(-0.03130961702712036)
    assert "The answer for each knob" in write_report([old], tmp_path / "report").read_text()
    for flags in ({}, {"repeats": 2, "test_runs": 6, "trials": 12}):
        again = tune_here(scenario, tmp_path, dies_after=0, **flags)
        assert digest(again) == digest(old) and all_runs(tmp_path) == runs


@pytest.mark.parametrize("more", [{"repeats": 3}, {"test_runs": 8}, {"total_runs": 900}])
def test_a_finished_study_of_format_2_is_extended_under_the_new_method(tmp_path, more):
    scenario, runs = restore_format_2("finished", tmp_path)
    campaign = tune_here(scenario, tmp_path, ran=(ran := []), **more)
    assert runs < all_runs(tmp_path) and campaign.runs == 298 + len(ran) <= 900
    assert campaign.findings.headline.answer != "control" and campaign.extensions == 1
    assert campaign.findings.knobs[0].value == pytest.approx(0.8, abs=0.1)
    assert campaign.arms["repeats"].max() == more.get("repeats", 2)
    assert set(campaign.test_runs.groupby(["arm", "repeat"]).size()) == {more.get("test_runs", 6)}
