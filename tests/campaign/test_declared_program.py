"""Programs with knobs: real processes that write lines."""

import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

import aosconf
from aosconf import InputError
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.cli import app
from tests.campaign.in_process import tune_here
from tests.campaign.toy import is_gone, wait_until

PREAMBLE = """\
import os, sys, time
def tell(*words): print("aosconf", *words, flush=True)
def ask(*size): tell("propose", *size); return input().split()
"""
KNOBS = """\
knobs.size = { low = 2, high = 9, integer = true, static = true, default = 3 }
knobs.move = ["stay", "down", 7]
knobs.step = { low = 0.01, high = 1, log = true }
"""
WALK = """\
cost = 9.0
tell("count", cost)
while (reply := ask(SIZE)) != ["done"]:
    rows = [reply[i : i + 3] for i in range(0, len(reply), 3)]
    children = [cost + int(n) * float(step) * (move == "down") for n, move, step in rows]
    print("a line of the log")
    tell("observe", *(c for child in children for c in (cost, child)))
    cost = max(children)
"""


def scenario(folder, body, target=KNOBS, top="budget = { evaluations = 60 }"):
    (folder / "solver.txt").write_text(PREAMBLE + body)
    command = json.dumps(shlex.join([sys.executable, "-I", "-S", "solver.txt"]))
    (folder / "s.toml").write_text(f"{top}\n[target]\nprogram = {command}\n{target}")
    return folder / "s.toml"


def outcome(file, config=None, **options):
    plan = make_plan(read_scenario(file))
    trial = Trial(config or {}, plan.scenario.test[0], 5, 11, 12, **{"is_test": True} | options)
    return run_trial(plan.runner, trial)


@pytest.mark.parametrize("size", [1, 7])
def test_a_program_runs_exactly_as_the_same_algorithm_in_python(tmp_path, size):
    @aosconf.algorithm(
        size=aosconf.Integer(2, 9, static=True, default=3),
        move=aosconf.Choice(["stay", "down", 7]),
        step=aosconf.Real(0.01, 1, log=True),
        maximize=True,
    )
    def search(run):
        run.count(cost := 9.0)
        while not run.done:
            knobs = run.propose(size)
            children = cost + run.config["size"] * knobs["step"] * (knobs["move"] == "down")
            run.observe(cost, children)
            cost = max(children)

    config = {"move.control": "ap", "step.control": "shade", "size": 4}
    expected = aosconf.run(search, config=config, evaluations=60, seed=5, trace=True).negated()
    file = scenario(tmp_path, f"SIZE = {size}\n{WALK}", f"{KNOBS}maximize = true")
    found = outcome(file, config, trace=True)
    assert found.cost == expected.best < -10, found.reason
    assert (found.details["history"], found.details["trace"]) == (expected.history, expected.trace)
    assert outcome(file, config, trace=True, is_test=False).details == {"trace": expected.trace}


def test_it_gets_its_arguments_and_stops_at_its_instances_optimum(tmp_path):
    (tmp_path / "a b.txt").write_text("")
    body = """
assert sys.argv[1:] == ["11", "12", "5", os.path.abspath("a b.txt")], sys.argv
sys.stdout.buffer.write(b"\\xef\\xbb\\xbfaosconf\\tcount  9 NaN Infinity\\r\\n\\r\\n")
tell("state", "depth", 3)
assert ask() == ["3", "stay", "0.1"]
tell("observe", 9, 4)
assert ask() == ["done"]
"""
    target = KNOBS + 'optimum = { "a b.txt" = 4, c = 1 }\nstate.depth = { low = 0, high = 5 }'
    top = 'train = ["c"]\ntest = ["a b.txt"]\nobjective = "evaluations"'
    found = outcome(scenario(tmp_path, body, target, top))
    assert found.cost == 4, found.reason


def test_a_policy_reads_the_state_that_it_writes(tmp_path):
    body = """
for depth, expected in (0, 1), (2, 3), (4, 9):
    tell("state depth", depth)
    assert abs(float(*ask()) - expected) < 1e-9
    tell("effort 2.5"); tell("observe 1 0")
"""
    target = "knobs.x = { low = 0, high = 10 }\nstate.depth = { low = 0, high = 4 }"
    config = {"x.control": "policy", "x.value1": 1, "x.value3": 3, "x.value5": 9}
    found = outcome(scenario(tmp_path, body, target), config)
    assert found.status == "ok", found.reason


def test_a_result_is_the_cost_even_without_a_last_newline(tmp_path):
    body = 'tell("count", 1); print("aosconf result 2.5", end="")'
    assert outcome(scenario(tmp_path, body, f"{KNOBS}maximize = true")).cost == -2.5


def test_a_program_with_the_header_reports_its_course(tmp_path):
    body = """
names = "EVALUATIONS", "SECONDS", "STOP_AT", "TRACE"
assert [os.environ.get(f"AOSCONF_{name}") for name in names] == ["60", None, "99.5", "1"]
assert os.path.getsize(os.environ["AOSCONF_CONFIG"])
for line in "best 1 2", "best 20 5", "trace 30 move=down 0.75", "best 61 8", "spent 64":
    tell(line)
"""
    target = f"{KNOBS}maximize = true\noptimum = 100\nprecision = 0.5"
    found = outcome(scenario(tmp_path, body, target), trace=True)
    assert found.status == "ok", found.reason
    kept = [found.details[name] for name in ("history", "evaluations", "error")]
    assert kept == [[(1, -2), (20, -5)], 60, 95]
    row = {"evaluations": [30], "progress": [0.5], "best": [-5], "move=down": [0.75]}
    assert found.details["trace"] == row


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('print("aosconf propose"); sys.stdin.readline()', "before any line.*flush standard"),
        ('ask(); tell("observe 1 1"); input()', "after its line `aosconf observe 1 1`.*wait for a"),
        ('while 1: tell("propose 10000"); print(end="x" * 10**6)', "neither written nor computed"),
        ("ask(); ask()", "`aosconf propose` in line 2: the last proposal was not observed"),
        ("ask()", "ended without `aosconf observe"),
        ("print(7)", "has reported no cost.*\n.*other output:\n7"),
        ('tell("observe 1 2")', "no proposal waits"),
        ('ask(2); tell("observe 1 2")', "needs 4 numbers"),
        ('tell("count 1,5")', "'1,5' is not a number. Write a decimal point"),
        ('tell("propose 0")', "'0' is not a whole number"),
        ('tell("propose 10001")', "at most 10,000"),
        ('tell("obsreve 1 2")', "Did you mean 'observe'"),
        ('tell("state deep 1")', "Did you mean 'depth'"),
        ('tell("state depth")', "needs one value"),
        ('print("no state"); ask()', "no value for depth yet"),
        ('tell("effort 2")', "between propose and observe"),
        ('ask(); tell("effort -2")', "at least 0"),
        ('tell("result 1"); tell("result 2")', "one result"),
        ('tell("result nan")', "the cost is nan"),
        ('tell("count", "1 " * 60)\nwhile 1: ask()', "it goes on. Stop at the reply `done`"),
        ('while 1: print(end="x" * 10**6)', "a line of more than"),
        ('ask(); print(end="aosconf obs"); 1 / 0', "status 1, after .*propose`(?s:.*)ZeroDivision"),
        ('tell("propose"); os.abort()', "died of signal|exited with status"),
        ('tell("best 1 2")', "without `aosconf spent"),
        ('tell("best 5 2"); tell("spent 3")', "in their order"),
        ('tell("count 1"); tell("spent 3")', "uses both"),
        ('tell("error no knob heat")', "reports: no knob heat"),
    ],
)
def test_a_faulty_program_fails_with_its_cause(tmp_path, body, message):
    target = f"{KNOBS}patience = 0.3\n" + "state.depth = { low = 0, high = 5 }" * ("state" in body)
    found = outcome(scenario(tmp_path, body, target))
    assert found.status != "ok" and re.search(message, found.reason), found.reason


def test_a_silent_program_may_compute_and_leaves_no_process_behind(tmp_path):
    body = """
import subprocess
child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(999)"])
open("pid", "w").write(str(child.pid))
while time.process_time() < 0.5: pass
tell("count 3")
"""
    assert outcome(scenario(tmp_path, body, f"{KNOBS}patience = 0.2")).cost == 3
    if psutil.pid_exists(pid := int((tmp_path / "pid").read_text())):
        wait_until(lambda: not psutil.pid_exists(pid) or is_gone(psutil.Process(pid)), 10)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("knobs = {}", "target.knobs: is empty"),
        ("knobs.x = 3", "target.knobs.x: must be like"),
        ("knobs.x = { low = 1 }", "knobs.x.high: is missing"),
        ("knobs.x = { low = 1, hihg = 2 }", "Did you mean 'high'"),
        ("knobs.x = { low = 2, high = 1 }", r"toml: target.knobs.x: low must be below.*1\.$"),
        ("knobs.x = { low = 0.5, high = 3, integer = true }", "low: must be a whole number"),
        ('knobs.x = ["a b", "c"]', "'a b' is not one word"),
        ('knobs.x = ["done", "c"]', "the reply that ends a run"),
        ("knobs.x = { options = [1, 2], default = 3 }", "not among 1, 2"),
        ('knobs."x.y" = [1, 2]', "only letters"),
        (KNOBS + "state.f = { low = 0, high = 1, log = true }", "state.f: a log scale"),
        (KNOBS + 'optimum = { a = "1" }', "optimum: must be a number"),
        (KNOBS + "optimum = { a = 1 }", "needs the optimum of problem.*target.optimum"),
        (KNOBS + "retries = 1", "is for a program without knobs"),
        ("maximize = true", "is for a program with knobs"),
    ],
)
def test_a_mistake_in_the_table_is_named(tmp_path, target, message):
    with pytest.raises(InputError, match=message):
        make_plan(read_scenario(scenario(tmp_path, "", target)))


def test_a_campaign_knows_its_knobs_and_its_command_repeats_a_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    top = 'test = ["-5"]\ntest_runs = 2\nbudget.evaluations = 4\narms.a.config.move = "down"'
    target = f"{KNOBS}maximize = true"
    file = scenario(tmp_path, f"SIZE = 1\nassert sys.argv[4] == '-5'\n{WALK}", target, top)
    assert list(tune_here(file, "out").test_runs["cost"]) == pytest.approx([-9.9] * 2)
    plan = make_plan(read_scenario(file))
    words = shlex.split(plan.shell_command({}, Path("out/best/a.json")))
    assert re.search(r"best +9\.9\n", CliRunner().invoke(app, words[1:]).stdout)
    file.write_text(file.read_text().replace("high = 9", "high = 8"))
    with pytest.raises(InputError, match="the target's knob size changed"):
        tune_here(file, "out")


@pytest.mark.slow
def test_a_dask_worker_gives_the_cost_that_this_process_does(tmp_path, run_on_dask):
    read = read_scenario(scenario(tmp_path, f"SIZE = 2\n{WALK}", f"{KNOBS}maximize = true"))
    trial = Trial({"move.control": "ap"}, read.test[0], 7, is_test=True)
    there, here = run_on_dask(read.runner, trial), run_trial(read.runner, trial)
    assert (there.status, there.cost, there.details) == ("ok", here.cost, here.details)


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_example_in_javascript_improves_its_tour():
    example = Path(__file__).parents[2] / "targets/javascript/scenario.toml"
    found = outcome(example, {"move": "reverse", "heat": 0.01})
    (_, first), *_, (_, last) = found.details["history"]
    assert last < first / 2 and found.details["evaluations"] == 3000
