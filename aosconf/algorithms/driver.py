"""Runs a search to the end of its budget, watching the clock and recording its trace."""

import math
import time
from collections.abc import Callable

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import Meter, new_meter, progress, remaining
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Search, Target
from aosconf.algorithms.validity import with_validity
from aosconf.core.parameters import Config
from aosconf.problems.constraints import Constrained
from aosconf.problems.problem import ContinuousProblem, Problem

_SLICE_SECONDS = 0.005  # between looks at the clock
_TRACE_ROWS = 100


def solve(
    target: Target,
    problem: Problem,
    config: Config,
    budget: Budget,
    seed: int,
    record: bool = False,
) -> Result:
    """One run of a full configuration. Recording it changes nothing else."""
    assert target.start
    meter = new_meter(problem, budget)
    search = target.start(problem, config, meter, seed)
    trace = Trace(search.sample, meter) if record else None
    # Load the kernels before the clock starts.
    search.advance(0)
    remaining(meter)
    seconds = _drive(search, meter, budget.seconds or math.inf, trace)
    outcome = search.outcome()
    known = problem.optimum is not None
    result = Result(
        **outcome,
        error=outcome["best"] - problem.optimum if known else None,
        evaluations=meter.evaluations,
        seconds=seconds,
        config=config,
        history=meter.history(),
        hits=meter.hit_list() if known and isinstance(problem, ContinuousProblem) else None,
        trace=trace.columns() if trace else None,
    )
    return with_validity(result, problem) if isinstance(problem, Constrained) else result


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


def _drive(search: Search, meter: Meter, limit: float, trace: Trace | None) -> float:
    """Advance in slices of time until the run is over. Returns the seconds that it took."""
    began = now = time.perf_counter()
    step = 1
    while remaining(meter):
        before, spent = now, meter.evaluations
        search.advance(min(spent + step, trace.due) if trace else spent + step)
        now = time.perf_counter()
        meter.time_share = (now - began) / limit
        growth = min(8, _SLICE_SECONDS / max(now - before, 1e-9))
        step = max(1, int((meter.evaluations - spent) * growth))
        if trace and (meter.evaluations >= trace.due or not remaining(meter)):
            trace.add()
    return now - began
