"""Runs all the parts of a campaign side by side.

The course of a campaign is written as coroutines, which wait for lanes of trials and for each
other. Whenever a worker is about to be free, the scheduler takes a trial from the most urgent lane
that has one. It is no asyncio loop, so that it runs inside a notebook's, and in simulated time.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Coroutine, Generator, Iterable
from typing import Any, Generic, Protocol, TypeVar

from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.schedule.lane import Lane, Run

Value = TypeVar("Value")


class Workers(Protocol):
    @property
    def has_room(self) -> bool: ...

    def start(self, lane: Lane, run: Run) -> None: ...

    def wait(self) -> tuple[Lane, Run, Outcome]:
        """The next run to end, once it is recorded."""


class Task(Generic[Value]):
    """A part of the course. Any number of others may await its result."""

    result: Value

    def __init__(self, steps: Coroutine[Any, None, Value]) -> None:
        self.steps = steps
        self.is_done = False

    def __await__(self) -> Generator["Task[Value]", None, Value]:
        if not self.is_done:
            yield self
        return self.result


class Scheduler:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._resumable: deque[Task[Any]] = deque()
        self._waiting: dict[Lane | Task[Any], list[Task[Any]]] = {}
        self._queue: list[tuple[tuple[float, ...], int, Lane]] = []  # a heap, by urgency
        self._queued: set[Lane] = set()
        self._ticket = itertools.count()

    def start(self, steps: Coroutine[Any, None, Value]) -> Task[Value]:
        self._resumable.append(task := Task(steps))
        return task

    def next_turn(self) -> int:
        """For batches that are compared with each other."""
        return next(self._ticket)

    async def together(self, parts: Iterable[Coroutine[Any, None, Value]]) -> list[Value]:
        """Their results, once all are done."""
        return [await task for task in list(map(self.start, parts))]

    def run(self) -> None:
        """Until every task is done, with all that they start."""
        try:
            while self._resumable or self._waiting:
                if self._resumable:
                    self._resume(self._resumable.popleft())
                elif self._queue and self._workers.has_room:
                    self._take(heapq.heappop(self._queue)[-1])
                else:
                    lane, run, outcome = self._workers.wait()
                    lane.finish(run, outcome)
                    self._review(lane)
        finally:
            for task in itertools.chain(self._resumable, *self._waiting.values()):
                task.steps.close()

    def _resume(self, task: Task[Any]) -> None:
        try:
            awaited = task.steps.send(None)
        except StopIteration as end:
            task.result, task.is_done = end.value, True
            self._wake(task)
            return
        self._waiting.setdefault(awaited, []).append(task)
        if isinstance(awaited, Lane):
            self._review(awaited)

    def _take(self, lane: Lane) -> None:
        """A lane with nothing to give stays out of the queue until one of its runs ends."""
        self._queued.remove(lane)
        if run := lane.take():
            self._workers.start(lane, run)
        if run or lane.is_done:
            self._review(lane)

    def _review(self, lane: Lane) -> None:
        if lane.is_done:
            self._wake(lane)
        elif lane not in self._queued:
            self._queued.add(lane)
            heapq.heappush(self._queue, (lane.urgency, next(self._ticket), lane))

    def _wake(self, awaited: Lane | Task[Any]) -> None:
        self._resumable.extend(self._waiting.pop(awaited, ()))
