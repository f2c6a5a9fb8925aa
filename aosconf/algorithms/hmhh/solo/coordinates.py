"""Brent-STEP (Baudiš and Pošík 2015): a global search along every axis of a separable function.

Each variable has a profile: the values that it has taken, and what each adds to the cost. A sweep
evaluates the point of all the best values, and one new value of each variable from there.
"""

import math

import numpy as np

from aosconf.algorithms.hmhh.solo.parabola import vertex
from aosconf.algorithms.hmhh.solo.requests import Request, Solo, new_request
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.copying import copy_row
from aosconf.core.floats import most
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer, branch
from aosconf.core.struct import Struct, bind

PATIENCE = Integer(
    "coordinate_search.patience",
    50,
    "It ends after this many sweeps over the variables without a gain.",
    valid=(1, 1000),
    tune=(10, 200),
    log=True,
)
COORDINATE_SEARCH = Choice(
    "coordinate_search",
    "off",
    "Whether a run opens with Brent-STEP along each axis, if a test finds the function separable.",
    choices=("off", "separable"),
)
PARAMETERS = branch(COORDINATE_SEARCH, {"separable": (PATIENCE,)})

_MOST_SWEEPS = 1000
_STEP_EVERY = 10  # sweeps, however much the parabolas promise
_GOLDEN = (3 - math.sqrt(5)) / 2
_LOPSIDED = 5  # the ratio of a bracket's sides
_ROUNDING = 1e-14  # of a cost
_AIM = 1e-8  # STEP aims below a profile's least cost by this share of its span
_NARROWEST = 1e-14  # interval, as a share of the box


class Profiles(Struct):
    request: Request
    lower: Floats
    upper: Floats
    # A row for each variable, in the order of the values:
    values: FloatMatrix  # as shares of the box
    rises: FloatMatrix  # the cost with each, above that with the best
    sizes: Ints
    best: Floats  # the point
    tried: Floats  # each variable's new value in this sweep, as a share of the box
    patience: int
    cost: float = math.inf  # of the best point, in the last sweep
    sweeps: int = 0
    idle_sweeps: int = 0


class CoordinateSearch(Solo):
    def __init__(self, shared: Shared) -> None:
        problem, dimension = shared.problem, shared.problem.dimension
        request = new_request(dimension + 1, dimension)
        values, rises = np.zeros((2, dimension, _MOST_SWEEPS + 1))
        self._profiles = Profiles(
            request=request,
            lower=problem.lower,
            upper=problem.upper,
            values=values,
            rises=rises,
            sizes=np.ones(dimension, np.int64),
            best=np.zeros(dimension),
            tried=np.zeros(dimension),
            patience=shared.config[PATIENCE.name],
        )
        super().__init__(shared, request, bind(_step, self._profiles))

    def begin(self, point: Floats) -> None:
        """Only once in a run."""
        profiles = self._profiles
        widths = profiles.upper - profiles.lower
        profiles.best[:] = point
        profiles.values[:, 0] = (point - profiles.lower) / np.where(widths, widths, 1)
        profiles.request.points[0], profiles.request.size = point, 1


@kernel
def _step(profiles: Profiles) -> int:
    request, cost = profiles.request, profiles.request.costs[0]
    noise, has_gained = _ROUNDING * abs(cost), False
    if cost > profiles.cost + noise:  # the gains do not add up, so it is not separable after all
        return 0
    profiles.cost = cost
    for j in range(request.size - 1):
        rise = request.costs[j + 1] - cost
        if not math.isfinite(rise):
            return 0
        _record(profiles, j, rise)
        has_gained |= rise < -noise
    profiles.idle_sweeps = 0 if has_gained else profiles.idle_sweeps + 1
    if profiles.idle_sweeps > profiles.patience or profiles.sweeps == _MOST_SWEEPS:
        return 0
    profiles.sweeps += 1
    copy_row(profiles.best, request.points[0])
    for j in range(profiles.best.size):
        size, lower, upper = profiles.sizes[j], profiles.lower[j], profiles.upper[j]
        values, rises = profiles.values[j][:size], profiles.rises[j][:size]
        profiles.tried[j] = share = next_value(values, rises, noise, profiles.sweeps)
        copy_row(profiles.best, request.points[j + 1])
        request.points[j + 1, j] = min(lower + share * (upper - lower), upper)
    return profiles.best.size + 1


@kernel
def _record(profiles: Profiles, j: int, rise: float) -> None:
    values, rises, place = profiles.values[j], profiles.rises[j], profiles.sizes[j]
    while place and values[place - 1] > profiles.tried[j]:
        values[place], rises[place] = values[place - 1], rises[place - 1]
        place -= 1
    values[place], rises[place] = profiles.tried[j], rise
    profiles.sizes[j] += 1
    if rise < 0:
        profiles.best[j] = profiles.request.points[j + 1, j]
        for i in range(profiles.sizes[j]):
            rises[i] -= rise


@kernel
def next_value(values: Floats, rises: Floats, noise: float, sweep: int) -> float:
    """The bounds first, then Brent's step if it promises more than the noise, and else STEP's."""
    if values[0] > 0:
        return 0.0
    if values[-1] < 1:
        return 1.0
    value = _brent(values, rises, noise) if sweep % _STEP_EVERY else math.nan
    return _easiest(values, rises) if math.isnan(value) else value


@kernel
def _brent(values: Floats, rises: Floats, noise: float) -> float:
    """A step in the bracket that promises most; NaN if none promises to beat the best."""
    value, lowest = math.nan, -noise
    for i in range(1, values.size - 1):
        left, right = values[i] - values[i - 1], values[i + 1] - values[i]
        rise_left, rise_right = rises[i - 1] - rises[i], rises[i + 1] - rises[i]
        if min(rise_left, rise_right) >= 0 and min(left, right) > _NARROWEST:
            move, depth = vertex(left, rise_left, right, rise_right)
            if rises[i] == 0:  # the best bracket goes on while a convex function could gain
                depth = max(rise_left * right / left, rise_right * left / right)
            if rises[i] - depth < lowest:
                value, lowest = values[i] + _safeguarded(move, left, right), rises[i] - depth
    return value


@kernel
def _safeguarded(move: float, left: float, right: float) -> float:
    """Parabolas never shorten the long side of a lopsided bracket, so this steps into it."""
    side = right if right > left else -left
    if abs(side) > _LOPSIDED * min(left, right):
        return math.copysign(math.sqrt(left * right), side)
    return move if abs(move) > _NARROWEST else _GOLDEN * side


@kernel
def _easiest(values: Floats, rises: Floats) -> float:
    """STEP: the middle of the interval in which the flattest parabola would beat the best."""
    aim = _AIM * most(rises) or 1.0
    value, greatest_ease, before = 0.5, 0.0, math.sqrt(rises[0] + aim)
    for i in range(1, values.size):
        width, after = values[i] - values[i - 1], math.sqrt(rises[i] + aim)
        if width > greatest_ease * (before + after):
            value, greatest_ease = values[i] - width / 2, width / (before + after)
        before = after
    return value
