"""Runs trials in worker processes on this machine."""

import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress

from aosconf.campaign.executors.worker import Worker, WorkerDiedError
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure

ATTEMPTS = 3
_SECONDS_TOGETHER = 10.0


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
        for _ in range(ATTEMPTS):
            try:
                (outcome,) = self._attempt([trial], self._time_limit) or [self._timeout()]
            except WorkerDiedError as death:
                outcome = failure("crashed", f"its worker died {ATTEMPTS} times, with {death}.")
            if outcome.status != "crashed":
                break
        return outcome

    def run_together(self, trials: Sequence[Trial]) -> list[Outcome]:
        """Short trials, in one message. No outcomes if one crashes, or they are not short."""
        with suppress(WorkerDiedError):
            return self._attempt(trials, min(self._time_limit, _SECONDS_TOGETHER))
        return []

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            workers = list(self._alive)
        for worker in workers:
            self._discard(worker)

    def _attempt(self, trials: Sequence[Trial], seconds: float) -> list[Outcome]:
        """A worker that has crashed or timed out gives way to a new one."""
        worker, outcomes = self._take(fresh=False), list[Outcome]()
        try:
            outcomes = worker.run(self._runner, trials, seconds)
        finally:
            if not outcomes or any(o.status in ("crashed", "timeout") for o in outcomes):
                self._discard(worker)
                worker = self._take(fresh=True)
            with self._lock:
                self._idle.append(worker)
        return outcomes

    def _timeout(self) -> Outcome:
        reason = f"the run was stopped at its time limit of {self._time_limit:g} s."
        return failure("timeout", reason, self._time_limit)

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
