"""The clock and the trace of a run, whoever has its loop."""

import math
import time
from collections.abc import Callable

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import Meter, new_meter, progress, remaining
from aosconf.problems.problem import Problem

_SLICE_SECONDS = 0.005  # between looks at the clock
_TRACE_ROWS = 100


class Monitor:
    """Keeps a meter's time up to date, and records the trace if one is wanted.

    Attributes:
        time_limit: The budget's seconds, or infinity.
        cap: The seconds at which the run is cut short, or infinity. Its progress knows none.
        seconds: The time from `start` to the last look.
    """

    def __init__(
        self, problem: Problem, budget: Budget, is_traced: bool, cap: float | None = None
    ) -> None:
        self.budget, self.is_traced = budget, is_traced
        self.meter = new_meter(problem, budget)
        self.time_limit, self.cap = budget.seconds or math.inf, cap or math.inf
        self.trace: Trace | None = None
        self.began = self.seconds = 0.0

    def start(self, sample: Callable[[], dict[str, float]]) -> None:
        """Start the clock. `sample` gives a row of the trace."""
        self.trace = Trace(sample, self.meter) if self.is_traced else None
        remaining(self.meter)  # loads the kernel
        self.began = time.perf_counter()

    def look(self, is_last: bool = False) -> bool:
        """Note the time, add a row to the trace if one is due, and say whether the run is over."""
        meter, trace = self.meter, self.trace
        self.seconds = time.perf_counter() - self.began
        meter.time_share = self.seconds / self.time_limit if self.seconds < self.cap else 1.0
        is_over = is_last or not remaining(meter)
        if trace and (meter.evaluations >= trace.due or is_over):
            trace.add()
        return is_over

    def drive(self, advance: Callable[[int], None]) -> None:
        """Advance a search in slices of time until the run is over."""
        meter, trace = self.meter, self.trace
        step, is_over = 1, not remaining(meter)
        while not is_over:
            before, spent = self.seconds, meter.evaluations
            advance(min(spent + step, trace.due) if trace else spent + step)
            is_over = self.look()
            growth = min(8, _SLICE_SECONDS / max(self.seconds - before, 1e-9))
            step = max(1, int((meter.evaluations - spent) * growth))


class Trace:
    """Rows evenly spaced over the run, however early it stops: the spacing doubles as it goes."""

    def __init__(self, sample: Callable[[], dict[str, float]], meter: Meter) -> None:
        self.sample = sample
        self.meter = meter
        self.rows: list[dict[str, float]] = []
        self.spacing = 1
        self.due = 1
        progress(meter)  # loaded before the clock starts

    def add(self) -> None:
        meter = self.meter
        head = {"evaluations": meter.evaluations, "progress": progress(meter), "best": meter.best}
        self.rows.append(head | self.sample())
        if len(self.rows) == 2 * _TRACE_ROWS:
            # A row within a generation has no knob's value, so it takes that of the one dropped.
            pairs = zip(self.rows[2::2], self.rows[3::2], strict=True)
            self.rows = [self.rows[0], *(dropped | kept for dropped, kept in pairs)]
            self.spacing = max(1, meter.evaluations // _TRACE_ROWS)
        self.due = meter.evaluations + self.spacing

    def columns(self) -> dict[str, list[float | None]]:
        names = dict.fromkeys(name for row in self.rows for name in row)
        return {
            name: [v if math.isfinite(v := row.get(name, math.nan)) else None for row in self.rows]
            for name in names
        }
