"""Runtimes as COCO measures them: Hansen et al., "COCO: Performance Assessment" (2016)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from aosconf.analysis.problems import PROBLEM, with_problems
from aosconf.analysis.targets import hit_matrix, targets_of
from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError, unknown

_SAMPLES = 500  # simulated runs for each problem and target, at least
_POINTS_PER_DECADE = 20
_BEYOND = 100  # an ECDF goes on to this many times the longest run


def art(runs: pd.DataFrame, *, seed: int = 0) -> pd.DataFrame:
    """The average runtime (aRT) of each arm, for each problem, dimension and target error.

    Args:
        runs: A table like a campaign's `test_runs`. It needs the columns `arm`, `instance` and
            `evaluations`, and either `hits`, or `history` and `best`.
        seed: Of the simulated restarts, which affect `dispersion` only.

    Returns:
        A row for each `arm`, `problem`, `dimension` and `target`. Its `art` is the evaluations
        spent until the target or the end of a run, divided by the `successes` among the `runs`;
        it is infinite without a success. Its `dispersion` is half the range from the 10th to the
        90th percentile of the runtimes with simulated restarts.

    Raises:
        InputError: If `runs` lacks one of those columns.
    """
    rng = np.random.default_rng(seed)
    tables = []
    for key, sample in _samples(runs):
        reached = sample.succeeded.any(axis=0)
        dispersion = np.full(reached.size, np.nan)
        low, high = np.percentile(sample.with_restarts(rng)[:, reached], [10, 90], axis=0)
        dispersion[reached] = (high - low) / 2
        columns = {
            "target": sample.targets,
            "art": sample.average(),
            "dispersion": dispersion,
            "successes": sample.succeeded.sum(axis=0),
            "runs": sample.weights.size,
        }
        tables.append(pd.DataFrame(key | columns))
    return pd.concat(tables, ignore_index=True)


def ecdf(
    runs: pd.DataFrame,
    by: str | Sequence[str] = "dimension",
    *,
    evaluations: Sequence[float] | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The share of target errors that each arm reaches over time, with simulated restarts.

    Args:
        runs: A table like a campaign's `test_runs`, with the columns that `art` needs.
        by: The columns whose values each get a curve: `dimension`, `problem`, both or none.
            Within a curve, all problems weigh the same.
        evaluations: Where to measure the curves. By default, at 20 points in each decade, up to
            100 times the longest run.
        seed: Of the simulated restarts.

    Returns:
        A table with the columns `arm`, those in `by`, `evaluations` and `share`.

    Raises:
        InputError: If `runs` lacks a column, or `by` names another.
    """
    by = [by] if isinstance(by, str) else list(by)
    for name in set(by).difference(PROBLEM):
        raise unknown("column to group by", name, PROBLEM)
    samples = list(_samples(runs))
    if evaluations is None:
        longest = max(1, *(sample.spent.max() for _, sample in samples))
        steps = math.ceil(math.log10(_BEYOND * longest) * _POINTS_PER_DECADE)
        grid = np.union1d(10 ** (np.arange(steps + 1) / _POINTS_PER_DECADE), longest)
    else:
        grid = np.asarray(evaluations, float)
    rng = np.random.default_rng(seed)
    curves = []
    for key, sample in samples:
        runtimes = np.sort(sample.with_restarts(rng), axis=None)
        share = np.searchsorted(runtimes, grid, side="right") / runtimes.size
        curves.append(pd.DataFrame(key | {"evaluations": grid, "share": share}))
    groups = pd.concat(curves).groupby(["arm", *by, "evaluations"], sort=False, as_index=False)
    return groups["share"].mean()


@dataclass(frozen=True)
class _Sample:
    """The runs (rows) of one arm on one problem, for each target (columns)."""

    targets: Floats
    succeeded: np.ndarray
    spent: Floats  # until the target, or else the end of the run
    weights: Floats  # which give each instance the same share, however often it was run

    def average(self) -> Floats:
        successes = self.weights @ self.succeeded
        never = np.full(successes.size, np.inf)
        return np.divide(self.weights @ self.spent, successes, out=never, where=successes > 0)

    def with_restarts(self, rng: np.random.Generator) -> Floats:
        """Runtimes of an algorithm that draws runs until one succeeds; infinite if none can.

        Each run comes first equally often, so chance has no part before the first restart.
        """
        edges = np.cumsum(self.weights)[:-1] / self.weights.sum()
        size = math.ceil(_SAMPLES / self.weights.size) * self.weights.size
        first = np.searchsorted(edges, (np.arange(size) + 0.5) / size)
        reachable = self.succeeded.any(axis=0)
        total = np.where(reachable, self.spent[first], np.inf)
        row, target = np.nonzero(reachable & ~self.succeeded[first])
        while row.size:
            run = np.searchsorted(edges, rng.random(row.size))
            total[row, target] += self.spent[run, target]
            failed = ~self.succeeded[run, target]
            row, target = row[failed], target[failed]
        return total


def _samples(runs: pd.DataFrame) -> Iterator[tuple[dict[str, Any], _Sample]]:
    targets = targets_of(runs)
    if targets is None or not {"arm", "instance", "evaluations"} <= set(runs):
        raise InputError(
            "runtimes need a table of runs with the columns arm, instance, evaluations, and "
            "either hits, or history and best."
        )
    runs = with_problems(runs)
    hits = hit_matrix(runs)
    # A run that crashed is charged as much as its arm's longest in that dimension.
    lengths = runs["evaluations"].astype(float)
    longest = lengths.groupby([runs["arm"], runs["dimension"]]).transform("max")
    lengths = lengths.fillna(longest).fillna(lengths.max()).to_numpy()
    spent = np.where(np.isnan(hits), lengths[:, None], hits)
    weights = 1 / runs.groupby(["arm", "instance"])["arm"].transform("size").to_numpy()
    for key, group in runs.groupby(["arm", *PROBLEM], sort=False):
        rows = group.index
        sample = _Sample(targets, ~np.isnan(hits[rows]), spent[rows], weights[rows])
        yield dict(zip(["arm", *PROBLEM], key, strict=True)), sample
