"""Turns costs into scores, which have one scale on all instances and no long tail.

A score mixes a run's rank on its instance, which noise disturbs least, with its cost. The cost
counts in full as far as the costs of the best contenders reach (the knee), and little beyond. The
winner is judged by its mean cost, so ranks give way if the best contenders have rare disasters.

Bounded costs, such as the logarithm of an error, have no tail to tame, so their scores are linear.
Ranks would only mislead: being a little ahead on most instances would outweigh far behind on some.
"""

import numpy as np
from scipy.special import ndtri

from aosconf.campaign.tuner.runs import Runs, means_by, renumbered
from aosconf.core.arrays import Floats, Ints

_PIVOT = 0.4  # the quantile of an instance's costs from which they are measured
_BEST_SHARE = 0.2  # of the runs: those of the best contenders, which set the knee
_KNEE = 0.6  # in standard deviations of those runs
_PRIOR_RUNS = 6  # of average rank, added to each contender's so that few lucky runs count little
_FAILURE_GAP = 1.0  # between the worst success's score and a failure's
_RANK_SHARE = 0.6  # of a score, while the best contenders have no disasters
_DISASTROUS = 3.5  # a knee that halves that share


def scores_and_weights(runs: Runs, is_bounded: bool = False) -> tuple[Floats, Floats]:
    """The standardised score of each run, and its weight."""
    scores, weights = np.zeros(runs.costs.size), np.ones(runs.instances.max() + 1)
    if (solved := ~runs.failed).any():
        instances = runs.instances[solved]
        own, costs = renumbered(instances), runs.costs[solved]
        scores[solved], importance = (
            _linear(own, costs) if is_bounded else _robust(runs.contenders[solved], own, costs)
        )
        scores[runs.failed] = scores.max() + _FAILURE_GAP
        weights[instances] = importance / importance.mean()
    return (scores - scores.mean()) / (scores.std() or 1), weights[runs.instances]


def _linear(instances: Ints, costs: Floats) -> tuple[Floats, Floats]:
    """Scores and weights whose weighted mean is in proportion to the mean cost."""
    gaps = costs - means_by(instances, costs)[instances]
    deviations = _deviations(instances, gaps, average_runs=1)
    return gaps / deviations, deviations


def _robust(contenders: Ints, instances: Ints, costs: Floats) -> tuple[Floats, Floats]:
    """Scores and weights that no long tail upsets.

    The mean cost would weigh instances by their spreads, and the least noisy estimate of what
    they have in common would weigh them equally. The root of the spread lies between the two.
    """
    pivots, quantiles = _pivots_and_quantiles(instances, costs)
    gaps = costs - pivots[instances]
    spreads = _spreads(instances, gaps)[instances]
    gaps /= spreads
    normal_ranks = ndtri(quantiles)
    ranks = np.bincount(contenders, normal_ranks) / (np.bincount(contenders) + _PRIOR_RUNS)
    of_the_best = ranks[contenders] <= np.quantile(ranks[contenders], _BEST_SHARE)
    knee = max(_KNEE * gaps[of_the_best].std(), 0.5)
    bent = np.where(gaps < 0, gaps, 3 * knee * np.arcsinh(np.arcsinh(gaps / knee) / 3))
    bent -= means_by(instances, bent)[instances]
    deviations = _deviations(instances, bent, average_runs=3)
    share = _RANK_SHARE / (1 + (knee / _DISASTROUS) ** 4)
    return share * normal_ranks + (1 - share) * bent / deviations, np.sqrt(spreads * deviations)


def _deviations(instances: Ints, gaps: Floats, average_runs: int) -> Floats:
    """That of each run's instance, as if it also had a few runs of the average deviation."""
    squares = np.bincount(instances, gaps**2) + average_runs * (gaps.var() or 1)
    return np.sqrt(squares / (np.bincount(instances) + average_runs))[instances]


def _pivots_and_quantiles(instances: Ints, costs: Floats) -> tuple[Floats, Floats]:
    """Each instance's pivot, and each run's place among those of its instance. Ties share one."""
    order, counts = np.lexsort((costs, instances)), np.bincount(instances)
    firsts = np.cumsum(counts) - counts
    differs = np.r_[True, (np.diff(costs[order]) != 0) | (np.diff(instances[order]) != 0)]
    ties, places = np.cumsum(differs) - 1, np.empty(costs.size)
    places[order] = (np.flatnonzero(differs) + np.bincount(ties) / 2)[ties]
    pivots = costs[order[firsts + (_PIVOT * counts).astype(int)]]
    return pivots, (places - firsts[instances]) / counts[instances]


def _spreads(instances: Ints, gaps: Floats) -> Floats:
    """A scale for each instance. It is that of the costs below the pivot, unless they all tie."""
    below = 4 * means_by(instances, np.maximum(-gaps, 0))
    spreads = np.where(below > 0, below, means_by(instances, abs(gaps)))
    return spreads + (0.1 * np.median(spreads[spreads > 0]) if spreads.any() else 1)
