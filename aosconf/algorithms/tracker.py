"""Counts the evaluations of an algorithm that asks and tells, and keeps the best point."""

import math

from aosconf.algorithms.meter import Meter, count
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct


class Tracker(Struct):
    meter: Meter
    best_point: Floats


@kernel
def enter(tracker: Tracker, points: FloatMatrix, costs: Floats) -> None:
    """Count a batch of evaluations, and turn its NaN costs into infinity."""
    for i in range(costs.size):
        costs[i] = math.inf if math.isnan(costs[i]) else costs[i]
        # Some point is the answer, even if all cost NaN.
        if count(tracker.meter, costs[i]) or tracker.meter.evaluations == 1:
            copy_row(points[i], tracker.best_point)
