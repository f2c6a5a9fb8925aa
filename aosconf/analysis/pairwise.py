"""Two arms' runs on one problem, compared as the papers do, and counted over the problems.

Each test returns +1 if the first sample's costs are significantly lower, −1 if the second's are,
and 0 for a draw.
"""

import itertools
import warnings
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from aosconf.analysis.problems import PROBLEM
from aosconf.analysis.verdict.comparison import ALPHA
from aosconf.core.arrays import Floats

FEWEST_RUNS = 5  # with fewer, the approximations behind the tests claim more than the data hold


class Sample:
    def __init__(self, costs: Floats) -> None:
        self.costs = np.asarray(costs, float)

    @cached_property
    def is_gaussian(self) -> bool:
        """By Shapiro-Wilk. A constant sample is not."""
        return np.ptp(self.costs) > 0 and stats.shapiro(*_rescaled(self)).pvalue > ALPHA


def papers_procedure(a: Sample, b: Sample) -> int:
    """ANOVA or, if Levene finds the variances unequal, Welch; Kruskal-Wallis unless both are
    Gaussian. From Segura et al. and Segredo et al."""
    if not (a.is_gaussian and b.is_gaussian):
        return _outcome(stats.kruskal(a.costs, b.costs).pvalue, _rank_lead(a, b))
    x, y = _rescaled(a, b)
    if stats.levene(x, y).pvalue > ALPHA:
        return _outcome(stats.f_oneway(x, y).pvalue, y.mean() - x.mean())
    return _outcome(stats.ttest_ind(x, y, equal_var=False).pvalue, y.mean() - x.mean())


def mann_whitney(a: Sample, b: Sample) -> int:
    return _outcome(stats.mannwhitneyu(a.costs, b.costs).pvalue, _rank_lead(a, b))


def kolmogorov_smirnov(a: Sample, b: Sample) -> int:
    """The sample whose distribution function is higher at the widest gap has the lower costs."""
    with warnings.catch_warnings():  # where the exact p rounds to above 1, scipy approximates it
        warnings.filterwarnings("ignore", "ks_2samp: Exact calculation unsuccessful")
        result = stats.ks_2samp(a.costs, b.costs)
    return _outcome(result.pvalue, result.statistic_sign)


def wins_draws_losses(runs: pd.DataFrame, test: Callable[[Sample, Sample], int]) -> pd.DataFrame:
    """For each `arm` and `other`, the problems that it `wins`, `draws` and `losses`.

    A problem counts only if both have at least FEWEST_RUNS runs on it.
    """
    tally: Counter[tuple[str, str, int]] = Counter()
    costs = runs["cost"].to_numpy(float)
    problems: dict[tuple, dict[str, Sample]] = {}
    for (arm, *problem), rows in runs.groupby(["arm", *PROBLEM]).indices.items():
        if rows.size >= FEWEST_RUNS:
            problems.setdefault(tuple(problem), {})[arm] = Sample(costs[rows])
    for samples in problems.values():
        for (arm, a), (other, b) in itertools.combinations(samples.items(), 2):
            outcome = test(a, b) if np.ptp(np.append(a.costs, b.costs)) > 0 else 0
            tally.update([(arm, other, outcome), (other, arm, -outcome)])
    rows = [
        (*pair, *(tally[*pair, outcome] for outcome in (1, 0, -1)))
        for pair in itertools.permutations(runs["arm"].unique(), 2)
    ]
    return pd.DataFrame(rows, columns=["arm", "other", "wins", "draws", "losses"])


def _outcome(p: float, lead: float) -> int:
    return int(np.sign(lead)) if p <= ALPHA else 0


def _rank_lead(a: Sample, b: Sample) -> float:
    """Positive if a's mean rank is the lower."""
    ranks = stats.rankdata(np.append(a.costs, b.costs))
    return ranks[a.costs.size :].mean() - ranks[: a.costs.size].mean()


def _rescaled(*samples: Sample) -> list[Floats]:
    """The costs mapped together to [0, 1], which changes no test but keeps its precision."""
    pooled = np.concatenate([sample.costs for sample in samples])
    return [(sample.costs - pooled.min()) / np.ptp(pooled) for sample in samples]
