"""The loop of an algorithm that knows only costs: ask for points, evaluate, tell their costs."""

from collections.abc import Callable

import numpy as np

from aosconf.algorithms.meter import Meter
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.calls import callback
from aosconf.core.jit import kernel
from aosconf.core.struct import Bound, Struct, bind
from aosconf.problems.own.compiled import CompiledCost
from aosconf.problems.problem import Objective


class Steps(Struct):
    ask: Callable[[], int]  # fills the first rows of `points`, and says how many: 0 to stop
    tell: Callable[[], None]  # reads as many `costs`
    points: FloatMatrix
    costs: Floats
    meter: Meter


class _Compiled(Struct):
    steps: Steps
    objective: Objective


class _InPython(Struct):
    count: Ints  # of the rows, in an array, which Python reads the quickest
    evaluate: Callable[[], None]


def ask_tell_loop(steps: Steps, objective: Objective) -> Callable[[int], None]:
    """A function that takes steps until the meter shows so many evaluations, or `ask` stops."""
    if isinstance(objective, CompiledCost):
        return objective.explaining(ask_tell_loop(steps, objective.kernel))
    if not isinstance(objective, Bound):
        objective = _through_python(objective, steps.points, steps.costs)
    return bind(_loop, _Compiled(steps=steps, objective=objective))


def _through_python(objective: Objective, points: FloatMatrix, costs: Floats) -> Objective:
    """A bound kernel that has Python evaluate the first rows of these arrays."""
    count = np.zeros(1, np.int64)

    def evaluate() -> None:
        rows = count.item()
        objective(points[:rows], costs[:rows])

    return bind(_call_back, _InPython(count=count, evaluate=callback(evaluate)))


@kernel
def _call_back(python: _InPython, points: FloatMatrix, costs: Floats) -> None:
    python.count[0] = costs.size
    python.evaluate()


@kernel
def _loop(compiled: _Compiled, until: int) -> None:
    steps = compiled.steps
    while steps.meter.evaluations < until:
        count = steps.ask()
        if count == 0:
            return
        compiled.objective(steps.points[:count], steps.costs[:count])
        steps.tell()
