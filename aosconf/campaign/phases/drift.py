"""Whether costs change with time, as they do when a machine slows down during a campaign.

Runs of one step are made side by side. But a configuration that joins the test late makes its first
runs long after its partner did, and a drift would then pass for a difference between them.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.stats import rankdata

from aosconf.campaign.phases.looks import Lengths
from aosconf.core.arrays import Floats, Ints

_SURE = 3.0  # standard errors of the trend


def times_of(key: str, steps: Sequence[Lengths]) -> Ints:
    """When each run of a configuration was made: how many runs there were by its step's end."""
    ends = np.array([sum(lengths.values()) for lengths in steps], int)
    return np.repeat(ends, np.diff([0, *(lengths.get(key, 0) for lengths in steps)]).astype(int))


def drifts(series: Iterable[tuple[Floats, Ints]], problems: Ints) -> bool:
    """From each configuration's costs and times, in the order of a stream with these problems.

    It is a rank test for a trend within each configuration and problem. Runs with the same seed are
    correlated, so its variance is taken from the sums over each seed.
    """
    scores = np.zeros(problems.size)
    for costs, times in series:
        own = problems[: costs.size]
        sizes = np.bincount(own)
        ranks = rankdata(own * (costs.size + 1) + rankdata(costs))
        ranks, moments = (v - np.bincount(own, v)[own] / sizes[own] for v in (ranks, times))
        scores[: costs.size] += ranks / sizes[own] * moments
    return bool(abs(scores.sum()) > _SURE * np.linalg.norm(scores))
