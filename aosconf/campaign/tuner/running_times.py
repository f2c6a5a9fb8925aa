"""What capping needs to know of running times: where to stop a run, and how long it would have run.

The logarithm of a time is the sum of a contender's effect, an instance's effect and noise, all
normal. A run that was stopped only gives a lower bound, so it enters with its expected value above
that bound (Schmee and Hahn 1979; Hutter, Hoos and Leyton-Brown 2011).
"""

import math

import numpy as np
from scipy.special import erfcx

from aosconf.campaign.tuner.runs import Runs
from aosconf.core.arrays import Bools, Floats, Ints

_SWEEPS = 12
_GUESS, _GUESS_RUNS = 0.3, 2  # of each variance, and for how many observations that counts
_LEAST_SLACK = 0.2  # in the logarithm, for each deviation: even without noise a near miss ends
_DIGITS = 3  # of a bound


class RunningTimes:
    """`cutoff` is the user's limit for a run. A cost that reaches it is a time-out's."""

    def __init__(self, cutoff: float) -> None:
        self._cutoff = cutoff
        self._noise = self._contender_variance = self._instance_variance = _GUESS
        self._contenders: dict[int, tuple[float, float]] = {}  # the posterior mean and variance
        self._instances: dict[int, tuple[float, float]] = {}

    def bound(self, leader: int, instance: int, deviations: float) -> float | None:
        """A time so many deviations above what the leader would need. None is the cutoff."""
        if leader not in self._contenders:
            return None
        level, doubt = self._contenders[leader]
        difficulty, variance = self._instances.get(instance, (0.0, self._instance_variance))
        spread = max(math.sqrt(self._noise + variance + doubt), _LEAST_SLACK)
        bound = float(f"{math.exp(level + difficulty + deviations * spread):.{_DIGITS}g}")
        return bound if bound < self._cutoff else None

    def completed(self, rows: np.ndarray) -> Floats:
        """Fit an array of `RUN`. Returns its costs, with an estimate for each capped run."""
        costs, timed = rows["cost"].copy(), ~rows["failed"]
        if not (costs[timed] > 0).any():
            return costs
        rows, least = rows[timed], costs[timed & (costs > 0)].min() / 2  # a clock may show 0
        logs = np.log(np.clip(rows["cost"], least, self._cutoff))
        logs = self._fit(rows, logs, rows["capped"] | (rows["cost"] >= self._cutoff))
        costs[timed] = np.where(rows["capped"], np.exp(logs).clip(max=self._cutoff), rows["cost"])
        return costs

    def _fit(self, rows: np.ndarray, seen: Floats, is_stopped: Bools) -> Floats:
        """By variational EM, from the last fit's variances. Returns the expected logarithms."""
        runs, logs, hidden = Runs.of(rows), seen.copy(), np.zeros(seen.size)
        contenders, instances = runs.contenders, runs.instances
        mean, own = logs.mean(), np.zeros(contenders.max() + 1)
        for _ in range(_SWEEPS):
            left = logs - mean - own[contenders]
            difficulty, instance_doubt = self._effects(instances, left, self._instance_variance)
            left = logs - difficulty[instances]
            own, own_doubt = self._effects(contenders, left - mean, self._contender_variance)
            mean = (left - own[contenders]).mean()
            fitted = mean + own[contenders] + difficulty[instances]
            logs[is_stopped], hidden[is_stopped] = above(
                seen[is_stopped], fitted[is_stopped], self._noise
            )
            doubt = hidden + own_doubt[contenders] + instance_doubt[instances]
            self._noise = _variance((logs - fitted) ** 2 + doubt)
            self._contender_variance = _variance(own**2 + own_doubt)
            self._instance_variance = _variance(difficulty**2 + instance_doubt)
        self._contenders = _by_label(rows["contender"], mean + own, own_doubt)
        self._instances = _by_label(rows["instance"], difficulty, instance_doubt)
        return logs

    def _effects(self, labels: Ints, residuals: Floats, prior: float) -> tuple[Floats, Floats]:
        """The posterior mean and variance of each label's effect."""
        weights = np.bincount(labels) + self._noise / prior
        return np.bincount(labels, residuals) / weights, self._noise / weights


def above(bounds: Floats, means: Floats, variance: float) -> tuple[Floats, Floats]:
    """The mean and the variance of normal values that are known to exceed their bounds."""
    deviation = math.sqrt(variance)
    z = (bounds - means) / deviation
    hazard = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
    return means + deviation * hazard, variance * (1 + hazard * (z - hazard))


def _variance(squares: Floats) -> float:
    return float(squares.sum() + _GUESS * _GUESS_RUNS) / (squares.size + _GUESS_RUNS)


def _by_label(labels: Ints, means: Floats, variances: Floats) -> dict[int, tuple[float, float]]:
    pairs = zip(means.tolist(), variances.tolist(), strict=True)
    return dict(zip(np.unique(labels).tolist(), pairs, strict=True))
