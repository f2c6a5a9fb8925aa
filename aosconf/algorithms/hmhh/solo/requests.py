"""Evaluates the batches of points that a search requests, in parts if the budget cuts one short."""

from collections.abc import Callable

import numpy as np

from aosconf.algorithms.ask_tell import Steps, ask_tell_loop
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.algorithms.meter import remaining
from aosconf.algorithms.tracker import Tracker, enter
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct, bind


class Request(Struct):
    points: FloatMatrix
    costs: Floats
    size: int = 0  # the first rows are to be evaluated; 0 once the search is over


def new_request(capacity: int, dimension: int) -> Request:
    return Request(points=np.zeros((capacity, dimension)), costs=np.zeros(capacity))


class _Queue(Struct):
    tracker: Tracker
    request: Request
    step: Callable[[], int]
    part: Request
    served: int = 0


class Solo:
    """A search as a stage. `step` reads the costs, writes the next points, and says how many."""

    def __init__(self, shared: Shared, request: Request, step: Callable[[], int]) -> None:
        self._request, part = request, new_request(*request.points.shape)
        queue = _Queue(tracker=shared.tracker, request=request, step=step, part=part)
        steps = Steps(
            ask=bind(_ask, queue),
            tell=bind(_tell, queue),
            points=part.points,
            costs=part.costs,
            meter=shared.tracker.meter,
        )
        self._loop = ask_tell_loop(steps, shared.objective)

    def advance(self, until: int) -> None:
        self._loop(until)

    @property
    def is_over(self) -> bool:
        return not self._request.size

    def sample(self) -> dict[str, float]:
        return {}


@kernel
def _ask(queue: _Queue) -> int:
    request, part = queue.request, queue.part
    part.size = min(request.size - queue.served, remaining(queue.tracker.meter))
    for i in range(part.size):
        copy_row(request.points[queue.served + i], part.points[i])
    return part.size


@kernel
def _tell(queue: _Queue) -> None:
    request, part = queue.request, queue.part
    enter(queue.tracker, part.points[: part.size], part.costs[: part.size])
    copy_row(part.costs[: part.size], request.costs[queue.served :])
    queue.served += part.size
    if queue.served == request.size:
        request.size, queue.served = queue.step(), 0
