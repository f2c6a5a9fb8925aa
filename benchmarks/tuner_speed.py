"""What a campaign costs besides its runs.

own: the tuner's CPU time for a trial over a whole campaign in DE's online space, beside stock
SMAC's over its first trials, and the peak memory of the main process, report included.
workers: the throughput of two workers over that of one, when a trial takes half a second.
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

import ConfigSpace as cs
from tuner_quality import bbob, measure

import aosconf
from aosconf.campaign.results.status import read_status

ONE_ARM = """
target = "de"
train = ["bbob_f1-24_i1,7_d5"]
test = ["bbob_f1-24_i2-6_d5"]
test_runs = 2
budget.evaluations_per_dimension = 2000
arms.online.space = "online"
"""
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


def own_time(folder: Path, trials: int, stock_trials: int) -> None:
    (folder / "de.toml").write_text(ONE_ARM)
    campaign = aosconf.tune(folder / "de.toml", out=folder / "de", trials=trials, workers=1)
    ours = 1000 * campaign.arms.tuner_seconds[0] / trials
    usage = resource.getrusage(resource.RUSAGE_SELF)
    print(f"aosconf, {trials} trials: {ours:.2f} ms a trial", end="; ")
    print(f"its winner's error is {campaign.test_runs.cost.mean():.2f}")
    print(
        f"the main process in all: {1000 * time.process_time() / trials:.2f} ms a trial", end="; "
    )
    print(f"peak memory {usage.ru_maxrss / 1024:.0f} MB", flush=True)
    if stock_trials:
        error, stock = measure(bbob(), "stock", stock_trials, seed=1)
        print(f"stock SMAC, {stock_trials} trials: {stock:.0f} ms a trial", end="; ")
        print(f"its winner's error is {error:.2f}\nratio: 1/{stock / ours:.0f}")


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
    parser.add_argument("--trials", type=int, default=10_000)
    parser.add_argument("--stock-trials", type=int, default=250)
    parser.add_argument("--slow-trials", type=int, default=80)
    parser.add_argument("--sleep", action="store_true", help="slow trials sleep, not compute")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if "own" in options.parts:
            own_time(Path(folder), options.trials, options.stock_trials)
        if "workers" in options.parts:
            scaling(Path(folder), options.slow_trials, options.sleep)


if __name__ == "__main__":
    main()
