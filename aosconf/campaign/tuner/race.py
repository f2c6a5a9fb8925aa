"""Decides which contender runs next, and on what.

The race goes in rounds. In each, some new challengers and a few elites run equally often, with
fresh seeds. The last rounds are a final, in which only elites run, all on the same instances.
"""

import functools
import math
from collections import deque
from collections.abc import Callable, Iterable

import numpy as np
from ConfigSpace import Configuration
from threadpoolctl import ThreadpoolController

from aosconf.campaign.tuner.contenders import Contenders, Point
from aosconf.campaign.tuner.seeds import Seeds
from aosconf.campaign.tuner.standings import Estimator, Standings

CHALLENGERS = 8  # in a round
ELITES = 3  # in a round
FINALISTS = 6  # in the final's first round; the last has as many as there were elites
RANDOM_SHARE = 0.15  # of the trials: the first, whose challengers are drawn at random
STARTS_SHARE = 0.25  # the first, in which every start that may yet be the best runs each round
FINAL_SHARE = 0.15  # the last
_MOST_STARTS = 12
_OPTIMISM = 1.5  # standard errors, that count in favour of running a contender again
_FINAL_OPTIMISM = 0.5
_BEYOND_DOUBT = 2.5
_NOISY = 0.1  # the variance of a run's score, below which a round needs fewer runs

# The matrices are small, so more threads would only compete with the workers, and round otherwise.
_threads = functools.cache(ThreadpoolController)


class Race:
    """`challengers` gives the configurations that are proposed for a round."""

    def __init__(
        self,
        contenders: Contenders,
        estimator: Estimator,
        seeds: Seeds,
        challengers: Callable[[], Iterable[Configuration]],
    ) -> None:
        self.contenders = contenders
        self._standings: Standings | None = None
        self._estimator, self._seeds, self._challengers = estimator, seeds, challengers
        self._round: deque[tuple[int, tuple[int, int]]] = deque()
        self._asked = self._told = self._final_begins = self._horizon = 0

    @property
    def standings(self) -> Standings:
        """As of the last update. There is one before each round, and one at the horizon."""
        assert self._standings, "no trial has been told"
        return self._standings

    @property
    def incumbent(self) -> int:
        return int(self.standings.numbers[self.standings.leader])

    @property
    def is_exploring(self) -> bool:
        """Whether challengers are still drawn at random."""
        return self._standings is None or self._asked < RANDOM_SHARE * self._horizon

    def extend(self, horizon: int) -> None:
        """Plan to end after `horizon` trials in all."""
        self._final_begins = horizon - math.floor(FINAL_SHARE * (horizon - self._horizon))
        self._horizon = horizon
        self._round.clear()

    def ask(self) -> tuple[Point, int, int]:
        """The configuration, instance and seed of the next trial."""
        if not self._round:
            with _threads().limit(limits=1):
                self._plan_round()
        number, (instance, seed) = self._round.popleft()
        return self._count(number), instance, seed

    def adopt(self, configuration: Configuration) -> Point:
        """Count a trial as asked for."""
        return self._count(self.contenders.number_of(configuration))

    def tell(self, point: Point, instance: int, seed: int, cost: float, succeeded: bool) -> None:
        contender = self.contenders[number := self.contenders.number_of(point)]
        contender.told += 1
        contender.total_cost += cost
        self._told += 1
        block = self._seeds.number_of(instance, seed)
        self._estimator.add(number, instance, block, cost, not succeeded)
        if self._told in (1, self._horizon) or self._estimator.unused_runs >= 2 * self._round_size:
            with _threads().limit(limits=1):
                self._standings = self._estimator.update()

    @property
    def _round_size(self) -> int:
        """In trials. A longer race affords each entrant more runs, if noise calls for them."""
        need = min(self._estimator.effects.noise / _NOISY, 1)
        least = max(1, self._horizon // 8000)  # an update takes longer, the more runs elites have
        return (CHALLENGERS + ELITES) * max(least, round(need * math.sqrt(self._horizon) / 13))

    def _count(self, number: int) -> Point:
        self._asked += 1
        self.contenders[number].asked += 1
        return self.contenders[number].point

    def _plan_round(self) -> None:
        if self._estimator.unused_runs:
            self._standings = self._estimator.update()
        entrants = [n for n in range(self.contenders.starts) if not self.contenders[n].asked]
        if self._asked + self._round_size / 2 <= self._final_begins or not self._asked:
            entered = len(self.contenders)
            for challenger in self._challengers():
                self.contenders.number_of(challenger)
            entrants += [*self._elites(ELITES), *range(entered, len(self.contenders))]
            together = self._seeds.group_size(self._round_size, self._horizon)
        else:
            left = (self._horizon - self._asked) / max(self._horizon - self._final_begins, 1)
            count = round(np.interp(left, (0, 1), (ELITES, FINALISTS)))
            entrants += self._elites(count, is_final=True)
            together = len(entrants)
        entrants = list(dict.fromkeys(entrants))
        for _ in range(max(1, round(self._round_size / len(entrants)))):
            blocks = self._seeds.deal(len(entrants), together)
            self._round.extend(zip(entrants, blocks, strict=True))

    def _elites(self, count: int, is_final: bool = False) -> list[int]:
        """The leader, and the contenders that are the likeliest to be better than it.

        The best start has a place in the final, unless it is beaten beyond doubt.
        """
        if (standings := self._standings) is None:
            return list(range(self.contenders.starts))
        known = [self.contenders[number] for number in standings.numbers]
        told_shares = np.array([contender.told / contender.asked for contender in known])
        errors = standings.errors_against(standings.leader) * np.sqrt(told_shares)
        hopes = standings.means - (_FINAL_OPTIMISM if is_final else _OPTIMISM) * errors
        if is_final and standings.is_start.any():
            start = np.argmin(np.where(standings.is_start, hopes, np.inf))
            deficit = standings.means[start] - standings.means[standings.leader]
            if deficit < _BEYOND_DOUBT * errors[start]:
                hopes[start] = -np.inf
        hopes[standings.leader] = -np.inf
        chosen = np.argsort(hopes, kind="stable")[:count]
        if self._asked < STARTS_SHARE * self._horizon:
            may_lead = standings.is_start & (hopes < standings.means[standings.leader])
            chosen = np.concatenate([chosen, np.flatnonzero(may_lead)[:_MOST_STARTS]])
        return [int(number) for number in standings.numbers[chosen]]
