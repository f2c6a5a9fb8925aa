"""Hands trials to an executor, and records each as it ends."""

import logging
import queue
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from aosconf.campaign.executors import Executor
from aosconf.campaign.runners.trial import LONGEST_WAIT, OK, Outcome
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.schedule.progress import Progress
from aosconf.campaign.store import TUNE, Repeat, Store

BACKLOG = 16  # trials that wait for a worker, so that none idles while the tuner fits its model
_SWITCH_SECONDS = 2e-4  # Python's own 5 ms would have each worker's thread wait for the tuner
# Programs name their scratch files after the configuration's number, so lanes share no number.
_IDS = 1_000_000
_log = logging.getLogger(__name__)


class OutOfTimeError(Exception):
    pass


class Dispatcher:
    """A thread waits for each running trial, and records it before its worker gets another."""

    def __init__(
        self, store: Store, executor: Executor, progress: Progress, scenario: Scenario
    ) -> None:
        self._store, self._executor, self._progress = store, executor, progress
        self._penalty, self._seconds = scenario.penalty, scenario.study.total_time
        self._threads = ThreadPoolExecutor(executor.slots)
        self._ended: queue.SimpleQueue[tuple[Lane, Run, Outcome] | BaseException]
        self._ended = queue.SimpleQueue()
        self._open = 0
        self._first_ids: dict[tuple[Repeat, str], int] = {}
        self._has_warned = False
        self._switch_seconds = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)

    @property
    def has_room(self) -> bool:
        return self._open < self._executor.workers + BACKLOG

    def start(self, lane: Lane, run: Run) -> None:
        self._open += 1
        first_id = self._first_ids.setdefault((lane.of, lane.phase), len(self._first_ids) * _IDS)
        trial = replace(run.trial, config_id=first_id + run.trial.config_id)
        self._threads.submit(self._run, lane, run._replace(trial=trial))

    def wait(self) -> tuple[Lane, Run, Outcome]:
        """Raises OutOfTimeError once the campaign's clock shows its `total_time`."""
        if (left := self._seconds - self._store.wall_seconds) <= 0:
            raise OutOfTimeError
        try:
            ended = self._ended.get(timeout=min(left, LONGEST_WAIT))
        except queue.Empty:
            return self.wait()
        if isinstance(ended, BaseException):
            raise ended
        self._open -= 1
        if ended[2].warning and not self._has_warned:
            self._has_warned = True
            _log.warning("warning: %s", ended[2].warning)
        return ended

    def close(self) -> None:
        sys.setswitchinterval(self._switch_seconds)
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._executor.close()
        self._threads.shutdown()

    def _run(self, lane: Lane, run: Run) -> None:
        try:
            outcome = self._executor.run(run.trial)
            if outcome.status != OK:
                outcome = replace(outcome, cost=self._penalty)
            record(self._store, lane, run, outcome)
            self._progress.advance(f"{lane.phase} {lane.of}")
            self._ended.put((lane, run, outcome))
        except BaseException as error:
            self._ended.put(error)


def record(store: Store, lane: Lane, run: Run, outcome: Outcome) -> None:
    key = lane.of._asdict() | {"config_id": run.config_id}
    asked = {"trial": run.number, "instance": run.trial.instance.name, "seed": run.trial.seed}
    ended = {name: value for name, value in vars(outcome).items() if name != "warning"}
    with store.transaction():
        store.put("runs", [key | {"phase": lane.phase} | asked | ended])
        if lane.phase == TUNE and run.config_id not in lane.recorded_configs:
            store.put("configs", [key | {"config": run.trial.config}])
            lane.recorded_configs.add(run.config_id)
