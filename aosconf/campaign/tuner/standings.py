"""How good each contender is, and which one leads."""

from dataclasses import dataclass, replace

import numpy as np

from aosconf.analysis.failures import judged
from aosconf.campaign.tuner.contenders import Contenders
from aosconf.campaign.tuner.effects import Effects
from aosconf.campaign.tuner.model import GaussianProcess
from aosconf.campaign.tuner.running_times import RunningTimes
from aosconf.campaign.tuner.runs import RUN, Runs, means_by, renumbered
from aosconf.campaign.tuner.scores import scores_and_weights
from aosconf.core.arrays import Bools, FloatMatrix, Floats, Ints

REMEMBERED = 240  # contenders
_FEW = 50  # with fewer contenders, the model's hyperparameters take two steps in an update
_SHORTLIST = 6
_CAUTION = 0.5  # standard errors, the model's and those of its own runs, against a contender
_START_MARGIN = 1.3  # standard errors, by which the leader has to beat the best start
_PRIOR_RUNS = 20  # with as many, half of what the scores hide of a mean cost is believed


@dataclass(frozen=True)
class Standings:
    """The contenders that are remembered, and the posterior of their true scores."""

    numbers: Ints
    vectors: FloatMatrix
    is_start: Bools
    means: Floats
    covariance: FloatMatrix
    leader: int = 0  # a position in these arrays

    @property
    def ranked_vectors(self) -> FloatMatrix:
        """The best first."""
        return self.vectors[np.argsort(self.means, kind="stable")]

    def errors_against(self, position: int) -> Floats:
        """The standard error of each contender's difference from one of them."""
        variances = self.covariance.diagonal()
        return np.sqrt(abs(variances + variances[position] - 2 * self.covariance[position]))


class Estimator:
    """Works out the standings. It forgets poor contenders, so its time does not grow."""

    def __init__(
        self,
        contenders: Contenders,
        model: GaussianProcess,
        is_bounded: bool,
        times: RunningTimes | None,
    ) -> None:
        self.effects, self.times = Effects(model, is_linear=is_bounded), times
        self._contenders, self._is_bounded = contenders, is_bounded
        self._rows = np.empty(0, RUN)
        self._new_rows: list[tuple[int, int, int, float, bool, bool]] = []
        self._means: dict[int, float] = {}  # of the last update, from which the next begins

    @property
    def unused_runs(self) -> int:
        """How many runs have been added since the last update."""
        return len(self._new_rows)

    def add(
        self, contender: int, instance: int, block: int, cost: float, failed: bool, is_capped: bool
    ) -> None:
        self._new_rows.append((contender, instance, block, cost, failed, is_capped))

    def update(self) -> Standings:
        rows, self._new_rows = np.concatenate([self._rows, np.array(self._new_rows, RUN)]), []
        runs, numbers = Runs.of(rows), np.unique(rows["contender"])
        if self.times:
            runs = replace(runs, costs=self.times.completed(rows))
        scores, weights = scores_and_weights(runs, self._is_bounded)
        vectors, is_start = self._contenders.vectors(numbers), numbers < self._contenders.starts
        means = np.array([self._means.get(number, 0.0) for number in numbers.tolist()])
        for _ in range(2 if numbers.size < _FEW else 1):
            means, covariance = self.effects.fit(runs, scores, weights, vectors, is_start, means)
        self._means = dict(zip(numbers.tolist(), means.tolist(), strict=True))
        own_errors = np.sqrt(self.effects.noise / np.bincount(runs.contenders))
        caution = _CAUTION * (np.sqrt(abs(covariance.diagonal())) + own_errors)
        standings = Standings(numbers, vectors, is_start, means, covariance)
        standings = _led(standings, caution, runs, scores)
        self._rows = rows[np.isin(runs.contenders, _worth_remembering(standings))]
        return standings


def _led(standings: Standings, caution: Floats, runs: Runs, scores: Floats) -> Standings:
    """Name the leader, from a shortlist whose means are moved towards their mean costs."""
    order = np.argsort(standings.means + caution, kind="stable")
    best_starts = order[standings.is_start[order]][:1]
    shortlist = np.union1d(order[:_SHORTLIST], best_starts)
    means = standings.means.copy()
    means[shortlist] += _hidden_costs(runs, scores, shortlist)
    leader = shortlist[np.argmin((means + caution)[shortlist])]
    for start in best_starts:
        if means[leader] + _START_MARGIN * standings.errors_against(start)[leader] >= means[start]:
            leader = start
    return replace(standings, means=means, leader=int(leader))


def _hidden_costs(runs: Runs, scores: Floats, shortlist: Ints) -> Floats:
    """How much worse each is by its costs than by its scores, on blocks that it shares."""
    chosen = np.isin(runs.contenders, shortlist)
    contenders, blocks = renumbered(runs.contenders[chosen]), renumbered(runs.blocks[chosen])
    costs, scores = judged(runs.costs, runs.failed)[chosen], scores[chosen]
    costs, scores = (values - means_by(blocks, values)[blocks] for values in (costs, scores))
    if not costs.std() > 0:
        return np.zeros(shortlist.size)
    hidden = costs * scores.std() / costs.std() - scores
    shared = np.bincount(contenders, np.bincount(blocks)[blocks] > 1)
    return np.bincount(contenders, hidden) / (shared + _PRIOR_RUNS)


def _worth_remembering(standings: Standings) -> Ints:
    """The latest, the best of the others, and the first, which show where not to look again."""
    urgency = standings.means.copy()
    urgency[: REMEMBERED // 4] = urgency[-REMEMBERED // 2 :] = urgency[standings.leader] = -np.inf
    order = np.argsort(standings.means, kind="stable")
    urgency[order[standings.is_start[order]][:_SHORTLIST]] = -np.inf
    return np.argsort(urgency, kind="stable")[:REMEMBERED]
