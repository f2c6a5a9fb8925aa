"""Tells what a contender adds to a score from what the instance, the seed and noise add.

This is a mixed model. Contenders' effects follow the Gaussian process, instances' are free, and
seeds' are random: they are as large as the runs show that a seed helps all contenders alike.

Where scores are linear in the cost, the noise may grow or shrink as contenders get better. Ranks
always seem noisiest among the best, and to follow that would discount the runs that matter most.
"""

import numpy as np

from aosconf.campaign.tuner.model import GaussianProcess
from aosconf.campaign.tuner.runs import Runs, means_by
from aosconf.core.arrays import Bools, FloatMatrix, Floats

_SWEEPS = 5
_NOISE, _SEED_VARIANCE = 0.5, 0.05  # first guesses, each of which counts as one observation
_LEAST_VARIANCE = 1e-3
_TREND_PRIOR_RUNS = 10  # that speak for noise which is the same for all contenders
_LARGEST_TILT = 1.2  # the logarithm of the most by which that trend changes a run's weight


class Effects:
    def __init__(self, model: GaussianProcess, is_linear: bool = False) -> None:
        self.noise = _NOISE  # the variance of a run's score
        self._seed_variance = _SEED_VARIANCE
        self._noise_trend = 0.0  # of the logarithm of the noise, by a contender's effect
        self._model, self._is_linear = model, is_linear

    def fit(
        self,
        runs: Runs,
        scores: Floats,
        weights: Floats,
        vectors: FloatMatrix,
        is_start: Bools,
        means: Floats,
    ) -> tuple[Floats, FloatMatrix]:
        """The posterior means and covariance of the contenders' effects, from a guess at the means.

        Each kind of effect is fitted in turn to what the others leave (backfitting). The variances
        then take a step towards the most likely ones (MacKay 1992), for the next call.
        """
        tilts = self._noise_trend * _centred(means[runs.contenders])
        weights = weights / np.exp(np.clip(tilts, -_LARGEST_TILT, _LARGEST_TILT))
        weights /= weights.mean()
        totals, sizes = np.bincount(runs.contenders, weights), np.bincount(runs.blocks)
        self._model.place(vectors, self.noise / totals, is_start)
        instances = np.empty(sizes.size, int)  # of each block
        instances[runs.blocks] = runs.instances
        trust = self._seed_variance / (self._seed_variance + self.noise / sizes)
        shares = trust / np.bincount(instances, trust)[instances]
        for _ in range(_SWEEPS):
            of_blocks = means_by(runs.blocks, scores - means[runs.contenders])
            of_instances = np.bincount(instances, shares * of_blocks)[instances]
            of_seeds = trust * (of_blocks - of_instances)
            adjusted = scores - (of_instances + of_seeds)[runs.blocks]
            measured = np.bincount(runs.contenders, weights * adjusted) / totals
            means = self._model.smooth(measured)
        self._model.fit(measured)
        covariance = self._model.covariance

        seed_freedom = float(trust @ (1 - shares))
        freedom = covariance.diagonal() @ totals / self.noise + instances.max() + 1 + seed_freedom
        squares = weights * (adjusted - means[runs.contenders]) ** 2
        if self._is_linear:
            self._follow_noise_trend(_centred(means[runs.contenders]), squares)
        self.noise = _variance(float(squares.sum()) + _NOISE, scores.size - freedom)
        self._seed_variance = _variance(float(of_seeds @ of_seeds) + _SEED_VARIANCE, seed_freedom)
        return means, covariance

    def _follow_noise_trend(self, effects: Floats, squares: Floats) -> None:
        """Half a step of Fisher scoring, from residuals that the trend so far has weighted."""
        excess = squares / (squares.mean() or 1) - 1
        gradient = effects @ excess - _TREND_PRIOR_RUNS * self._noise_trend
        self._noise_trend += float(gradient / (effects @ effects + _TREND_PRIOR_RUNS)) / 2


def _centred(values: Floats) -> Floats:
    return values - values.mean()


def _variance(squares: float, freedom: float) -> float:
    return max(squares / (max(freedom, 0) + 1), _LEAST_VARIANCE)
