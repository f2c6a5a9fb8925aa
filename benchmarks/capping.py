"""What capping saves on CaDiCaL's running time, beside no capping and irace 4 with its own.

Each finished seed has its rows in results/capping/tunings.csv, and is not run again. It needs the
`peers` extra, and R with irace 4.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import ttest_rel
from tuner_quality import publish
from tuners import methods, timed_cadical
from tuners.solver_tasks import cadical_space

from aosconf.analysis.failures import SECONDS, result_statuses
from aosconf.campaign.phases.tuning import Tuning, TuningTask
from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.runners.trial import CAPPED, OK, TIMEOUT, Outcome
from aosconf.campaign.scenario.arms import MOST_TRIALS
from aosconf.campaign.scenario.method import Method
from aosconf.campaign.store import Repeat, Store
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance
from aosconf.space.configspace import values_of

RESULTS = Path(__file__).parents[1] / "results" / "capping"
CUTOFF, PAR = 1.0, 10
TRAIN, TEST = range(50), range(1000, 1150)
WHOLE, CAPPING = "no capping", "capping, half the time"


class Solver:
    """Counts the runs and the seconds since `spent` was cleared."""

    def __init__(self) -> None:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen(
            [sys.executable, timed_cadical.__file__], text=True, **pipes
        )
        self.spent: Counter[str] = Counter()

    def run(self, config: Config, instance: int, seed: int, bound: float) -> float:
        print(json.dumps([config, instance, seed, bound]), file=self._process.stdin, flush=True)
        seconds = float(self._process.stdout.readline())
        self.spent.update(runs=1, stopped=int(seconds >= bound), solver_seconds=seconds)
        return seconds

    def close(self) -> None:
        self._process.communicate()


def ours(solver: Solver, seconds: float, seed: int, is_capped: bool) -> Config:
    """A campaign's tuning of an arm with these `seconds`, whose runs this process answers."""
    space = cadical_space()
    task = TuningTask(
        of=Repeat("tuned", 1),
        searched=ArmSpace(space, [space.get_default_configuration()], {}),
        instances=tuple(Instance(str(number), "own") for number in TRAIN),
        is_bounded=False,
        seed=seed,
        horizons=[MOST_TRIALS],
        in_flight=8,
        is_ordered=lambda: True,
        seconds=seconds,
        method=Method(caps_below=CUTOFF if is_capped else None, results=result_statuses(SECONDS)),
    )
    with tempfile.TemporaryDirectory() as folder, closing(Store(Path(folder), True)) as store:
        lane = Tuning(store, task)
        while run := lane.take():
            trial, limit = run.trial, run.trial.bound or CUTOFF
            spent = solver.run(trial.config, int(trial.instance.name), trial.seed, limit)
            status = OK if spent < limit else CAPPED if trial.bound else TIMEOUT
            lane.finish(run, Outcome(par(spent), status, seconds=spent))
        assert lane.is_done
        return lane.proposer.best


def irace(solver: Solver, seconds: float, seed: int) -> Config:
    def answer(config: Config, instance: int, seed: int, bound: float) -> list[float]:
        return [solver.run(config, TRAIN[instance], seed, bound)] * 2

    limits = {"maxTime": seconds, "capping": 1, "boundMax": CUTOFF, "boundPar": PAR}
    clock = {"boundDigits": 4, "minMeasurableTime": 0.0001}
    return methods.irace_winner(
        cadical_space(), answer, instances=len(TRAIN), seed=seed, **limits, **clock
    )


def par(seconds: float) -> float:
    return seconds if seconds < CUTOFF else PAR * CUTOFF


def measure(solver: Solver, seconds: float, seed: int) -> pd.DataFrame:
    """The winners take turns on each test run, so that the machine's load favours none."""
    tuners = {
        "default, not tuned": lambda: values_of(cadical_space().get_default_configuration()),
        WHOLE: lambda: ours(solver, seconds, seed, is_capped=False),
        "no capping, half the time": lambda: ours(solver, seconds / 2, seed, is_capped=False),
        CAPPING: lambda: ours(solver, seconds / 2, seed, is_capped=True),
        "irace 4 with capping, half the time": lambda: irace(solver, seconds / 2, seed),
    }
    rows, winners = [], []
    for name, tuner in tuners.items():
        solver.spent = Counter(runs=0, stopped=0, solver_seconds=0)
        winners.append(tuner())
        rows.append({"tuner": name, "seed": seed, **solver.spent})
    tests = [(number, run_seed(seed, 0, number, is_test=True)) for number in TEST]
    costs = [[par(solver.run(winner, *test, CUTOFF)) for winner in winners] for test in tests]
    return pd.DataFrame(rows).assign(par10=np.mean(costs, axis=0)).round(6)


def table(rows: pd.DataFrame) -> str:
    logs = np.log(rows.pivot(index="seed", columns="tuner", values="par10"))
    lines = [
        "| tuner | solver's seconds | runs | stopped | winner's PAR10, ms | ratio to capping |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for name, own in rows.groupby("tuner", sort=False):
        ratio = ""
        if name != CAPPING and len(own) > 1:
            low, high = np.exp(ttest_rel(logs[name], logs[CAPPING]).confidence_interval())
            ratio = f"{np.sqrt(low * high):.2f} ({low:.2f} to {high:.2f})"
        spent = [f"{own.solver_seconds.mean():.1f}", f"{own.runs.mean():.0f}"]
        stopped = f"{own.stopped.sum() / max(own.runs.sum(), 1):.1%}"
        cost = f"{1000 * own.par10.mean():.2f} ± {1000 * own.par10.sem():.2f} ({len(own)})"
        lines.append(f"| {' | '.join([name, *spent, stopped, cost, ratio])} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=16, help="of the solver, without capping")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--out", type=Path, default=RESULTS)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    path = options.out / "tunings.csv"
    parts = [pd.read_csv(path)] if path.exists() else []
    done = set(parts[0].seed) if parts else set()
    with closing(Solver()) as solver:
        for seed in sorted(set(range(1, options.seeds + 1)) - done):
            parts.append(measure(solver, options.seconds, seed))
            pd.concat(parts).to_csv(path, index=False)
    publish(options.out / "README.md", table(pd.concat(parts)))


if __name__ == "__main__":
    main()
