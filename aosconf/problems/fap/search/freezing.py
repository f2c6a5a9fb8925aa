"""The temperature at which a plan freezes, measured on the plans that one cooling passed through.

Above it, these are as far from the cooling's last plan as a random plan is. Below it, they have
begun to resemble the last one.
"""

import math

import numpy as np

from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct
from aosconf.problems.discrete import Distance, Randomise
from aosconf.problems.fap.distance import matching
from aosconf.problems.fap.problem import Fap

_STOPS = 32
_ALIKE = 0.8  # of the distance of a random plan
_UNMELTED = 1.5  # the result of a cooling that never melted, over its highest temperature


class Gauge(Struct):
    distance: Distance
    randomise: Randomise
    plans: IntMatrix  # at each stop of the cooling
    temperatures: Floats
    stops: int = 0  # so far
    freezing: float = 0.0  # 0 until a cooling has been measured


def new_gauge(problem: Fap, rng: Rng) -> Gauge:
    return Gauge(
        distance=matching(problem, rng),
        randomise=problem.randomiser(rng),
        plans=np.zeros((_STOPS, problem.dimension), np.int64),
        temperatures=np.zeros(_STOPS),
    )


@kernel
def note(gauge: Gauge, plan: Ints, temperature: float) -> None:
    """Call it after each sweep. It keeps the plan at even steps of the temperature."""
    top = gauge.temperatures[0] if gauge.stops else temperature
    if gauge.stops < _STOPS and 0 < temperature <= top * (1 - gauge.stops / _STOPS):
        copy_row(plan, gauge.plans[gauge.stops])
        gauge.temperatures[gauge.stops] = temperature
        gauge.stops += 1


@kernel
def conclude(gauge: Gauge, last: Ints) -> None:
    """One cooling is noisy, so the estimate moves halfway to its result, on a log scale."""
    k, gauge.stops = gauge.stops - 1, 0
    stranger = gauge.plans[0]  # this row is free: one sweep is no time to melt
    gauge.randomise(stranger)
    near = _ALIKE * gauge.distance.between(stranger, last)
    if gauge.distance.between(gauge.plans[k], last) >= near:
        return  # most transceivers roam freely to the end, so the plans tell nothing
    k -= 1
    while k > 1 and gauge.distance.between(gauge.plans[k], last) < near:
        k -= 1
    found = gauge.temperatures[k] if k > 1 else _UNMELTED * gauge.temperatures[0]
    gauge.freezing = math.sqrt(found * gauge.freezing) if gauge.freezing else found
