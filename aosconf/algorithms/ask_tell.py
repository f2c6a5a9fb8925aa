"""The loop of an algorithm that knows only costs: ask for points, evaluate, tell their costs."""

from collections.abc import Callable

from aosconf.algorithms.meter import Meter
from aosconf.core.arrays import FloatMatrix, Floats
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


def ask_tell_loop(steps: Steps, objective: Objective) -> Callable[[int], None]:
    """A function that takes steps until the meter shows so many evaluations, or `ask` stops.

    With a compiled objective it never leaves compiled code.
    """
    if isinstance(objective, CompiledCost):
        return objective.explaining(ask_tell_loop(steps, objective.kernel))
    if isinstance(objective, Bound):
        return bind(_loop, _Compiled(steps=steps, objective=objective))

    def loop(until: int) -> None:
        while steps.meter.evaluations < until and (count := steps.ask()):
            objective(steps.points[:count], steps.costs[:count])
            steps.tell()

    return loop


@kernel
def _loop(compiled: _Compiled, until: int) -> None:
    steps = compiled.steps
    while steps.meter.evaluations < until:
        count = steps.ask()
        if count == 0:
            return
        compiled.objective(steps.points[:count], steps.costs[:count])
        steps.tell()
