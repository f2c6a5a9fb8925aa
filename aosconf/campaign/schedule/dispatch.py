"""Hands trials to an executor, and records each as it ends."""

import logging
import math
import queue
import sys
import threading
from collections import deque
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from aosconf.campaign.executors import Bundling, Executor
from aosconf.campaign.plan.file_guard import FileGuard
from aosconf.campaign.runners.trial import CAPPED, OK, Outcome, Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.schedule.bundles import BundleSize
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.schedule.progress import Progress
from aosconf.campaign.store import TUNE, Repeat, Store

BACKLOG = 16  # trials that wait for a worker, so that none idles while the tuner fits its model
_SWITCH_SECONDS = 2e-4  # Python's own 5 ms would have each worker's thread wait for the tuner
_WAIT_SECONDS = 0.25  # at a time, since on Windows a wait is deaf to Ctrl-C
# Programs name their scratch files after the configuration's number, so lanes share no number.
_IDS = 1_000_000
_log = logging.getLogger(__name__)

Ended = tuple[Lane, Run, Outcome]


class OutOfTimeError(Exception):
    pass


class Dispatcher:
    """A thread waits for each running trial, and records it before its worker gets another.

    Short runs go in bundles if their budget is in evaluations, since those can safely run twice.
    """

    def __init__(
        self, store: Store, executor: Executor, progress: Progress, scenario: Scenario
    ) -> None:
        self._store, self._executor, self._progress = store, executor, progress
        self._penalty, self._seconds = scenario.penalty, scenario.study.total_time
        self._guard = FileGuard(store, scenario.runner)
        self._threads = ThreadPoolExecutor(executor.slots)
        self._lock = threading.Lock()  # of the next two
        self._waiting: deque[tuple[Lane, Run]] = deque()
        self._working = 0  # threads
        self._ended = queue.SimpleQueue[Ended | BaseException]()
        self._bundle = BundleSize()
        may_repeat = scenario.counts_evaluations
        self._bundling = executor if may_repeat and isinstance(executor, Bundling) else None
        self._open = 0
        self._first_ids: dict[tuple[Repeat, str], int] = {}
        self._has_warned = False
        self._switch_seconds = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)

    @property
    def has_room(self) -> bool:
        return self._open < self._executor.workers * (2 * self._bundle.runs - 1) + BACKLOG

    def start(self, lane: Lane, run: Run) -> None:
        self._open += 1
        first_id = self._first_ids.setdefault((lane.of, lane.phase), len(self._first_ids) * _IDS)
        trial = replace(run.trial, config_id=first_id + run.trial.config_id)
        with self._lock:
            self._waiting.append((lane, run._replace(trial=trial)))
            if self._working < self._executor.slots:
                self._working += 1
                self._threads.submit(self._work)

    def wait(self) -> Ended:
        """Raises OutOfTimeError once the campaign's clock shows its `total_time`."""
        ended = None
        while ended is None:
            if (left := self._seconds - self._store.wall_seconds) <= 0:
                raise OutOfTimeError
            with suppress(queue.Empty):
                ended = self._ended.get(timeout=min(left, _WAIT_SECONDS))
        if isinstance(ended, BaseException):
            raise ended
        self._open -= 1
        if ended[2].warning and not self._has_warned:
            self._has_warned = True
            _log.warning("warning: %s", ended[2].warning)
        return ended

    def close(self) -> None:
        sys.setswitchinterval(self._switch_seconds)
        with self._lock:
            self._waiting.clear()
        self._executor.close()
        self._threads.shutdown()

    def _work(self) -> None:
        try:
            while bundle := self._take():
                if outcomes := self._together([run.trial for _, run in bundle]):
                    self._end(bundle, outcomes)
                    continue
                for lane, run in bundle:  # singly, so that a failure is laid on the right one
                    self._end([(lane, run)], [self._executor.run(run.trial)])
        except BaseException as error:
            self._ended.put(error)

    def _take(self) -> list[tuple[Lane, Run]]:
        """At most a worker's share of what waits. A thread that gets nothing has to end."""
        with self._lock:
            if not self._waiting:
                self._working -= 1
                return []
            share = math.ceil(len(self._waiting) / self._executor.slots)
            return [self._waiting.popleft() for _ in range(min(self._bundle.runs, share))]

    def _together(self, trials: list[Trial]) -> list[Outcome]:
        return self._bundling.run_together(trials) if self._bundling and len(trials) > 1 else []

    def _end(self, bundle: list[tuple[Lane, Run]], outcomes: list[Outcome]) -> None:
        self._guard.check(run.trial.instance for _, run in bundle)
        if self._bundling:
            self._bundle.note(outcome.seconds for outcome in outcomes)
        ended = [
            (lane, run, penalised(outcome, self._penalty))
            for (lane, run), outcome in zip(bundle, outcomes, strict=True)
        ]
        record(self._store, ended)
        for lane, run, outcome in ended:
            self._progress.advance(lane.label)
            self._ended.put((lane, run, outcome))


def penalised(outcome: Outcome, penalty: float) -> Outcome:
    return outcome if outcome.status in (OK, CAPPED) else replace(outcome, cost=penalty)


def record(store: Store, ended: Iterable[Ended]) -> None:
    with store.transaction():
        for lane, run, outcome in ended:
            _record(store, lane, run, outcome)


def _record(store: Store, lane: Lane, run: Run, outcome: Outcome) -> None:
    key = lane.of._asdict() | {"config_id": run.config_id}
    asked = {"trial": run.number, "instance": run.trial.instance.name, "seed": run.trial.seed}
    ended = {name: value for name, value in vars(outcome).items() if name != "warning"}
    store.put("runs", [key | {"phase": lane.phase} | asked | ended])
    if lane.phase == TUNE and run.config_id not in lane.recorded_configs:
        store.put("configs", [key | {"config": run.trial.config}])
        lane.recorded_configs.add(run.config_id)
