"""Decides which contender runs next, and on what.

Asynchronous successive halving (Li et al. 2020) over numbers of runs, then a final among the best.
"""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.tuner.standings import Ledger

ETA = 3  # a third of each rung goes on, to three times the runs
FINAL_SHARE = 0.12  # of the trials
FINALISTS = 8
_STARTS_SHARE = 0.15  # the most that the starts are given before they have to earn more
_TOP_RUNG_SHARE = 1 / 40
_SHUFFLED_BLOCKS = 64


@dataclass
class Contender:
    blocks: Iterator[int]
    rung: int
    asked: int = 0
    told: int = 0


@dataclass
class Rung:
    runs: int
    arrivals: int = 0
    waiting: list[int] = field(default_factory=list)

    @property
    def owes_a_promotion(self) -> bool:
        promoted = self.arrivals - len(self.waiting)
        return promoted < self.arrivals // ETA


class Race:
    """Contenders are numbered as they enter. `recruit` says whether there is a new one."""

    def __init__(self, blocks: Blocks, seed: int, starts: int, recruit: Callable[[], bool]) -> None:
        self.ledger = Ledger()
        self.incumbent: int | None = None
        self._blocks = blocks
        self._rng = np.random.default_rng(seed)
        self._starts = starts
        self._recruit = recruit
        self._contenders: list[Contender] = []
        self._climbing: deque[int] = deque()
        self._rungs: list[Rung] = []
        self._asked = self._final_begins = self._horizon = 0

    def extend(self, horizon: int) -> None:
        """Plan to end after `horizon` trials in all."""
        self._final_begins = horizon - math.floor(FINAL_SHARE * (horizon - self._horizon))
        self._horizon = horizon
        sizes = rung_sizes(self._blocks.instances, max(ETA, horizon * _TOP_RUNG_SHARE))
        self._rungs += map(Rung, sizes[len(self._rungs) :])
        if not self._contenders:
            runs = min(_STARTS_SHARE * horizon / self._starts, max(ETA, self._blocks.instances))
            for _ in range(self._starts):
                self._enter(rung=sum(size <= runs for size in sizes[1:]))

    def ask(self) -> tuple[int, int, int]:
        """The contender, instance and seed of the next trial."""
        if self._asked < self._final_begins:
            number = self._next_climber()
        else:
            left = (self._horizon - self._asked) / (self._horizon - self._final_begins)
            number = self._next_finalist(round(2 + (FINALISTS - 2) * left))
        self._asked += 1
        contender = self._contenders[number]
        contender.asked += 1
        return number, *self._blocks[next(contender.blocks)]

    def tell(self, number: int, instance: int, cost: float, succeeded: bool) -> None:
        self.ledger.add(number, instance, cost, succeeded)
        contender = self._contenders[number]
        contender.told += 1
        arrived = contender.told == self._rungs[contender.rung].runs
        if arrived:
            self._arrive(number)
        told = len(self.ledger)
        if (arrived and contender.rung) or told == 1 or told >= self._final_begins:
            self.incumbent = self._leader()

    def adopt(self, number: int, instance: int, cost: float, succeeded: bool) -> None:
        if number == len(self._contenders):
            self._contenders.append(Contender(self._shuffled_blocks(), 0))
        contender = self._contenders[number]
        next(contender.blocks)
        contender.asked += 1
        self._asked += 1
        self.tell(number, instance, cost, succeeded)

    def _leader(self) -> int:
        """The best of those that have run on every instance, or else of the deepest."""
        standings, instances = self.ledger.standings(), self._blocks.instances
        deepest = standings.runs.max()
        proven = standings.runs >= (instances if deepest >= instances else deepest / 2)
        return int(np.argmin(np.where(proven, standings.bound, np.inf)))

    def _next_climber(self) -> int:
        while self._climbing or self._promote() or self._enter(rung=0):
            number = self._climbing.popleft()
            contender = self._contenders[number]
            if contender.asked < self._rungs[contender.rung].runs:
                self._climbing.append(number)
                return number
        return self._next_finalist(FINALISTS)  # the space holds nothing new

    def _next_finalist(self, finalists: int) -> int:
        leaders = self.ledger.standings().best(finalists) or range(len(self._contenders))
        return min(leaders, key=lambda number: self._contenders[number].asked)

    def _promote(self) -> bool:
        rung = next((r for r in reversed(self._rungs[:-1]) if r.owes_a_promotion), None)
        if rung is None:
            return False
        number = rung.waiting.pop(int(np.argmin(self.ledger.standings().score[rung.waiting])))
        contender = self._contenders[number]
        contender.rung += 1
        self._climbing.append(number)
        if contender.told >= self._rungs[contender.rung].runs:  # from an earlier final
            self._arrive(number)
        return True

    def _arrive(self, number: int) -> None:
        rung = self._rungs[self._contenders[number].rung]
        rung.arrivals += 1
        rung.waiting.append(number)

    def _enter(self, rung: int) -> bool:
        if recruited := self._recruit():
            self._climbing.append(len(self._contenders))
            self._contenders.append(Contender(self._shuffled_blocks(), rung))
        return recruited

    def _shuffled_blocks(self) -> Iterator[int]:
        """Each contender has its own order, so that no few instances screen them all."""
        size = min(self._blocks.instances, _SHUFFLED_BLOCKS)
        for first in itertools.count(0, size):
            yield from (first + self._rng.permutation(size)).tolist()


def rung_sizes(instances: int, most: float) -> list[int]:
    """The number of instances times the powers of ETA, from one or two runs up to `most`."""
    lowest = -math.floor(math.log(instances / 0.75, ETA))
    sizes = (round(instances * float(ETA) ** power) for power in itertools.count(lowest))
    return list(itertools.takewhile(lambda size: size <= most, sizes))
