"""The CPU time that `minimize` and its peers spend outside a Python objective.

Each solver first runs on a bbob function. It then runs again with the same seed, on a function
that only hands back the recorded costs, so that this run's time is all the solver's own.

python -m benchmarks.anytime.overhead [--evaluations 20000] [--solvers minimize LSRTDE]
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import mean
from typing import Any

import numpy as np
import pandas as pd

from aosconf.problems import instances
from benchmarks.anytime.ledger import show
from benchmarks.anytime.solvers import OURS, SOLVERS, Call, ours

TIMED = SOLVERS | {"minimize, l-shade": partial(ours, preset="l-shade")}


def microseconds(solver: Callable[[Call], None], call: Call, repeats: int) -> float:
    """For each evaluation, in the quickest of the repeats."""
    answers, seconds = [], []

    def recording(x: Any) -> Any:
        answers.append(call.function(x))
        return answers[-1]

    solver(replace(call, function=recording))
    for _ in range(repeats):
        waiting = answers[::-1]
        began = time.process_time()
        solver(replace(call, function=lambda x, answer=waiting.pop: answer()))
        seconds.append(time.process_time() - began)
        assert not waiting, "the solver did not repeat its run"
    return min(seconds) / sum(map(np.size, answers)) * 1e6


def bbob_call(function: int, dimension: int, vectorized: bool, evaluations: int) -> Call:
    problem = instances.load(instances.locate(f"bbob_f{function}_i301_d{dimension}"))

    def costs(x: Any) -> Any:
        points = np.array(x, ndmin=2, order="C")
        problem.objective(points, found := np.empty(len(points)))
        return found if vectorized else found.item()

    return Call(costs, vectorized, [(-5.0, 5.0)] * dimension, evaluations, seed=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--functions", type=int, nargs="+", default=[8, 15, 21])
    parser.add_argument("--dimension", type=int, default=20)
    parser.add_argument("--evaluations", type=int, default=200_000)
    parser.add_argument("--solvers", nargs="+", choices=TIMED, default=list(TIMED))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    table = pd.DataFrame(index=pd.Index(options.solvers, name="µs an evaluation"))
    for label, vectorized in (("a point at a time", False), ("vectorized", True)):
        calls = [
            bbob_call(function, options.dimension, vectorized, options.evaluations)
            for function in options.functions
        ]
        table[label] = [
            mean(microseconds(TIMED[name], call, options.repeats) for call in calls)
            for name in options.solvers
        ]
    if OURS in table.index:
        table = table.join((table / table.loc[OURS]).add_suffix(", over ours"))
    show(table, 2)


if __name__ == "__main__":
    main()
