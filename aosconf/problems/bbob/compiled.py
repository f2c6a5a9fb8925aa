"""A bbob problem as a kernel over a whole generation."""

import math
from collections.abc import Callable

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct, bind
from aosconf.core.vectormath import (
    WIDTH,
    Block,
    Lanes,
    column,
    lane,
    lanewise,
    new_block,
    where,
)
from aosconf.problems.bbob.constants import f_opt
from aosconf.problems.bbob.functions import FUNCTIONS
from aosconf.problems.bbob.names import Key
from aosconf.problems.problem import Objective


class _Function(Struct):
    formula: Callable[[Block], Lanes]
    dimension: int
    f_opt: float


def compiled_objective(key: Key) -> Objective:
    """The objective. It keeps no state, so runs may share it."""
    formula, draw = FUNCTIONS[key.function]
    function = _Function(
        formula=bind(formula, draw(key)), dimension=key.dimension, f_opt=f_opt(key)
    )
    return bind(_evaluate, function)


@kernel
def _evaluate(function: _Function, points: FloatMatrix, costs: Floats) -> None:
    count, dimension = points.shape
    if dimension != function.dimension or costs.size != count:
        raise ValueError("the points or the costs have the wrong shape for this problem")
    x = new_block(dimension)
    for first in range(0, count, WIDTH):
        norm = 0.0
        for j in range(dimension):
            x[j] = column(points, first, j)
            norm += abs(x[j])
        values = _if_finite(norm, function.formula(x) + function.f_opt)
        for k in range(min(WIDTH, count - first)):
            costs[first + k] = lane(values, k)


@lanewise
def _if_finite(norm: Lanes, cost: Lanes) -> Lanes:
    """As in cocoex, an infinite coordinate costs infinity, and one that is NaN costs NaN."""
    return where(norm < math.inf, cost, norm)
