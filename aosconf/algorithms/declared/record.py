"""The accounts of a run whose loop is in Python.

The meter and the trace are those of the built-in algorithms. Since a call of compiled code costs
more than a simple evaluation, they are brought up to date only when there is something to note.
"""

import math
import time
from collections.abc import Callable

from aosconf.algorithms.meter import count, remaining
from aosconf.algorithms.monitor import Monitor


class Record:
    """The clock runs from its creation. What happens after the end of the run is left out.

    Attributes:
        due: While `evaluations` is below this, one that is no improvement needs only counting.
        best_of_all: `best`, or a better cost that was reported after the end.
        share_of_one: The share of the budget that an evaluation has taken on average.
    """

    def __init__(self, monitor: Monitor, sample: Callable[[], dict[str, float]]) -> None:
        self.monitor, self.meter = monitor, monitor.meter
        count(self.meter, math.inf)  # loads the kernel before the clock starts
        self.meter.evaluations = self.evaluations = self.due = 0
        self.best = self.best_of_all = math.inf
        self.share_of_one = 0.0
        self.is_over = not remaining(self.meter)
        self.is_timed = monitor.time_limit < math.inf
        self._limit = self.meter.limit
        monitor.start(sample)
        self.deadline = monitor.began + min(monitor.time_limit, monitor.cap)

    @property
    def spent(self) -> int:
        """The evaluations within the budget."""
        return self.meter.evaluations if self.is_over else self.evaluations

    def progress(self) -> float:
        elapsed = (time.perf_counter() - self.monitor.began) / self.monitor.time_limit
        return min(1.0, max(self.evaluations / self._limit, elapsed))

    def enter(self, costs: list[float], parent: float) -> None:
        """Count evaluations. A `parent` that was never counted may still be the best so far."""
        before = self.evaluations
        self.evaluations += len(costs)
        self.best_of_all = min(self.best_of_all, parent, *costs)
        if not self.is_over:
            if parent < self.best:
                self._improve(max(before, 1), parent)
            for number, cost in enumerate(costs[: self._limit - before], before + 1):
                if cost < self.best:
                    self._improve(number, cost)
            self._update()
        self.share_of_one = self.progress() / max(self.evaluations, 1)

    def enter_last(self, cost: float) -> None:
        """A cost that has been worked out since, and belongs to the last evaluation that counts."""
        self.best_of_all = min(self.best_of_all, cost)
        if cost < self.best:
            self._improve(self.spent, cost)

    def close(self) -> None:
        """The algorithm has ended, perhaps before its budget."""
        if not self.is_over:
            self._update(is_last=True)
        self.monitor.seconds = time.perf_counter() - self.monitor.began

    def _improve(self, number: int, cost: float) -> None:
        self.meter.evaluations, self.best = number - 1, cost
        count(self.meter, cost)

    def _update(self, is_last: bool = False) -> None:
        self.meter.evaluations = min(self.evaluations, self._limit)
        self.is_over, trace = self.monitor.look(is_last), self.monitor.trace
        next_event = min(self._limit, trace.due) if trace else self._limit
        self.due = 0 if self.is_over or self.is_timed else next_event - 1
