"""Campaigns on Windows. On Linux, tools/wine runs these tests."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from aosconf.campaign.results.status import read_status
from tests.campaign.toy import is_gone, recorded, start_tune, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or tools/wine")

ALGORITHM = """
import os, pathlib, random, time
import aosconf

@aosconf.algorithm(step=aosconf.Real(0.01, 1, log=True))
def search(run):
    with open(pathlib.Path(os.environ["RUNS"], str(os.getpid())), "ab") as log:
        log.write(b".")
    time.sleep(float(os.environ["SECONDS_A_RUN"]))
    rng, x = random.Random(run.seed), 1.0
    while not run.done:
        y = x + rng.gauss(0, run.propose()["step"])
        run.observe(x * x, y * y)
        x = min(x, y, key=abs)
"""
SCENARIO = """
target = "search.py:search"
budget.evaluations = 20
trials = 40
repeats = 1
test_runs = 10
arms.static.space = "static"
arms.online.space = "online"
"""
# It hangs on the instance of that name, as does a child that it leaves behind.
PROGRAM = """
import pathlib, subprocess, sys, time
if pathlib.Path(sys.argv[4]).name == "hangs.txt":
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    pathlib.Path("child").write_text(str(child.pid))
    time.sleep(600)
print(float(pathlib.Path(sys.argv[4]).read_text()) + float(sys.argv[-1]))
"""
# Ctrl-C reaches every process of a console, so this runs in one of its own.
PRESS_CTRL_C = """
import ctypes, os, pathlib, signal, subprocess, sys, time
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
tune = subprocess.Popen([sys.executable, "-m", "aosconf", "tune", *sys.argv[1:]])
signal.signal(signal.SIGINT, signal.SIG_IGN)
while not os.listdir(os.environ["RUNS"]):
    time.sleep(0.1)
os.kill(0, signal.CTRL_C_EVENT)
sys.exit(tune.wait(60))
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "my étude #1 (Ω)"
    (folder / "runs").mkdir(parents=True)
    (folder / "search.py").write_text(ALGORITHM)
    (folder / "s.toml").write_text(SCENARIO)
    monkeypatch.setenv("RUNS", str(folder / "runs"))
    monkeypatch.setenv("SECONDS_A_RUN", "0")
    return folder


def tune(folder, out, *options):
    with start_tune(folder / "s.toml", folder / out, *options, errors="replace") as process:
        printed, errors = process.communicate()
    assert process.returncode == 0, errors
    return printed


def runs_by_worker(folder):
    return {int(log.name): log.stat().st_size for log in (folder / "runs").iterdir()}


def test_a_killed_campaign_resumes_to_the_trials_of_an_unbroken_one(folder, cli):
    slowly = os.environ | {"SECONDS_A_RUN": "0.3"}
    with start_tune(folder / "s.toml", folder / "out", "--workers", 2, env=slowly) as process:
        wait_until(lambda: sum(runs_by_worker(folder).values()) >= 20 or process.poll())
        assert process.poll() is None, process.stderr.read()
        workers = [psutil.Process(pid) for pid in runs_by_worker(folder)]
        (paused := psutil.Process(process.pid)).suspend()  # so that it cannot finish meanwhile
        second = cli("tune", folder / "s.toml", "--out", folder / "out", errors="replace")
        state = read_status(folder / "out")["state"]
        paused.kill()
    assert (len(workers), state) == (2, "running")
    assert "in use by another" in second.stderr
    wait_until(lambda: all(map(is_gone, workers)))
    assert read_status(folder / "out")["state"] == "interrupted"
    before = len(recorded(folder / "out")["runs"])
    tune(folder, "out", "--workers", 2)
    tune(folder, "unbroken", "--workers", 1)
    assert recorded(folder / "out") == recorded(folder / "unbroken")
    assert 0 < before < len(recorded(folder / "out")["runs"])
    assert {run["status"] for run in recorded(folder / "out")["runs"]} == {"ok"}
    assert (folder / "out" / "report.html").stat().st_size


def test_ctrl_c_ends_the_campaign_and_its_busy_worker(folder):
    done = subprocess.run(
        [sys.executable, "-c", PRESS_CTRL_C, "s.toml", "--workers", "1"],
        cwd=folder,
        env=os.environ | {"SECONDS_A_RUN": "600"},
        creationflags=subprocess.CREATE_NEW_CONSOLE,
        capture_output=True,
        errors="replace",
    )
    assert done.returncode == 130, done.stderr
    assert "resumes" in done.stderr and "Traceback" not in done.stderr
    wait_until(lambda: not any(map(psutil.pid_exists, runs_by_worker(folder))), seconds=30)


@pytest.mark.parametrize("program", [r"bin\solver.py", "./bin/wrapper"])
def test_a_program_runs_and_its_time_limit_ends_its_children(folder, program):
    files = {
        "bin/solver.py": PROGRAM,
        "bin/wrapper.bat": f'@"{sys.executable}" bin\\solver.py %*\n',
        "data/a b.txt": "2",
        "data/hangs.txt": "",
        "s.toml": f"""
            target.program = '{program}'
            test = ['data\\*.txt']
            test_runs = 1
            time_limit = 10
            arms.given.config.x = 0.5
        """,
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    tune(folder, "out", "--workers", 1)
    done, stopped = recorded(folder / "out")["runs"]
    assert (done["instance"], done["cost"], stopped["status"]) == ("data/a b.txt", 2.5, "timeout")
    assert not psutil.pid_exists(int((folder / "child").read_text()))


def test_a_program_with_knobs_gets_their_values_through_lines(folder, cli):
    (folder / "talk.py").write_text(
        "while (reply := input('aosconf propose\\n')) != 'done':\n"
        "    print('aosconf observe 9', float(reply))\n"
    )
    (folder / "s.toml").write_text(
        "budget.evaluations = 5\ntarget.program = 'talk.py'\n"
        "target.knobs.x = { low = 0, high = 1, default = 0.25 }\n"
    )
    done = cli("run", folder / "s.toml", "--evaluations", 5, "--json", errors="replace")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert (result["best"], result["evaluations"]) == (0.25, 5)
