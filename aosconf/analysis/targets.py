"""The targets of a table of runs, and when each run reached them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from aosconf.algorithms.meter import TARGETS
from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError
from aosconf.problems.gap import relative_gap

GAPS = np.append(10.0 ** (np.arange(0, -21, -1) / 5), 0)  # 100%, 63%, ..., 0.01%, and 0
_ROUNDING = 1e-12  # a gap that is no more than the rounding of a sum


class Curve(NamedTuple):
    """A run's gap from each improvement on."""

    evaluations: Floats
    gaps: Floats

    def at(self, evaluations: Floats) -> Floats:
        """NaN before the run's first solution."""
        gaps = np.append(np.nan, np.where(np.isfinite(self.gaps), self.gaps, np.nan))
        return gaps[np.searchsorted(self.evaluations, evaluations, side="right")]


def has(runs: pd.DataFrame, column: str) -> pd.Series:
    """Which runs have a list or a dict in a column, which may itself be missing."""
    values = runs.get(column, [None] * len(runs))
    filled = [isinstance(v, list | tuple | dict | np.ndarray) and len(v) > 0 for v in values]
    return pd.Series(filled, runs.index, bool)


def targets_of(runs: pd.DataFrame) -> Floats | None:
    """COCO's 51 errors if the runs have `hits`, or gaps if they have only a `history`."""
    if has(runs, "hits").any():
        return TARGETS
    return GAPS if has(runs, "history").any() else None


def hit_matrix(runs: pd.DataFrame) -> Floats:
    """The evaluation at which each run (row) first reached each target (column), or NaN."""
    if targets_of(runs) is GAPS:
        curves = gap_curves(runs, best_known(runs))
        return np.array([first_hits(*curve, GAPS + _ROUNDING) for curve in curves])
    hits = np.full((len(runs), TARGETS.size), np.nan)
    known = has(runs, "hits").to_numpy()
    if any(len(row) != TARGETS.size for row in runs["hits"][known]):
        raise InputError(f"a run's hits must have an entry for each of the {TARGETS.size} targets.")
    hits[known] = np.array(runs["hits"][known].tolist(), float).reshape(-1, TARGETS.size)
    return hits


def first_hits(evaluations: Floats, values: Floats, targets: Floats) -> Floats:
    """The first evaluation whose value is at most each target, or NaN."""
    best = np.fmin.accumulate(np.nan_to_num(values, nan=np.inf))
    return np.append(evaluations, np.nan)[np.searchsorted(-best, -targets)]


def gap_curves(runs: pd.DataFrame, references: pd.Series | None = None) -> list[Curve]:
    """Each run's history as gaps to its reference, or else as costs. A failed run's is empty."""
    curves = []
    references = pd.Series(0.0, runs.index) if references is None else references
    columns = runs["history"], has(runs, "history"), references
    for history, known, reference in zip(*columns, strict=True):
        evaluations, costs = np.array(history if known else [], float).reshape(-1, 2).T
        curves.append(Curve(evaluations, relative_gap(costs, reference)))
    return curves


def best_known(runs: pd.DataFrame) -> pd.Series:
    """For each run, its instance's best-known cost, or else the best that any run found there."""
    best, error = (runs.reindex(columns=["best", "error"]).astype(float).T).to_numpy()
    costs = pd.DataFrame({"published": best - error, "found": best}, runs.index)
    least = costs.where(np.isfinite(costs)).groupby(runs["instance"]).transform("min")
    return least["published"].fillna(least["found"])


def gap_references(runs: pd.DataFrame) -> pd.Series:
    """For each run, the reference from which the objective `gap` measured its cost.

    It follows from the successful runs' costs. Campaigns that differ in it get the best known.
    """
    references = best_known(runs)
    for _, own in runs[~runs["failed"] & runs["best"].notna()].groupby("instance"):
        best, cost = own["best"].to_numpy(float), own["cost"].to_numpy(float)
        with np.errstate(all="ignore"):
            solutions = best[0] / (1 + cost[0]), best[0] / (1 - cost[0]), 0
            candidates = references[own.index[0]], *solutions
            fitting = [r for r in candidates if np.allclose(relative_gap(best, r), cost)]
        if fitting:
            references[own.index] = fitting[0]
    return references
