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

Columns = dict[str, Any]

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
    return _table([key | s.art(s.with_restarts(rng)) for key, s in _samples(runs)])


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
    grid = _grid(samples) if evaluations is None else np.asarray(evaluations, float)
    rng = np.random.default_rng(seed)
    curves = _table([key | _curve(s.with_restarts(rng), grid) for key, s in samples])
    return curves.groupby(["arm", *by, "evaluations"], sort=False, as_index=False)["share"].mean()


def art_and_ecdf(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`art`, and `ecdf` by dimension and problem, from one simulation."""
    samples, rng = list(_samples(runs)), np.random.default_rng(0)
    grid, arts, curves = _grid(samples), [], []
    for key, sample in samples:
        runtimes = sample.with_restarts(rng)
        arts.append(key | sample.art(runtimes))
        curves.append(key | _curve(runtimes, grid))
    return _table(arts), _table(curves)


def _grid(samples: list[tuple[Columns, "_Sample"]]) -> Floats:
    longest = max(1, *(sample.spent.max() for _, sample in samples))
    steps = math.ceil(math.log10(_BEYOND * longest) * _POINTS_PER_DECADE)
    return np.union1d(10 ** (np.arange(steps + 1) / _POINTS_PER_DECADE), longest)


def _curve(runtimes: Floats, grid: Floats) -> Columns:
    reached = np.searchsorted(np.sort(runtimes, axis=None), grid, side="right")
    return {"evaluations": grid, "share": reached / runtimes.size}


def _table(parts: list[Columns]) -> pd.DataFrame:
    """The parts one below the other. A single value fills its part's column."""
    blocks = [np.broadcast_arrays(*part.values()) for part in parts]
    columns = map(np.concatenate, zip(*blocks, strict=True))
    return pd.DataFrame(dict(zip(parts[0], columns, strict=True)))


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

    def art(self, runtimes: Floats) -> Columns:
        reached = self.succeeded.any(axis=0)
        dispersion = np.full(reached.size, np.nan)
        low, high = np.percentile(runtimes[:, reached], [10, 90], axis=0)
        dispersion[reached] = (high - low) / 2
        return {
            "target": self.targets,
            "art": self.average(),
            "dispersion": dispersion,
            "successes": self.succeeded.sum(axis=0),
            "runs": self.weights.size,
        }

    def with_restarts(self, rng: np.random.Generator) -> Floats:
        """Runtimes of an algorithm that draws runs until one succeeds; infinite if none can.

        Each run comes first equally often, so chance has no part before the first restart.
        """
        edges = np.cumsum(self.weights)[:-1] / self.weights.sum()
        size = math.ceil(_SAMPLES / self.weights.size) * self.weights.size
        first = np.searchsorted(edges, (np.arange(size) + 0.5) / size)
        reachable = self.succeeded.any(axis=0)
        total = np.where(reachable, self.spent[first], np.inf)
        # Flat indices are quicker than pairs.
        place = np.flatnonzero(reachable & ~self.succeeded[first])
        target = place % reachable.size
        while place.size:
            run = np.searchsorted(edges, rng.random(place.size))
            drawn = run * reachable.size + target
            total.put(place, total.take(place) + self.spent.take(drawn))
            failed = np.flatnonzero(~self.succeeded.take(drawn))
            place, target = place.take(failed), target.take(failed)
        return total


def _samples(runs: pd.DataFrame) -> Iterator[tuple[Columns, _Sample]]:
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
