"""The default margin: the smallest difference in mean cost that is taken to matter."""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from aosconf.analysis.problems import problem_numbers

# With a gain of so many deviations, the better side wins 6 of 10 pairs of normal costs.
SHARE_OF_DEVIATION = math.sqrt(2) * NormalDist().inv_cdf(0.6)
_ROUNDING = 1e-9  # a relative difference that may be no more than that of two sums


def deviation(runs: pd.DataFrame, arms: Sequence[str]) -> float:
    """How much the costs of the first arm's successful runs vary on one problem.

    It is a root mean square over problems and repeats. Where each has a single run, the deviation
    is read from the differences between the arm's repeats, or else from those to the next arm.
    """
    runs = runs[runs["arm"].isin(arms[:2]).to_numpy() & ~runs["failed"].to_numpy()]
    is_first = (runs["arm"] == arms[0]).to_numpy()
    if not is_first.any():
        return 0.0
    scale = float(runs["cost"][is_first].abs().max()) or 1.0
    repeat = np.where(is_first, 1, -1) * runs["repeat"].to_numpy(int)  # the next arm's are negative
    costs = (runs["cost"] / scale).groupby([repeat, problem_numbers(runs)])
    variance = costs.var().loc[1:].mean()
    if math.isnan(variance):
        table = costs.mean().unstack()
        own = table.loc[1:]
        table = (own if len(own) > 1 else table).dropna(axis=1)
        variance = table.sub(table.mean(axis=1), axis=0).var().mean()
        variance = np.minimum(variance, own.var(axis=1).mean())  # the next arm may be hopeless
    return 0.0 if math.isnan(variance) else math.sqrt(variance) * scale


def margin_for(stated: float | None, deviation: float, mean_cost: float) -> float:
    """It is never below the rounding of the costs, so that equal costs are equivalent."""
    size = SHARE_OF_DEVIATION * deviation if stated is None else stated
    return max(size, _ROUNDING * abs(mean_cost), float(np.finfo(float).tiny))
