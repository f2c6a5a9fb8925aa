"""The accounts of a run whose loop is in Python.

The meter and the trace are those of the built-in algorithms. Since a call of compiled code costs
more than a simple evaluation, they are brought up to date only when there is something to note.
"""

import math
import time
from typing import cast

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.declared.declaration import Goal
from aosconf.algorithms.driver import Trace
from aosconf.algorithms.meter import count, new_meter, remaining
from aosconf.control.steering import Steering
from aosconf.problems.problem import Problem


class Record:
    """The clock runs from its creation. What happens after the end of the run is left out.

    Attributes:
        due: While `evaluations` is below this, one that is no improvement needs only counting.
        share_of_one: The share of the budget that an evaluation has taken on average.
    """

    def __init__(self, goal: Goal, budget: Budget, traced: Steering | None) -> None:
        problem = cast(Problem, goal)  # it has all that a meter reads
        count(new_meter(problem, budget), math.inf)  # loads the kernel before the clock starts
        self.meter = meter = new_meter(problem, budget)
        self.trace = Trace(traced.sample, meter) if traced else None
        self.evaluations = self.due = 0
        self.best = math.inf
        self.share_of_one = 0.0
        self.is_over = not remaining(meter)
        self.is_timed = budget.seconds is not None
        self._limit, self._seconds = meter.limit, budget.seconds or math.inf
        self.began = time.perf_counter()
        self.deadline = self.began + self._seconds

    @property
    def spent(self) -> int:
        """The evaluations within the budget."""
        return self.meter.evaluations if self.is_over else self.evaluations

    def progress(self) -> float:
        elapsed = (time.perf_counter() - self.began) / self._seconds
        return min(1.0, max(self.evaluations / self._limit, elapsed))

    def enter(self, costs: list[float], parent: float) -> None:
        """Count evaluations. A `parent` that was never counted may still be the best so far."""
        before = self.evaluations
        self.evaluations += len(costs)
        if not self.is_over:
            if parent < self.best:
                self._improve(max(before, 1), parent)
            for number, cost in enumerate(costs[: self._limit - before], before + 1):
                if cost < self.best:
                    self._improve(number, cost)
            self._update()
        self.share_of_one = self.progress() / max(self.evaluations, 1)

    def close(self) -> None:
        """End a run whose algorithm has stopped by itself."""
        if not self.is_over:
            self._update(is_last=True)

    def _improve(self, number: int, cost: float) -> None:
        self.meter.evaluations, self.best = number - 1, cost
        count(self.meter, cost)

    def _update(self, is_last: bool = False) -> None:
        meter, trace = self.meter, self.trace
        meter.evaluations = spent = min(self.evaluations, self._limit)
        meter.time_share = (time.perf_counter() - self.began) / self._seconds
        self.is_over = is_last or not remaining(meter)
        if trace and (spent >= trace.due or self.is_over):
            trace.add()
        next_event = min(self._limit, trace.due) if trace else self._limit
        self.due = 0 if self.is_over or self.is_timed else next_event - 1
