"""Runs trials in worker processes on this machine."""

import threading
from concurrent.futures import CancelledError

from aosconf.campaign.executors.worker import Worker, WorkerDiedError
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure

ATTEMPTS = 3


class LocalExecutor:
    """Starts `slots` workers at once, and another whenever a call finds none idle."""

    def __init__(self, runner: Runner, time_limit: float, slots: int) -> None:
        self.slots = self.workers = slots
        self._runner = runner
        self._time_limit = time_limit
        self._lock = threading.Lock()
        self._idle = [Worker() for _ in range(slots)]
        self._alive = set(self._idle)
        self._is_closed = False

    def run(self, trial: Trial) -> Outcome:
        worker = self._take(fresh=False)
        for _ in range(ATTEMPTS):
            try:
                outcome = worker.run(self._runner, trial, self._time_limit)
            except WorkerDiedError as death:
                outcome = failure("crashed", f"its worker died {ATTEMPTS} times, with {death}.")
            if outcome.status in ("crashed", "timeout"):
                self._discard(worker)
                worker = self._take(fresh=True)
            if outcome.status != "crashed":
                break
        with self._lock:
            self._idle.append(worker)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            workers = list(self._alive)
        for worker in workers:
            self._discard(worker)

    def _take(self, fresh: bool) -> Worker:
        with self._lock:
            if self._is_closed:
                raise CancelledError
            worker = self._idle.pop() if self._idle and not fresh else Worker()
            self._alive.add(worker)
            return worker

    def _discard(self, worker: Worker) -> None:
        worker.kill()
        with self._lock:
            self._alive.discard(worker)
