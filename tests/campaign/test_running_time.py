"""`objective = "seconds"`, `capping`, `deterministic` and `tuner`, in whole campaigns."""

import json
import sys
import textwrap
from collections import Counter
from contextlib import closing

import pytest

import aosconf
from aosconf.analysis.study import study
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.plan import make_plan
from aosconf.campaign.results.status import read_status
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.core.errors import InputError
from tests.campaign.in_process import KilledError, tune_here

TARGETS = """
import signal, time

def simulated(config, instance, seed, bound):
    return min(bound, 0.1 * 400 ** config["x"] * int(instance))

def logged(config, instance, seed):
    with open(__file__ + ".log", "a") as log:
        print(config["x"], instance, file=log)
    return config["x"] + int(instance)

def sleep(config, instance, seed):
    with open(__file__ + ".log", "a") as log:
        print("run", file=log)
    if instance == "deaf":
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
    seconds = float(config["x"])
    try:
        time.sleep(seconds)
    except Exception:
        time.sleep(60)
"""
DECLARED = """
import aosconf

@aosconf.algorithm(x=aosconf.Real(0, 100, static=True), optimum=0)
def search(run):
    while not run.done and run.config["x"] != 2:
        run.count(run.config["x"])
    run.count(run.config["x"])
    assert run.progress < 0.9 or run.config["x"] == 3  # a cap is no budget
"""
TIMED = 'objective = "seconds"\nbudget = { seconds = 8 }\n'
TUNED = """
train = ["1", "2", "3"]
test = ["4", "5", "6", "7", "8", "9"]
arms.tuned = { space = "space.txt", kind = "static", digits = 2 }
arms.given = { config = { x = 0.45 }, kind = "online" }
"""
GIVEN = 'test = ["a", "deaf"]\narms.given.config = { x = 1 }\n'


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "own.py").write_text(TARGETS)
    (tmp_path / "declared.py").write_text(DECLARED)
    (tmp_path / "space.txt").write_text('x "" r (0, 1)')

    def write(target, text):
        (path := tmp_path / "s.toml").write_text(f"target = {target}\n{textwrap.dedent(text)}")
        return path

    return write


def endings(path, *runs):
    """Of runs that are given as (x, bound)."""
    plan = make_plan(read_scenario(path))
    trials = [Trial({"x": x}, plan.scenario.test[0], 1, bound=bound) for x, bound in runs]
    plan.runner.prepare(trials[0])
    outcomes = [run_trial(plan.runner, trial) for trial in trials]
    return [(o.status, o.cost) if o.status == "capped" else o.status for o in outcomes]


def test_a_capped_campaign_reports_par10_and_resumes_by_replay(scenario, tmp_path):
    path = scenario('"own.py:simulated"', f"{TIMED}capping = true\ntrials = 60{TUNED}")
    whole = tune_here(path, tmp_path / "whole", ran=(ran := []))
    with pytest.raises(KilledError):
        tune_here(path, tmp_path / "out", workers=3, dies_after=30)
    resumed = tune_here(path, tmp_path / "out", workers=2)
    columns = ["config_id", "instance", "cost", "status"]
    assert resumed.trials[columns].equals(whole.trials[columns])
    capped = whole.trials[whole.trials.status == "capped"]
    assert len(capped) > 10 and (capped.cost < 8).all()
    assert not any(trial.bound for trial in ran if trial.instance.name > "3")
    given = whole.test_runs[whole.test_runs.arm == "given"]
    assert list(given.status) == ["ok"] * 2 + ["timeout"] * 4
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())["arms"]
    assert summary["given"]["test_mean"] == pytest.approx((0.9 * 400**0.45 + 4 * 80) / 6)
    assert (summary["given"]["timed_out_test_runs"], summary["given"]["failed_runs"]) == (4, 0)
    assert (summary["tuned"]["capped_runs"], summary["tuned"]["failed_runs"]) == (len(capped), 0)
    assert summary["tuned"]["config"]["x"] < 0.1
    assert not read_status(tmp_path / "out")["failures"]
    tune_here(path, tmp_path / "out", ran=(again := []), rerun_failed=True)
    assert not again
    assert any("timed out. Each counts as 80 seconds." in c for c in study([whole]).cautions)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell and signals")
@pytest.mark.parametrize(
    "target", ['"own.py:sleep"', """{ program = "sh -c 'sleep $5; exit $?'" }"""]
)
def test_a_function_and_a_program_are_timed_and_stopped(scenario, target):
    runs = (0, None), (0, 7), (60, 0.02)
    assert endings(scenario(target, TIMED + GIVEN), *runs) == ["ok", "ok", ("capped", 0.02)]
    short = 'objective = "seconds"\ntime_limit = 0.02\n'
    assert endings(scenario(target, short + GIVEN), (60, None)) == ["timeout"]
    assert endings(scenario(target, TIMED + GIVEN), ("wrong", None)) == ["error"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_a_worker_is_killed_if_it_does_not_stop_and_no_capped_run_is_repeated(scenario, tmp_path):
    plan = make_plan(read_scenario(scenario('"own.py:sleep"', TIMED + GIVEN)))
    hears, deaf = plan.scenario.test
    with closing(LocalExecutor(plan.runner, 60, slots=1)) as executor:
        outcomes = [executor.run(Trial({"x": 60}, i, 1, bound=0.2)) for i in (hears, hears, deaf)]
    assert [(o.status, o.cost) for o in outcomes] == [("capped", 0.2)] * 3
    assert (tmp_path / "own.py.log").read_text() == "run\n" * 3


def test_a_declared_algorithm_is_timed_to_its_optimum(scenario):
    found = endings(scenario('"declared.py:search"', TIMED + GIVEN), (0, 5), (1, 0.01), (2, 5))
    assert found == ["ok", ("capped", 0.01), "timeout"]
    short = 'objective = "seconds"\nbudget = { seconds = 0.01 }\n'
    assert endings(scenario('"declared.py:search"', short + GIVEN), (3, None)) == ["timeout"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")
def test_a_program_with_knobs_is_killed_at_its_cap(scenario):
    target = """{ program = "sh -c 'sleep 60'", knobs.x = { low = 0, high = 9, static = true } }"""
    assert endings(scenario(target, TIMED + GIVEN), (1, 0.02)) == [("capped", 0.02)]


def test_a_built_in_algorithm_runs_to_a_stated_precision(scenario):
    path = scenario('"de"', f'{TIMED}precision = 5\ntest = "bbob_f1_i1_d2"\narms.a.config = {{}}')
    runner, (instance,) = (plan := make_plan(read_scenario(path))).runner, plan.scenario.test
    outcome = run_trial(runner, Trial({}, instance, 1, is_test=True))
    assert outcome.status == "ok" and 1e-3 < outcome.details["error"] <= 5


@pytest.mark.slow
def test_a_deterministic_target_runs_nothing_twice_in_any_phase(scenario, tmp_path):
    path = scenario('"own.py:logged"', f"deterministic = true\nrepeats = 2\ntrials = 30{TUNED}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("aosconf.campaign.results.exports.write_report", lambda *_: None)
        aosconf.tune(path, out=tmp_path / "out", workers=2)
        campaign = aosconf.tune(path, out=tmp_path / "out", workers=1, trials=40)
    made = Counter((tmp_path / "own.py.log").read_text().splitlines())
    assert set(made.values()) == {1} and campaign.runs == len(made)
    assert len(campaign.trials) == 80 and campaign.findings.headline.here.runs == 6
    assert campaign.trials.seed.nunique() == campaign.test_runs.seed.nunique() == 1


@pytest.mark.slow
def test_stock_smac_tunes_and_resumes(scenario, tmp_path, monkeypatch):
    from smac.intensifier import Intensifier

    monkeypatch.chdir(tmp_path)
    raced, trials = [], Intensifier._get_next_trials
    monkeypatch.setattr(
        Intensifier, "_get_next_trials", lambda *a, **k: raced.append(1) or trials(*a, **k)
    )
    arms = TUNED.rpartition("arms.given")[0]
    path = scenario('"own.py:logged"', f'tuner = "smac"\nablation = false\ntrials = 14{arms}')
    with pytest.raises(KilledError):
        tune_here(path, tmp_path / "out", workers=2, dies_after=7, ran=(before := []))
    campaign = tune_here(path, tmp_path / "out", ran=(after := []))
    assert raced and campaign.tuner == "smac" and not (tmp_path / "smac3_output").exists()
    assert len(campaign.trials) == 14 == len(before) + sum(not t.is_test for t in after)
    assert (campaign.trials.seed % 2 == 1).all() and campaign.arms.config[0]["x"] <= 0.5
    with pytest.raises(InputError, match="tuner was removed"):
        tune_here(scenario('"own.py:logged"', f"ablation = false{arms}"), tmp_path / "out")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("capping = true", 'needs objective = "seconds"'),
        ('objective = "seconds"', "needs the longest time"),
        ("budget = { seconds = 3 }", "unless objective"),
        ('objective = "seconds"\nbudget = { evaluations = 3 }', "Give seconds alone"),
        (f"{TIMED}penalty = 7", "penalty: must be from 8"),
        (f"{TIMED}precision = 1", "for a built-in target"),
        (f'{TIMED}capping = true\ntuner = "smac"', "aosconf's own tuner"),
        ('tuner = "smak"', "Did you mean 'smac'"),
        ("deterministic = true\ntest_runs = 2", "test_runs must be 1"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(scenario, text, message):
    with pytest.raises(InputError, match=message):
        read_scenario(scenario('"own.py:logged"', f"{text}\n{GIVEN}"))
