"""Kills campaigns with SIGKILL at random moments, resumes them, and checks that nothing is lost.

Each campaign is run to its end and is then extended. Of every five, one compares arms with two
repeats, one studies a knob, and three study the sides of a function. Some keep their store as on
a network file system. The moments are of three kinds: while `tune` opens the store and replays,
shortly after a run is recorded, and while the results or the report are written.

So that a kill costs little, `tune` is forked from this process, and its report has only the verdict
and the knobs, with figures that are not drawn. In two campaigns of the five its workers are real
processes, which are killed too, one at a time and in mid-campaign. In the others they are threads.

Run it from the checkout: python -m benchmarks.kills
"""

import argparse
import contextlib
import hashlib
import itertools
import json
import logging
import os
import random
import shutil
import signal
import sqlite3
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import ConfigSpace as cs
import pandas as pd
import psutil

import aosconf
from aosconf.analysis import report
from aosconf.campaign.executors import open_executor
from aosconf.campaign.executors.local import ATTEMPTS
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, run_trial
from aosconf.campaign.schedule import dispatch
from aosconf.core.output import Outputs
from tests.campaign.toy import is_gone, recorded, wait_until

Event = list[Any]
Wait = Callable[[Iterator[Event], psutil.Process], object]
_KILLS = ["opening"] * 2 + ["running"] * 5 + ["writing"] * 3  # in each stage of a campaign
_SHAPES = ("arms", "knobs", "sides", "sides on processes", "sides on processes")
# Before each kill of a running `tune` with real workers. One more could make a run count as failed.
_WORKER_KILLS = ATTEMPTS - 1


def bowl(config: dict[str, Any], instance: str, seed: int) -> float:
    noise = random.Random(f"{config} {seed}").gauss(0, 0.01)
    return (config["x"] - 0.2) ** 2 + (config["kind"] != "b") / 4 + noise


@aosconf.algorithm(move=aosconf.Choice(["short", "long"]))
def walk(run: aosconf.Run) -> None:
    x = 1.0
    while not run.done:
        y = x + run.rng.normal() * {"short": 0.1, "long": 1}[run.propose()["move"]]
        run.observe(abs(x), abs(y))
        x = min(x, y, key=abs)


def stages(shape: str) -> list[dict[str, Any]]:
    """A scenario, and the same extended."""
    shared = {"train": ["a", "b"], "test": ["c", "d"]}
    space = cs.ConfigurationSpace({"x": (0.0, 1.0), "kind": ["a", "b"]})
    if shape == "arms":
        arms = {"tuned": {"space": space}, "given": {"config": {"x": 0.9, "kind": "a"}}}
        first = shared | {"target": bowl, "arms": arms, "repeats": 2, "test_runs": 3, "trials": 16}
        return [first, first | {"trials": 32, "test_runs": 5}]
    if shape == "knobs":
        first = shared | {"target": walk, "budget": {"evaluations": 10}, "ioh_log": True}
    else:
        arms = {kind: {"space": space, "kind": kind} for kind in ("static", "online")}
        first = shared | {"target": bowl, "arms": arms}
    return [first | {"total_runs": runs} for runs in (200, 700)]


class Threads:
    """Three workers, whose runs end in any order."""

    slots = workers = 3

    def __init__(self, runner: Runner, *_: object) -> None:
        self._runner = runner

    def run(self, trial: Trial) -> Outcome:
        time.sleep(random.random() / 500)
        self._runner.prepare(trial)
        return run_trial(self._runner, trial)

    def close(self) -> None:
        pass


def tune(
    scenario: dict[str, Any], out: Path, is_local: bool, tell: Callable[..., None], executor: Any
) -> None:
    """It tells of each run once that is recorded, and of each set of files before it is written."""
    record, replace = dispatch.record, Outputs.replace

    def telling_record(store: Any, ended: list[dispatch.Ended]) -> None:
        record(store, ended)
        for lane, run, _ in ended:
            tell("recorded", *lane.of, lane.phase, run.number)

    def telling_replace(outputs: Outputs, files: dict[str, bytes]) -> None:
        tell("writing", *(digest(name, data) for name, data in files.items()))
        replace(outputs, files)
        tell("written")

    with (
        mock.patch("aosconf.campaign.conduct.open_executor", executor),
        mock.patch("aosconf.campaign.store.database.is_local", lambda path: is_local),
        mock.patch("aosconf.analysis.report.drawing.render", lambda _: (os.urandom(99_999),) * 2),
        mock.patch.object(report, "_SECTIONS", dict(list(report._SECTIONS.items())[:2])),
        mock.patch.object(dispatch, "record", telling_record),
        mock.patch.object(Outputs, "replace", telling_replace),
    ):
        aosconf.tune(scenario, out=out, workers=2)


def digest(name: str, data: bytes) -> str:
    return hashlib.sha256(name.encode() + data).hexdigest()[:16]


def attempt(work: Callable[[Callable[..., None]], None], wait: Wait) -> tuple[list[Event], bool]:
    """Do the work in a child, which is killed after `wait`. Gives its events, and if it was."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            work(lambda *event: os.write(writer, json.dumps(event).encode() + b"\n"))
            os._exit(0)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    os.close(writer)
    with open(reader) as pipe:  # noqa: PTH123
        watched, events = itertools.tee(json.loads(line) for line in pipe if line.endswith("\n"))
        wait(watched, process := psutil.Process(child))
        workers = process.children(recursive=True)
        os.kill(child, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGKILL), "tune failed"
        wait_until(lambda: all(map(is_gone, workers)), seconds=60)
        return list(events), status != 0


def moment(kind: str, runs: int, rng: random.Random, kills: Counter[str]) -> Wait:
    """On the way to it, some of the real workers are killed, and counted in `kills`."""

    def wait(events: Iterator[Event], process: psutil.Process) -> None:
        if kind == "opening":
            time.sleep(rng.uniform(0, 0.15))
            return
        last = rng.randint(1, max(1, runs // 4)) if kind == "running" else rng.randint(1, 2)
        wanted = ("recorded", "writing") if kind == "running" else ("writing",)
        doomed = {rng.randint(1, 5) + 15 * n for n in range(_WORKER_KILLS * (kind == "running"))}
        if kind == "running" and next(events, None) and process.children():
            last += max(doomed)
        for count, event in enumerate((e for e in events if e[0] in wanted), start=1):
            if count == last or (kind == "running" and event[0] == "writing"):
                break
            if count in doomed and (workers := [p for p in process.children() if not is_gone(p)]):
                with contextlib.suppress(psutil.NoSuchProcess):
                    rng.choice(workers).kill()
                    kills["worker"] += 1
        time.sleep(rng.uniform(0, 0.01))

    return wait


def check_after_kill(out: Path, events: list[Event], trials: set[tuple], whole: set[str]) -> None:
    """`trials` and `whole` collect the recorded trials and the complete files of all attempts."""
    runs = {tuple(event[1:]) for event in events if event[0] == "recorded"}
    assert not trials & runs, "a recorded trial ran again"
    trials |= {run for run in runs if run[2] != "test"}  # another winner gets new test runs
    whole |= {name for event in events if event[0] == "writing" for name in event[1:]}
    for name, data in outputs(out).items():
        assert digest(name, data) in whole, f"{name} is half written"
    with tempfile.TemporaryDirectory() as copy:  # so that it is the next tune that recovers
        for file in out.glob("campaign.sqlite*"):
            shutil.copy(file, copy)
        with contextlib.closing(sqlite3.connect(Path(copy, "campaign.sqlite"))) as store:
            assert store.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            if trials | runs:
                kept = store.execute("SELECT arm, repeat, phase, trial FROM runs")
                assert trials | runs <= set(kept), "a recorded run is lost"


def outputs(out: Path) -> dict[str, bytes]:
    files = (p for p in out.rglob("[!.]*") if p.is_file() and "campaign.sqlite" not in p.name)
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}


def results(out: Path) -> dict[str, Any]:
    """All that must not depend on the kills: everything but times."""
    summary = json.loads((out / "summary.json").read_text())
    tables = {
        p.name: pd.read_csv(p).drop(columns="seconds", errors="ignore") for p in out.glob("*.csv")
    }
    return {
        "store": recorded(out),
        "names": sorted(path.relative_to(out) for path in out.rglob("*")),
        "summary": {key: value for key, value in summary.items() if "seconds" not in key},
        "tables": {name: table.to_csv() for name, table in tables.items()},
        "files": {n: data for n, data in outputs(out).items() if n.startswith(("best", "ioh"))},
    }


def unbroken(shape: str, out: Path) -> list[tuple[dict[str, Any], int]]:
    """For each stage its results, and how many runs it makes."""
    found = []
    for scenario in stages(shape):
        events: list[tuple] = []
        tune(scenario, out, True, lambda *event, events=events: events.append(event), Threads)
        found.append((results(out), sum(event[0] == "recorded" for event in events)))
    return found


def broken(
    number: int, shape: str, out: Path, expected: list[tuple[dict[str, Any], int]]
) -> Counter[str]:
    executor = open_executor if "processes" in shape else Threads
    rng, kills = random.Random(number), Counter[str]()
    trials: set[tuple] = set()
    whole: set[str] = set()
    for scenario, (wanted, runs) in zip(stages(shape), expected, strict=True):

        def work(tell: Callable[..., None], scenario: dict[str, Any] = scenario) -> None:
            tune(scenario, out, number % 3 > 0, tell, executor)

        early = rng.sample(_KILLS[:-3], len(_KILLS) - 3)
        for kind in [*early, *_KILLS[-3:], None]:
            wait = moment(kind, runs, rng, kills) if kind else lambda events, _: all(events)
            events, was_killed = attempt(work, wait)
            check_after_kill(out, events, trials, whole)
            if kind and was_killed:
                last = events[-1][0] if events else "nothing"
                kills[{"nothing": "opening", "recorded": "running"}.get(last, last)] += 1
        found = results(out)
        assert {run["status"] for run in found["store"]["runs"]} == {"ok"}, "a run failed"
        assert found == wanted, [key for key in wanted if found[key] != wanted[key]]
    return kills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first campaign")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    kills, expected = Counter[str](), {}
    with tempfile.TemporaryDirectory() as scratch:
        for number in itertools.count(options.first):
            if (shape := _SHAPES[number % len(_SHAPES)]) not in expected:
                expected[shape] = unbroken(shape, Path(scratch, shape, "out"))
            kills += broken(number, shape, Path(scratch, str(number), "out"), expected[shape])
            seconds = sum(os.times()[:4])
            print(
                f"campaign {number}: {kills.total()} kills, {dict(kills)}, {seconds:.0f} s of CPU"
            )
            if kills.total() >= options.kills:
                break
    print("No recorded run was lost, no file was half written, and all results were the same.")


if __name__ == "__main__":
    main()
