"""How busy a campaign keeps its workers, and what the lag of the results costs the tuner.

    python benchmarks/scheduling.py                   # the real scheduler, in simulated time
    python benchmarks/scheduling.py --sleeping study  # 32 real workers that sleep, for 10 minutes
    python benchmarks/scheduling.py --sleeping arms   # likewise, for about 3 minutes

Run times are log-normal with σ = 1. The study is the default one of an algorithm with five knobs.
The arms are two tunings of 1,000 trials, of a noisy bowl in 8 parameters.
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
from aosconf.campaign.phases.rounds import Rounds
from aosconf.campaign.phases.running import Running
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Outcome, Runner, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.dispatch import BACKLOG, record
from aosconf.campaign.schedule.lag import keeps_order
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import Store
from aosconf.campaign.store.opening import open_campaign

NAMES = [f"x{number}" for number in range(8)]


def regret(config: dict) -> float:
    return sum((config[name] - 0.2) ** 2 for name in NAMES)


def bowl(config: dict, instance: str, seed: int) -> float:
    return regret(config) + random.Random(f"{config} {seed}").gauss(0, 0.1)


def sleep(config: dict, seed: int) -> None:
    time.sleep(random.Random(f"time {config} {seed}").lognormvariate(0, 1))


def sleeping_bowl(config: dict, instance: str, seed: int) -> float:
    sleep(config, seed)
    return bowl(config, instance, seed)


@aosconf.algorithm(**{name: aosconf.Real(0, 1, default=0.5, static=True) for name in NAMES})
def counted_bowl(run: aosconf.Run) -> float:
    """The same as an algorithm whose budget is in evaluations."""
    return bowl(run.config, run.instance, run.seed)


def five_knobs(run: aosconf.Run) -> float:
    """`x` should rise during the run, and each other knob has a best fixed value."""
    losses = []
    while not run.done:
        best, knobs = {"x": 0.2 + 0.6 * run.progress, "a": 0.2, "b": 0.8, "c": 0.3}, run.propose()
        losses.append(sum((knobs[n] - best[n]) ** 2 for n in best) + (knobs["move"] != "swap") / 10)
        run.observe(run.rng.random(), run.rng.random())
    return fmean(losses) + random.Random(f"{run.config} {run.seed}").gauss(0, 0.05)


def five_sleeping_knobs(run: aosconf.Run) -> float:
    sleep(run.config, run.seed)
    return five_knobs(run)


def study(search: object) -> dict:
    numbers = {name: aosconf.Real(0, 1, default=0.5) for name in "xabc"}
    declare = aosconf.algorithm(move=aosconf.Choice(["insert", "swap", "reverse"]), **numbers)
    return {"target": declare(search), "budget": {"evaluations": 10}}


class SimulatedWorkers:
    """Like the dispatcher, it has a backlog of trials that wait for a worker."""

    def __init__(self, store: Store, runner: Runner, workers: int, seed: int) -> None:
        self.now = self.worked = 0.0
        self._store, self._runner = store, runner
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
        self._runner.prepare(run.trial)
        record(self._store, [ended := (lane, run, run_trial(self._runner, run.trial))])
        return ended


def keys(target: object, **more: object) -> dict:
    own = cs.ConfigurationSpace(dict.fromkeys(NAMES, (0.0, 1.0)))
    arm = {"space": "static" if target is counted_bowl else own}
    sizes = {"trials": 1000, "train": list("abcde"), "test": list("fghij"), "test_runs": 10}
    return {"target": target, "arms": {"one": arm, "two": arm}} | sizes | more


def simulate(settings: dict, workers: int, seed: int) -> tuple[float, list[dict]]:
    """The share of the time for which workers are busy, and the winners of the tunings."""
    plan = make_plan(read_scenario(settings, seed=seed))
    with tempfile.TemporaryDirectory() as folder, closing(Store(Path(folder), True)) as store:
        plan = open_campaign(store, plan)
        pool = SimulatedWorkers(store, plan.runner, workers, seed)
        is_ordered = keeps_order(plan.scenario, workers)
        running = Running(plan, store, Scheduler(pool), lambda: is_ordered)
        run_phases(running, Rounds(store, plan.scenario))
        winners = [row["config"] for row in store.rows("SELECT config FROM tunings")]
    return pool.worked / (workers * pool.now), winners


def print_study(seeds: int) -> None:
    for workers in (32, 256):
        busy = [simulate(study(five_knobs), workers, seed)[0] for seed in range(seeds)]
        spread = f"{min(busy):.0%} to {max(busy):.0%}"
        print(f"The study keeps {workers} workers {fmean(busy):.0%} busy ({spread}).", flush=True)


def print_arms(seeds: int) -> None:
    rows = [
        ("a function or program", keys(bowl), (2, 32, 256, 1024)),
        ("a budget in evaluations", keys(counted_bowl), (32, 256, 1024)),
        ("a function or program, 5 repeats", keys(bowl, repeats=5), (256, 1024)),
    ]
    print("| target | workers | busy | regret |\n| --- | --- | --- | --- |")
    for name, settings, counts in rows:
        for workers in counts:
            own = range(max(seeds // settings.get("repeats", 1), 2))
            busy, winners = zip(*(simulate(settings, workers, seed) for seed in own), strict=True)
            regrets = [fmean(map(regret, configs)) for configs in winners]
            error = stdev(regrets) / len(regrets) ** 0.5
            print(
                f"| {name} | {workers} | {fmean(busy):.0%} | {fmean(regrets):.3f} ± {error:.3f} |"
            )


def print_sleeping(settings: dict) -> None:
    with tempfile.TemporaryDirectory() as folder:
        aosconf.tune(settings, out=folder, workers=32)
        summary = json.loads(Path(folder, "summary.json").read_text())
    busy = summary["target_seconds"] / 32 / summary["wall_seconds"]
    print(f"32 workers were {busy:.0%} busy with {summary['runs']:,} runs.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["study", "arms"], help="study, arms")
    parser.add_argument("--sleeping", action="store_true")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    for part in options.parts:
        if options.sleeping:
            print_sleeping({"study": study(five_sleeping_knobs), "arms": keys(sleeping_bowl)}[part])
        else:
            {"study": print_study, "arms": print_arms}[part](options.seeds)


if __name__ == "__main__":
    main()
