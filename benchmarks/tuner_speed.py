"""What a campaign costs besides its runs.

own: the tuner's CPU time for a trial in DE's online space with 48 instances, at several numbers of
trials, beside stock SMAC's over its first trials. The target is made up, and its time is left out.
workers: the throughput of two workers over that of one, when a trial takes half a second.
"""

import argparse
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

import ConfigSpace as cs
from tuner_quality import cpu_seconds
from tuners import methods
from tuners.task import Task

import aosconf
from aosconf.campaign.results.status import read_status
from aosconf.core.parameters import Config

OWN_TARGET = """
target.function = "target.py:cost"
train = ["a", "b"]
test = ["c"]
arms.tuned.space = "space.json"
"""
TARGET = """
import time

def cost(config, instance, seed):
    end = time.process_time() + 0.5
    {wait}
    return config["x"]
"""


def made_up_cost(config: Config, instance: int, seed: int) -> float:
    """Each choice has an effect of its own, and so has the first digit of each number."""
    words = (f"{k}={v:.0e}" if isinstance(v, float) else f"{k}={v}" for k, v in config.items())
    effects = [zlib.crc32(word.encode()) / 2**32 - 0.5 for word in words]
    noise = zlib.crc32(f"{seed} {sum(effects)}".encode()) * 2654435761 % 2**32 / 2**32
    return sum(effects) + instance + 4 * noise


def milliseconds(tuner: Callable[[Task, int, int], Config], trials: int) -> float:
    task = Task(aosconf.space("de", "online"), made_up_cost, range(48), ())
    tuner(task, 2, 1)  # for the imports
    task.target_seconds, began = 0.0, cpu_seconds()
    tuner(task, trials, 1)
    return 1000 * (cpu_seconds() - began - task.target_seconds) / trials


def own_time(sizes: list[int], stock_trials: int) -> None:
    stock = milliseconds(methods.smac, stock_trials) if stock_trials else None
    if stock:
        print(f"stock SMAC, {stock_trials} trials: {stock:.0f} ms a trial", flush=True)
    for trials in sizes:
        ours = milliseconds(methods.aosconf, trials)
        ratio = f", 1/{stock / ours:.0f} of that" if stock else ""
        print(f"aosconf, {trials} trials: {ours:.2f} ms a trial{ratio}", flush=True)


def scaling(folder: Path, trials: int, sleep: bool) -> None:
    wait = "time.sleep(0.5)" if sleep else "while time.process_time() < end: pass"
    (folder / "target.py").write_text(TARGET.format(wait=wait))
    (folder / "own.toml").write_text(OWN_TARGET)
    cs.ConfigurationSpace({"x": (0.0, 1.0)}).to_json(folder / "space.json")
    seconds = []
    for workers in (1, 2):
        out = folder / f"workers{workers}"
        aosconf.tune(folder / "own.toml", out=out, trials=trials, workers=workers)
        seconds.append(read_status(out)["wall_seconds"])
    one, two = seconds
    print(f"one worker {one:.1f} s, two {two:.1f} s: {one / two:.2f} times the throughput")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--parts", nargs="+", choices=["own", "workers"], default=["own", "workers"]
    )
    parser.add_argument("--trials", nargs="+", type=int, default=[1000, 10_000, 100_000])
    parser.add_argument("--stock-trials", type=int, default=60)
    parser.add_argument("--slow-trials", type=int, default=80)
    parser.add_argument("--sleep", action="store_true", help="slow trials sleep, not compute")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if "own" in options.parts:
            own_time(options.trials, options.stock_trials)
        if "workers" in options.parts:
            scaling(Path(folder), options.slow_trials, options.sleep)


if __name__ == "__main__":
    main()
