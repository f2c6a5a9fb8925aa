"""Campaigns of two equal arms, on real workers, to which accidents happen.

`benchmarks/accidents.py` runs many of them.
"""

import json
import random
from unittest import mock

import aosconf

TARGET = """
import os, pathlib, random

here, calls = pathlib.Path(__file__).parent, []

def cost(config, seed):
    calls.append(1)
    with open(here / "clock", "ab") as clock:
        clock.write(b".")
        now = clock.tell()
    if len(calls) > {leak}:
        raise OSError("Too many open files")
    if now in {crashes}:
        os._exit(1)
    if now in range(*{outage}):
        raise OSError("The server is down")
    if now == {edit}:
        (here / "settings.py").write_text("SHIFT = 5")
    shift = float((here / "settings.py").read_text().split()[-1])
    noise = random.Random(f"{{config}} {{seed}}").gauss(0, 1)
    return shift + noise + {drift} * now + {ageing} * len(calls)

import settings
"""
GIVEN = """
test_runs = 100
arms.static = { config = { side = 0 }, kind = "static" }
arms.online = { config = { side = 1 }, kind = "online" }
"""
TUNED = """
total_runs = 400
arms.static = { space = "static.txt", kind = "static" }
arms.online = { space = "online.txt", kind = "online" }
"""
ACCIDENTS = ("leak", "crashes", "outage", "edit", "drift", "ageing")
_NONE = {"leak": 10**9, "crashes": (), "outage": (0, 0), "edit": 0, "drift": 0, "ageing": 0}


def drawn(rng, runs):
    """Each accident. Over a campaign, drift and ageing come to 1 to 3 deviations of a run."""
    start = rng.randrange(runs // 2, runs)
    return {
        "leak": rng.randrange(runs // 3, runs),
        "crashes": (rng.randrange(1, runs),),
        "outage": (start, start + runs // 10),
        "edit": rng.randrange(2, runs * 3 // 4),
        "drift": rng.choice([-1, 1]) * rng.uniform(1, 3) / runs,
        "ageing": rng.choice([-1, 1]) * rng.uniform(1, 3) / runs,
    }


def run_with(accidents, is_tuned, seed, folder):
    """Why it stopped, if it did, and its verdict once that was undone."""
    folder.mkdir(exist_ok=True)
    sizes = drawn(random.Random(seed), 400 if is_tuned else 200)
    (folder / "t.py").write_text(TARGET.format(**_NONE | {name: sizes[name] for name in accidents}))
    (folder / "s.toml").write_text(f'target = "t.py:cost"\n{TUNED if is_tuned else GIVEN}')
    for kind in ("static", "online"):
        (folder / f"{kind}.txt").write_text(f'{kind} "" r (0, 1)\n')

    def tune():
        (folder / "settings.py").write_text("SHIFT = 0")
        with mock.patch("aosconf.campaign.results.exports.write_report"):
            aosconf.tune(folder / "s.toml", out=folder / "out", workers=1, seed=seed)

    cause = None
    try:
        tune()
    except aosconf.InputError as error:
        cause = str(error)
        tune()
    return cause, json.loads((folder / "out/summary.json").read_text())["verdict"]


def names_a_side(verdict):
    """`tune` alone names none: it says that control gains less than the margin, which is true."""
    found = verdict["questions"]["tune_or_control"]["these_problems"]
    is_worse = found["answer"] == "tune" and found["high"] < 0
    return found["answer"] == "control" or is_worse
