"""An exported folder under the real irace, whose runs go to workers that stay alive."""

import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.campaign.toy import is_gone, wait_until
from tests.irace.scenarios import answer, call, exported, own, write_folder

pytestmark = pytest.mark.slow

COST = """
import os, pathlib, subprocess
def f(config, instance, seed):
    print("working")
    with pathlib.Path(__file__).with_name("calls.log").open("a") as log:
        print(os.getpid(), sorted(config.items()), repr(instance), seed, file=log)
    if "HANG" in os.environ:
        subprocess.run(["sleep", "600"])
    if config["mode"] == "raises":
        raise RuntimeError("out of cheese")
    return config["n"] + config.get("x", 0) + seed % 3
"""
SPACE = 'mode "" c (a, b, raises)\nn "" i (99998, 100002)\nx "" r,log (1e-9, 1) | mode == "a"'


@pytest.fixture
def folder(tmp_path):
    files = {"space.txt": SPACE, "cost.py": COST}
    return exported(own(tmp_path, 'function = "cost.py:f"', files, "penalty = 1e6"))


def take_calls(folder):
    """The processes of the runs that worked, and all runs. A fresh worker repeats a failed one."""
    """The processes that made the calls, and the calls."""
    log = folder.with_name("calls.log")
    pairs = [line.split(" ", 1) for line in log.read_text().splitlines()]
    log.unlink()
    worked = [(int(pid), rest) for pid, rest in pairs if "raises" not in rest]
    failed = {rest for _, rest in pairs if "raises" in rest}
    return {pid for pid, _ in worked}, sorted([*(rest for _, rest in worked), *failed])


def test_workers_give_the_race_that_the_plain_runner_does(irace, folder):
    def race(*options):
        printed = irace(folder, *options)
        processes, calls = take_calls(folder)
        assert not any(map(psutil.pid_exists, processes))
        return len(processes), calls, printed.splitlines()[-2]

    processes, *expected = race("--target-runner", "./target-runner")
    assert processes == sum("raises" not in made for made in expected[0]) > 5
    assert race() == (1, *expected)
    processes, *found = race("--parallel", "2")
    assert processes <= 2 and found == expected


def test_nothing_listens_on_a_port_or_outlives_an_irace_that_is_killed(irace_home, folder):
    command, log = [irace_home / "bin" / "irace", "--parallel", "2"], folder.with_name("calls.log")
    env = os.environ | {"HANG": "1", "TMPDIR": str(folder.parents[1])}
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.DEVNULL) as irace:
        try:
            wait_until(lambda: log.exists() and log.read_text().count("\n") == 2, 60)
            wait_until(lambda: sum(p.name() == "sleep" for p in family(irace.pid)) == 2, 60)
            started = family(irace.pid)
            assert not [port for process in started for port in process.net_connections("inet")]
        finally:
            irace.kill()
    assert len(started) >= 7
    try:
        wait_until(lambda: all(map(is_gone, started)), 60)
        assert not list(folder.parents[1].glob("Rtmp*/aosconf*"))
    finally:
        for process in started:
            if not is_gone(process):
                process.kill()


def family(pid):
    return psutil.Process(pid).children(recursive=True)


def test_an_experiment_of_irace_4_is_answered_with_or_without_the_server(r, folder):
    code = """
    source("scenario.txt")
    experiment <- list(id_configuration = "7", id_instance = 1L, seed = 100000L, instance = "a%20b",
                       configuration = list(mode = "b", n = 100000L, x = NA_real_))
    cost <- function() cat(format(targetRunner(experiment, list())$cost, scientific = FALSE), "")
    cost()
    source("scenario.txt")
    cost()
    tools::pskill(options()[[grep("^aosconf", names(options()))]]$pid, tools::SIGKILL)
    Sys.sleep(0.5)
    cost()
    """
    assert r(folder, code).split() == ["100001"] * 3
    assert len(take_calls(folder)[0]) == 3


def test_a_broken_set_up_stops_irace_with_its_reason(irace, folder):
    folder.with_name("cost.py").write_text("import missing_module")
    with pytest.raises(AssertionError, match="cannot be imported"):
        irace(folder)


@pytest.mark.parametrize(
    ("kind", "arguments", "printed"),
    [("function", "a.txt --set n=4", "11.0\n"), ("program", "a.txt --set n=4", "4.0\n")],
)
def test_a_folder_exported_by_the_first_release_still_runs(tmp_path, kind, arguments, printed):
    jobs = Path(__file__).with_name("jobs-0.1.0.json").read_text().replace("HOME", str(tmp_path))
    start = f'exec "{sys.executable}" -P -m aosconf.campaign.irace.runner "$(dirname "$0")" "$@"'
    files = {
        "cost.py": 'def cost(config, instance, seed):\n    return config["n"] + seed\n',
        "program": '#!/bin/sh\necho "$6"\n',
        "a.txt": "",
        "race/target.json": json.dumps(json.loads(jobs)[kind]),
        "race/target-runner": f"#!/bin/sh\n{start}\n",
    }
    (write_folder(tmp_path, files) / "program").chmod(0o755)
    assert answer(call(tmp_path / "race/target-runner", 1, 1, 7, *arguments.split())) == (
        0,
        printed,
    )
