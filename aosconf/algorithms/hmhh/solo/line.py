"""A line search by parabolas.

A gradient costs D evaluations and a point on the line only one, so it pays to search the line well.
"""

import math

from aosconf.algorithms.hmhh.solo.parabola import vertex
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct

_MOST_TRIES = 12
_SHORTEST, _LONGEST = 0.02, 8.0  # a step, over the one from which it is estimated


class Line(Struct):
    """The steps `low` ≤ `best` < `high` bracket a minimum."""

    precision: float  # it ends when the next step is within this share of the best
    cost: float = 0.0  # at 0
    slope: float = 0.0  # at 0
    step: float = 0.0  # the one to try
    tries: int = 0
    low: float = 0.0
    best: float = 0.0
    high: float = 0.0
    low_cost: float = 0.0
    best_cost: float = 0.0
    high_cost: float = 0.0


@kernel
def begin_line(line: Line, cost: float, slope: float, step: float) -> None:
    line.slope, line.step, line.tries = slope, step, 0
    line.low = line.best = 0.0
    line.cost = line.low_cost = line.best_cost = cost
    line.high = line.high_cost = math.inf


@kernel
def goes_on(line: Line, cost: float) -> bool:
    """Take the cost of `step`, and choose the next one. Returns whether that is worth trying."""
    other, other_cost = line.step, cost
    if cost < line.best_cost:
        other, other_cost, line.best, line.best_cost = line.best, line.best_cost, line.step, cost
    if other < line.best:
        line.low, line.low_cost = other, other_cost
    else:
        line.high, line.high_cost = other, other_cost
    line.tries += 1
    line.step = _next_step(line)
    return line.tries < _MOST_TRIES and abs(line.step - line.best) > line.precision * line.best


@kernel
def _next_step(line: Line) -> float:
    low, best, high = line.low, line.best, line.high
    if best == 0:
        return max(_by_slope(line, high, line.high_cost), _SHORTEST * high)
    if high == math.inf:
        return max(_by_slope(line, best, line.best_cost), (low + best) / 2)
    rise_low, rise_high = line.low_cost - line.best_cost, line.high_cost - line.best_cost
    move = vertex(best - low, rise_low, high - best, rise_high)[0]
    return best + move if math.isfinite(move) else (best + high) / 2


@kernel
def _by_slope(line: Line, step: float, cost: float) -> float:
    """The minimum of the parabola that touches the function at 0, and has this cost at `step`."""
    bend = cost - line.cost - line.slope * step
    return step * (min(-line.slope * step / (2 * bend), _LONGEST) if bend > 0 else _LONGEST)
