"""Decides which contender runs next, and on what.

The race goes in rounds. In each, some new challengers and a few elites run equally often, with
fresh seeds. The last rounds are a final, in which only elites run, all on the same instances.

With capping, a challenger is stopped soon after the leader would have ended, an elite much later,
and the leader and the finalists never.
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
_CHALLENGER_SLACK, _ELITE_SLACK = 0.25, 1.5  # in deviations of the logarithm of the leader's time
_TRIES = 20  # to plan a round, before a deterministic target's space counts as exhausted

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
        self._slack: dict[int, float] = {}  # of this round's entrants that may be capped
        self._best_known: int | None = None  # of those whose exact mean is known

    @property
    def standings(self) -> Standings:
        """As of the last update. There is one before each round, and one at the horizon."""
        assert self._standings, "no trial has been told"
        return self._standings

    @property
    def incumbent(self) -> int:
        """The leader, unless it has had all its runs and another is known to cost no more."""
        leader, known = int(self.standings.numbers[self.standings.leader]), self._best_known
        if known is None or self.contenders[leader].told < self._seeds.runs_of_each:
            return leader
        return min(known, leader, key=lambda number: self.contenders[number].total_cost)

    @property
    def is_exploring(self) -> bool:
        """Whether challengers are still drawn at random."""
        return self._standings is None or self._asked < RANDOM_SHARE * self._horizon

    def extend(self, horizon: int) -> None:
        """Plan to end after `horizon` trials in all."""
        self._final_begins = horizon - math.floor(FINAL_SHARE * (horizon - self._horizon))
        self._horizon = horizon
        for number, (instance, _) in self._round:
            self._seeds.release(number, instance)
        self._round.clear()

    def has_next(self) -> bool:
        """Whether there is a trial to ask for. If not, the race ends with those that are open."""
        for attempt in range(_TRIES):
            if self._round:
                return True
            with _threads().limit(limits=1):
                self._plan_round(is_retry=attempt > 0)
        if not self._round:
            self._horizon = self._asked
        return bool(self._round)

    def ask(self) -> tuple[Point, int, int]:
        """The configuration, instance and seed of the next trial. Call `has_next` first."""
        number, (instance, seed) = self._round.popleft()
        return self._count(number), instance, seed

    def bound(self, number: int, instance: int) -> float | None:
        """The time at which a trial of this round may be stopped."""
        times = self._estimator.times
        if not (times and self._standings) or number not in self._slack:
            return None
        leader = self.incumbent
        return None if number == leader else times.bound(leader, instance, self._slack[number])

    def adopt(self, configuration: Configuration, instance: int) -> Point:
        """Count a trial as asked for."""
        self._seeds.claim(number := self.contenders.number_of(configuration), (instance, 0))
        return self._count(number)

    def tell(
        self, point: Point, instance: int, seed: int, cost: float, failed: bool, is_capped: bool
    ) -> None:
        contender = self.contenders[number := self.contenders.number_of(point)]
        contender.told += 1
        contender.total_cost += cost
        contender.is_exact &= not (failed or is_capped)
        if contender.told == self._seeds.runs_of_each and contender.is_exact:
            known = [n for n in (self._best_known, number) if n is not None]
            self._best_known = min(known, key=lambda n: self.contenders[n].total_cost)
        self._told += 1
        block = self._seeds.number_of(instance, seed)
        self._estimator.add(number, instance, block, cost, failed, is_capped)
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

    def _plan_round(self, is_retry: bool) -> None:
        """A round stays empty only if its entrants have run on all that there is to run on."""
        if self._estimator.unused_runs:
            self._standings = self._estimator.update()
        entrants = [n for n in range(self.contenders.starts) if not self.contenders[n].asked]
        is_early = self._asked + self._round_size / 2 <= self._final_begins or not self._asked
        self._slack, passes = {}, 0
        if self._estimator.times and self._standings is None and not is_retry:
            entrants, together, passes = self._elites(ELITES), 1, 1  # no bound is known yet
        elif is_early or is_retry:
            entered = len(self.contenders)
            for challenger in self._challengers():
                self.contenders.number_of(challenger)
            new = range(entered, len(self.contenders))
            entrants += self._elites(ELITES) or ([] if new else self._unfinished())
            self._slack = dict.fromkeys(entrants, _ELITE_SLACK)
            self._slack |= dict.fromkeys(new, _CHALLENGER_SLACK)
            entrants += new
            together = self._seeds.group_size(self._round_size, self._horizon)
        else:
            left = (self._horizon - self._asked) / max(self._horizon - self._final_begins, 1)
            count = round(np.interp(left, (0, 1), (ELITES, FINALISTS)))
            entrants += self._elites(count, is_final=True)
            together = len(entrants)
        if not (entrants := list(dict.fromkeys(entrants))):
            return
        for _ in range(passes or max(1, round(self._round_size / len(entrants)))):
            blocks = self._seeds.deal(len(entrants), together)
            claimed = [self._seeds.claim(*pair) for pair in zip(entrants, blocks, strict=True)]
            self._round.extend((n, b) for n, b in zip(entrants, claimed, strict=True) if b)

    def _has_runs_left(self, number: int) -> bool:
        return self.contenders[number].asked < self._seeds.runs_of_each

    def _unfinished(self) -> list[int]:
        """Some that have instances left, for when nothing more promising is left to run."""
        return list(filter(self._has_runs_left, range(len(self.contenders))))[:ELITES]

    def _elites(self, count: int, is_final: bool = False) -> list[int]:
        """The leader, and the contenders that are the likeliest to be better than it.

        The best start has a place in the final, unless it is beaten beyond doubt.
        """
        if (standings := self._standings) is None:
            return list(filter(self._has_runs_left, range(self.contenders.starts)))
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
        order = np.argsort(hopes, kind="stable")
        may_run = np.array([c.asked < self._seeds.runs_of_each for c in known])
        if not may_run[standings.leader]:  # then only those that may beat it are worth a run
            may_run &= hopes < standings.means[standings.leader]
        chosen = order[may_run[order]][:count]
        if self._asked < STARTS_SHARE * self._horizon:
            may_lead = standings.is_start & may_run & (hopes < standings.means[standings.leader])
            chosen = np.concatenate([chosen, np.flatnonzero(may_lead)[:_MOST_STARTS]])
        return [int(number) for number in standings.numbers[chosen]]
