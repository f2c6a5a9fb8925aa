"""How busy a campaign keeps its workers, and what the lag of the results costs the tuner.

    python benchmarks/scheduling.py             # the real scheduler, in simulated time
    python benchmarks/scheduling.py --sleeping  # 32 real workers that sleep, for about 3 minutes

Run times are log-normal with σ = 1. Two arms of 1,000 trials tune a noisy bowl in 8 parameters.
"""

import argparse
import heapq
import itertools
import json
import random
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import fmean, stdev

import ConfigSpace as cs

import aosconf
from aosconf.campaign.phases import run_phases
from aosconf.campaign.phases.running import Running
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.dispatch import BACKLOG
from aosconf.campaign.schedule.lag import keeps_order
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import Store
from aosconf.campaign.store.opening import open_campaign

NAMES = [f"x{number}" for number in range(8)]


def regret(config: dict) -> float:
    return sum((config[name] - 0.2) ** 2 for name in NAMES)


def bowl(config: dict, instance: str, seed: int) -> float:
    return regret(config) + random.Random(f"{config} {seed}").gauss(0, 0.1)


def sleeping_bowl(config: dict, instance: str, seed: int) -> float:
    time.sleep(random.Random(f"time {config} {seed}").lognormvariate(0, 1))
    return bowl(config, instance, seed)


@aosconf.algorithm(**{name: aosconf.Real(0, 1, default=0.5, static=True) for name in NAMES})
def counted_bowl(run: aosconf.Run) -> float:
    """The same as an algorithm whose budget is in evaluations."""
    return bowl(run.config, run.instance, run.seed)


class SimulatedWorkers:
    """Like the dispatcher, it has a backlog of trials that wait for a worker."""

    def __init__(self, workers: int, seed: int) -> None:
        self.now = self.worked = 0.0
        self._free_at = [0.0] * workers
        self._open: list[tuple[float, int, Lane, Run]] = []
        self._rng, self._ticket = random.Random(seed), itertools.count()

    @property
    def has_room(self) -> bool:
        return len(self._open) < len(self._free_at) + BACKLOG

    def start(self, lane: Lane, run: Run) -> None:
        seconds = self._rng.lognormvariate(0, 1)
        self.worked += seconds
        end = max(self.now, self._free_at[0]) + seconds
        heapq.heapreplace(self._free_at, end)
        heapq.heappush(self._open, (end, next(self._ticket), lane, run))

    def wait(self) -> tuple[Lane, Run, Outcome]:
        self.now, _, lane, run = heapq.heappop(self._open)
        return lane, run, Outcome(bowl(run.trial.config, "", run.trial.seed))


def keys(target: object, **more: object) -> dict:
    own = cs.ConfigurationSpace(dict.fromkeys(NAMES, (0.0, 1.0)))
    arm = {"space": "static" if target is counted_bowl else own}
    sizes = {"trials": 1000, "train": list("abcde"), "test": list("fghij"), "test_runs": 10}
    return {"target": target, "arms": {"one": arm, "two": arm}} | sizes | more


def simulate(settings: dict, workers: int, seed: int) -> tuple[float, float]:
    """The share of the time for which workers are busy, and the winners' mean regret."""
    plan = make_plan(read_scenario(settings, seed=seed))
    with tempfile.TemporaryDirectory() as folder, closing(Store(Path(folder), True)) as store:
        plan, pool = open_campaign(store, plan), SimulatedWorkers(workers, seed)
        is_ordered = keeps_order(plan.scenario, workers)
        run_phases(Running(plan, store, Scheduler(pool), lambda: is_ordered))
        winners = [row["config"] for row in store.rows("SELECT config FROM tunings")]
    return pool.worked / (workers * pool.now), fmean(map(regret, winners))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sleeping", action="store_true")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    if options.sleeping:
        with tempfile.TemporaryDirectory() as folder:
            aosconf.tune(keys(sleeping_bowl), out=folder, workers=32)
            summary = json.loads(Path(folder, "summary.json").read_text())
        print(f"busy: {summary['target_seconds'] / 32 / summary['wall_seconds']:.0%}")
        return
    rows = [
        ("a function or program", keys(bowl), (2, 32, 256, 1024)),
        ("a budget in evaluations", keys(counted_bowl), (32, 256, 1024)),
        ("a function or program, 5 repeats", keys(bowl, repeats=5), (256, 1024)),
    ]
    print("| target | workers | busy | regret |\n| --- | --- | --- | --- |")
    for name, settings, counts in rows:
        for workers in counts:
            seeds = range(max(options.seeds // settings.get("repeats", 1), 2))
            busy, regrets = zip(*(simulate(settings, workers, seed) for seed in seeds), strict=True)
            error = stdev(regrets) / len(regrets) ** 0.5
            print(
                f"| {name} | {workers} | {fmean(busy):.0%} | {fmean(regrets):.3f} ± {error:.3f} |"
            )


if __name__ == "__main__":
    main()
