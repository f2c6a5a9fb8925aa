"""Mean ranks of `minimize` and its peers on functions that no tuning saw. It resumes.

On each problem the solvers are ranked by their mean error, in which 1e-8 or less counts as 0.

python -m benchmarks.anytime.unseen [--dimensions 10] [--budgets 1000] [--runs 3]
"""

import argparse
import itertools
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aosconf.core.arrays import FloatMatrix, Floats
from benchmarks.anytime.ledger import FOLDER, measured, show
from benchmarks.anytime.solvers import OURS, SOLVERS, Call

SOLVED = 1e-8
SUITES = {
    "cec2017": (1, *range(3, 31)),  # its authors withdrew the second
    "cec2022": tuple(range(1, 13)),
    "many-affine": tuple(range(1, 21)),
}
DIMENSIONS = {"cec2017": (10, 30), "cec2022": (10, 20), "many-affine": (10, 20)}
COLUMNS = ("run", "budget", "suite", "dimension", "function", "solver", "error")


class Counted:
    """A vectorized function that keeps the least error within the budget, and then ends the run.

    It clips points to the box. minionpy's RDEX leaves it, and some functions are lower outside.
    """

    def __init__(self, suite: str, function: int, dimension: int, budget: int) -> None:
        self._function, self._optimum, self._radius = problem(suite, function, dimension)
        self._left = budget
        self.box = [(-self._radius, self._radius)] * dimension
        self.error = math.inf

    @property
    def is_over(self) -> bool:
        return self._left <= 0 or self.error <= SOLVED

    def __call__(self, points: FloatMatrix) -> Floats:
        if self.is_over:
            raise RuntimeError("the run is over")
        costs = np.array(self._function(points.clip(-self._radius, self._radius).tolist()))
        self.error = min(self.error, costs[: self._left].min() - self._optimum)
        self._left -= costs.size
        return costs


def problem(suite: str, function: int, dimension: int) -> tuple[Callable[[Any], Any], float, float]:
    """The function of a list of points, its optimum, and the half-width of its box."""
    if suite == "many-affine":
        import ioh

        mixture = ioh.problem.ManyAffine(function, dimension)
        return mixture, mixture.optimum.y, 5.0
    import minionpy

    found = getattr(minionpy, f"{suite.upper()}Functions")(function, dimension)
    return found, found.f_opt, 100.0


def error(run: int, budget: int, suite: str, dimension: int, function: int, solver: str) -> float:
    counted = Counted(suite, function, dimension, budget * dimension)
    try:
        SOLVERS[solver](Call(counted, True, counted.box, budget * dimension, 100 * run + function))
    except RuntimeError:
        if not counted.is_over:
            raise
    return counted.error if counted.error > SOLVED else 0.0


def summarise(runs: pd.DataFrame) -> None:
    errors = runs.pivot_table("error", ["suite", "dimension", "function"], "solver", sort=False)
    ranks = errors.map(lambda mean: float(f"{mean:.7g}")).rank(axis=1)  # one minimum is a tie
    table = ranks.groupby("suite").mean().T.assign(all=ranks.mean())
    if OURS in ranks:
        table["minimize is better on"] = ranks.gt(ranks[OURS], axis=0).sum()
        table["worse on"] = ranks.lt(ranks[OURS], axis=0).sum()
    show(table.sort_values("all"), 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--dimensions", type=int, nargs="+", default=[10, 20, 30])
    parser.add_argument("--budgets", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--out", type=Path, default=FOLDER / "unseen.csv")
    options = parser.parse_args()
    problems = [
        (suite, dimension, function)
        for suite in options.suites
        for dimension, function in itertools.product(DIMENSIONS[suite], SUITES[suite])
        if dimension in options.dimensions
    ]
    cases = itertools.product(
        range(1, options.runs + 1), options.budgets, problems, options.solvers
    )
    keys = ((run, budget, *which, solver) for run, budget, which, solver in cases)
    for budget, runs in measured(options.out, COLUMNS, keys, error).groupby("budget"):
        print(f"Mean ranks on {len(problems)} problems, at {budget} evaluations for each variable:")
        summarise(runs)


if __name__ == "__main__":
    main()
