"""A descent by BFGS on forward differences.

The inverse Hessian is kept as ZᵀZ, and updated in product form (Brodlie et al. 1973). Differences
are taken along the rows of Z, not along the axes. The function has a curvature of about 1 along
each row, so one step size suits them all, however ill-conditioned the function is.
"""

import math

import numpy as np

from aosconf.algorithms.hmhh.solo.folding import fold, unfold
from aosconf.algorithms.hmhh.solo.line import Line, begin_line, goes_on
from aosconf.algorithms.hmhh.solo.requests import Request, Solo, new_request
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.algorithms.meter import Meter
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.floats import fill
from aosconf.core.jit import kernel, summing_kernel
from aosconf.core.parameters import Choice, Real, branch
from aosconf.core.struct import Struct, bind

_OWN = GRADIENTS, REACH, PRECISION = (
    Real(
        "quasi_newton.gradients",
        15.0,
        "The most gradients in one descent, over D + 5.",
        valid=(0.01, 1e6),
        tune=(3, 40),
        log=True,
    ),
    Real(
        "quasi_newton.reach",
        1.0,
        "The length of the first Newton step, in half-widths of the box. It scales the first "
        "inverse Hessian, which BFGS shrinks more readily than it enlarges.",
        valid=(1e-6, 1e6),
        tune=(0.1, 100),
        log=True,
    ),
    Real(
        "quasi_newton.precision",
        0.2,
        "A line search ends when it expects to change its step by less than this share.",
        valid=(1e-6, 1),
        tune=(0.02, 0.6),
        log=True,
    ),
)
QUASI_NEWTON = Choice(
    "quasi_newton",
    "off",
    "Whether a run opens with a descent by BFGS, after any coordinate search.",
    choices=("off", "bfgs"),
)
PARAMETERS = branch(QUASI_NEWTON, {"bfgs": _OWN})

_EPSILON = float(np.finfo(float).eps)
# Lengths, in half-widths of the box:
_FIRST_DIFFERENCE, _LEAST_DIFFERENCE, _MOST_DIFFERENCE = 1e-8, 1e-12, 1e-4
_LONGEST_TRY = 0.5  # the first of a line search
_MOST_GROWTH = 2.0  # of the inverse Hessian's scale, in one update
_STARTING, _DIFFERENCING, _SEARCHING = range(3)


class Descent(Struct):
    request: Request
    meter: Meter
    lower: Floats
    upper: Floats
    most_gradients: float
    reach: float
    line: Line
    point: Floats  # unfolded, as are the next two
    rows: FloatMatrix  # Z
    direction: Floats
    differences: Floats  # the step along each row
    gradient: Floats  # the slope along each row
    previous: Floats  # gradient
    futility: float = 0.0
    phase: int = _STARTING
    gradients: int = 0
    cost: float = 0.0
    gain: float = 0.0  # of the last line search


class QuasiNewton(Solo):
    def __init__(self, shared: Shared) -> None:
        problem, config, dimension = shared.problem, shared.config, shared.problem.dimension
        request = new_request(dimension, dimension)
        point, direction, differences, gradient, previous = np.zeros((5, dimension))
        self._descent = Descent(
            request=request,
            meter=shared.tracker.meter,
            lower=problem.lower,
            upper=problem.upper,
            most_gradients=config[GRADIENTS.name] * (dimension + 5),
            reach=config[REACH.name],
            line=Line(precision=config[PRECISION.name]),
            point=point,
            rows=np.zeros((dimension, dimension)),
            direction=direction,
            differences=differences,
            gradient=gradient,
            previous=previous,
        )
        self._begin = bind(_begin, self._descent)
        super().__init__(shared, request, bind(_step, self._descent))

    def begin(self, point: Floats, futility: float = 0.0) -> None:
        """It gives up when a step gains less than `futility` times its distance from the best."""
        self._begin(point, futility)


@kernel
def _begin(d: Descent, point: Floats, futility: float) -> None:
    for j in range(point.size):
        d.point[j] = unfold(point[j], d.lower[j], d.upper[j])
        fill(d.rows[j], 0.0)
        d.rows[j, j] = 1.0
    _place(d, 0, d.rows[0], 0.0)
    d.phase, d.gradients, d.gain, d.futility = _STARTING, 0, math.inf, futility
    d.request.size = 1


@kernel
def _step(d: Descent) -> int:
    if d.phase == _DIFFERENCING:
        return _turn(d)
    if d.phase == _STARTING:
        d.cost = d.request.costs[0]
    elif goes_on(d.line, d.request.costs[0]):
        _place(d, 0, d.direction, d.line.step)
        return 1
    elif not _move(d):
        return 0
    return _differences(d) if math.isfinite(d.cost) else 0


@kernel
def _differences(d: Descent) -> int:
    """Request a gradient. The step balances the error of rounding against that of curvature."""
    balanced = 2 * math.sqrt(_EPSILON * abs(d.cost)) if d.gradients else _FIRST_DIFFERENCE
    for i in range(d.point.size):
        length = math.sqrt(_dot(d.rows[i], d.rows[i]))
        if not 0 < length < math.inf:
            return 0
        d.differences[i] = min(max(balanced, _LEAST_DIFFERENCE / length), _MOST_DIFFERENCE / length)
        _place(d, i, d.rows[i], d.differences[i])
    d.phase = _DIFFERENCING
    return d.point.size


@kernel
def _turn(d: Descent) -> int:
    """Learn from the new gradient, and begin a line search along Newton's direction."""
    gradient, steepest = d.gradient, 0.0
    copy_row(gradient, d.previous)
    for i in range(gradient.size):
        gradient[i] = (d.request.costs[i] - d.cost) / d.differences[i]
        steepest = max(steepest, abs(gradient[i]))
    if not 0 < steepest < math.inf:
        return 0
    if d.gradients:
        _update(d)
    else:
        _scale(d, 1 / math.sqrt(steepest))  # so that no square overflows
        _scale(d, math.sqrt(d.reach / math.sqrt(_dot(gradient, gradient) / steepest)))
    d.gradients += 1
    fill(d.direction, 0.0)
    for i in range(gradient.size):
        _add(d.direction, -gradient[i], d.rows[i])
    descent, length = _dot(gradient, gradient), math.sqrt(_dot(d.direction, d.direction))
    if not (0 < descent < math.inf and 0 < length < math.inf):
        return 0
    begin_line(d.line, d.cost, -descent, min(1.0, 4 * d.gain / descent, _LONGEST_TRY / length))
    _place(d, 0, d.direction, d.line.step)
    d.phase = _SEARCHING
    return 1


@kernel
def _update(d: Descent) -> None:
    """Z ← (I + v·sᵀ)·Z, for the step s and the change y of the gradient, both along the rows.

    If the function was flatter along s than Z supposed, all of Z grows first (Al-Baali 1998).
    """
    t, before, after = d.line.best, d.previous, d.gradient
    ss, s_after = t * t * _dot(before, before), -t * _dot(before, after)
    sy = s_after + ss / t
    if not (sy > 0 and ss > 0):
        return
    growth = math.sqrt(min(max(ss / sy, 1.0), _MOST_GROWTH))
    for i in range(after.size):
        v = -t * before[i] / (growth * math.sqrt(sy) * math.sqrt(ss)) - (after[i] - before[i]) / sy
        _add(d.rows[i], v * t, d.direction)
        after[i] += v * s_after
    _scale(d, growth)


@kernel
def _move(d: Descent) -> bool:
    """Go to the best point of the line. Returns whether the descent goes on."""
    _add(d.point, d.line.best, d.direction)
    d.gain, d.cost = d.cost - d.line.best_cost, d.line.best_cost
    least_gain = max(_EPSILON * abs(d.cost), d.futility * (d.cost - d.meter.best))
    return d.gain > least_gain and d.gradients < d.most_gradients


@kernel
def _place(d: Descent, row: int, direction: Floats, step: float) -> None:
    point, lower, upper, requested = d.point, d.lower, d.upper, d.request.points[row]
    for j in range(point.size):
        requested[j] = fold(point[j] + step * direction[j], lower[j], upper[j])


@kernel
def _scale(d: Descent, factor: float) -> None:
    for i in range(d.point.size):
        d.gradient[i] *= factor
        for j in range(d.point.size):
            d.rows[i, j] *= factor


@kernel
def _add(vector: Floats, factor: float, other: Floats) -> None:
    for j in range(vector.size):
        vector[j] += factor * other[j]


@summing_kernel
def _dot(a: Floats, b: Floats) -> float:
    result = 0.0
    for j in range(a.size):
        result += a[j] * b[j]
    return result
