"""A scenario with a Python target that logs its runs, and the means to watch real processes."""

import subprocess
import sys
import time
from contextlib import closing

import ConfigSpace as cs
import psutil

from aosconf.campaign.store import Store
from aosconf.core.errors import InputError

TARGET = """
import os, pathlib, random, time

def cost(config, instance, seed):
    run = repr((sorted(config.items()), pathlib.Path(instance).name, seed))
    with open({log!r}, "a") as log:
        print(os.getpid(), run, file=log)
    time.sleep(float(os.environ.get("TOY_SECONDS", 0)) * random.random())
    {fault}
    shift = float(pathlib.Path(instance).read_text())
    noise = random.Random(run).gauss(0, 0.02)
    return (config["x"] - 0.2) ** 2 + (config["kind"] != "b") / 4 + shift + noise
"""
SCENARIO = """
target = {{ function = "toy.py:cost" }}
trials = 120
train = ["train*.txt"]
test = ["test.txt"]
test_runs = 4
{settings}
[arms.tuned]
space = "space.json"
[arms.given]
config = {{ x = 0.9, kind = "a" }}
"""


def write_toy(folder, fault="", settings=""):
    (folder / "toy.py").write_text(TARGET.format(log=str(folder / "log"), fault=fault))
    for shift, name in enumerate(["test", "train1", "train2", "train3"]):
        (folder / f"{name}.txt").write_text(str(shift))
    cs.ConfigurationSpace({"x": (0.0, 1.0), "kind": ["a", "b", "c"]}).to_json(folder / "space.json")
    (folder / "toy.toml").write_text(SCENARIO.format(settings=settings))
    return folder / "toy.toml"


def started_runs(folder):
    """(process id, run) for each call of the target."""
    log = folder / "log"
    return [line.split(" ", 1) for line in log.read_text().splitlines()] if log.exists() else []


def recorded(out):
    """All of the record that must not depend on how the campaign was run.

    A superseded run has a negative number, which only tells when it ended.
    """
    columns = "arm, repeat, phase, MAX(trial, 0) AS trial, config_id, instance, seed, cost, status"
    with closing(Store(out)) as store:
        assert store.rows("PRAGMA integrity_check") == [{"integrity_check": "ok"}]
        return {
            "runs": store.rows(f"SELECT {columns} FROM runs ORDER BY 1, 2, 3, 4, 5, 6, 7"),
            "winners": store.rows("SELECT arm, repeat, config FROM tunings ORDER BY 1, 2"),
        } | {
            table: store.rows(f"SELECT * FROM {table} ORDER BY 1, 2, 3")
            for table in ("configs", "incumbents", "ablation")
        }


def count_recorded(out):
    try:
        return len(recorded(out)["runs"])
    except InputError:  # not begun
        return 0


def start_tune(scenario, out, *options, **popen):
    command = [sys.executable, "-m", "aosconf", "tune", scenario, "--out", out, *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(list(map(str, command)), **pipes, **popen)


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
