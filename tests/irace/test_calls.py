"""From irace's arguments to a trial, in this process."""

import json
import os
import threading
from pathlib import Path

import pytest

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners.builtin import BuiltinRunner
from aosconf.campaign.scenario import read_scenario
from aosconf.core.errors import InputError
from aosconf.irace import server
from aosconf.irace.calls import read_call
from aosconf.irace.job import read_job
from tests.irace.scenarios import exported, own, scenario_file


@pytest.mark.parametrize("instance", ["-neg", "--set", "-h", "-1"])
def test_an_instance_may_look_like_an_option(instance):
    call = read_call(["1", "2t", "3", instance, "--set", "x=-1", "--set=y=a=b"])
    assert (call.seed, call.instance, call.set) == (3, instance, [("x", "-1"), ("y", "a=b")])


def test_a_call_that_lacks_an_argument_is_refused():
    with pytest.raises(InputError, match="required: instance"):
        read_call(["1", "2", "3"])


def test_the_first_release_s_job_for_a_built_in_target_is_read(tmp_path):
    jobs = json.loads(Path(__file__).with_name("jobs-0.1.0.json").read_text())
    (tmp_path / "target.json").write_text(json.dumps(jobs["builtin"]))
    job = read_job(tmp_path)
    trial = job.trial(read_call(["1", "1", "7", "bbob_f001_i01_d02", "--set", "F=0.5"]))
    assert job.runner == BuiltinRunner("de", family="bbob", budget=Budget(60), objective="error")
    assert (trial.config, trial.instance.family) == ({"F": 0.5}, "bbob")


def test_the_server_answers_until_irace_is_gone(tmp_path, monkeypatch):
    files = {"space.txt": 'n "" i (0, 9)', "f.py": "def f(config): return 1 / config['n']"}
    folder = exported(own(tmp_path, 'function = "f.py:f"', files, "penalty = 99"))
    address, answers, irace = tmp_path / "address", [], [1]

    def ask(*arguments):
        (address / "5.call").write_text("\n".join(["1", "1", "1", *arguments]))
        (address / "calls").write_text("5\n")
        answers.append((address / "5.answer").read_text())

    def client():
        try:
            os.mkfifo(address / "5.answer")
            ask("a%20b", "--set=n=4")
            ask("a%20b", "--set=n=0")
            ask("other", "--set=n=4")
        finally:
            irace[0] = 2

    monkeypatch.setattr(server.os, "getppid", lambda: irace[0])
    monkeypatch.setattr(server.signal, "signal", lambda *_: None)
    monkeypatch.setattr(
        server, "print", lambda *_, **__: threading.Thread(target=client).start(), raising=False
    )
    server.serve(folder, address)
    assert answers[:2] == ["0.25\n", "99.0\n"]
    assert answers[2].startswith("error\nunknown instance 'other'")
    assert "ZeroDivisionError" in (folder / "failures.log").read_text()
    assert not address.exists()


def test_a_job_keeps_a_user_s_problem(tmp_path):
    path = scenario_file(tmp_path, 'target = "de"\nproblem = "p.py:load"\narms.a.space = "online"')
    problem = (
        "import aosconf\ndef load(instance):\n    return aosconf.Continuous(sum, [(0, 1)] * 2)"
    )
    path.with_name("p.py").write_text(problem)
    job, scenario = read_job(exported(path)), read_scenario(path)
    assert job.runner == scenario.runner and (*job.instances.values(),) == scenario.train
