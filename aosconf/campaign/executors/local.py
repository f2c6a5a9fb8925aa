"""Runs trials in worker processes on this machine.

A worker makes many runs, so what one leaks or corrupts can fail the next. A failure on a used
worker therefore counts only once a fresh worker has confirmed it. Three things keep that cheap for
a target whose configurations often fail by themselves:

- The second try is made by a *spare* worker, which stays fresh by running it in a fork.
- A spare that cannot fork is kept longer as the confirmed failures mount, until one is refuted.
- A timeout is confirmed only if its worker was over twice as old as at any confirmed before.
"""

import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace

from aosconf.campaign.executors.worker import Worker, WorkerDiedError
from aosconf.campaign.runners.trial import CAPPED, OK, TIMEOUT, Outcome, Runner, Trial, failure
from aosconf.core.errors import InputError

ATTEMPTS = 3  # before a crash counts
_SECONDS_TOGETHER = 10.0
_CONFIRMED_PER_REUSE, _MOST_REUSES = 5, 50  # of a spare that cannot fork


class LocalExecutor:
    """Starts `slots` workers at once, and another whenever a call finds none idle."""

    def __init__(self, runner: Runner, time_limit: float, slots: int) -> None:
        self.slots = self.workers = slots
        self._runner = runner
        self._time_limit = time_limit
        self._lock = threading.Lock()
        self._idle = [Worker() for _ in range(slots)]
        self._spares: list[Worker] = []
        self._alive = set(self._idle)
        self._is_closed = False
        self._confirmed = 0  # failures, since one was last refuted
        self._age_at_timeout = 0  # the greatest, of the timeouts that were confirmed

    def run(self, trial: Trial) -> Outcome:
        worker = self._take(self._idle)
        age = worker.age
        try:
            outcome = self._run_on(worker, trial)
        except InputError:  # a worker that has run out of descriptors cannot even load an instance
            self._discard(worker)
            if not age:
                raise
            return self.run(trial)
        return self._settle(worker, age, [trial], [outcome])[0]

    def run_together(self, trials: Sequence[Trial]) -> list[Outcome]:
        """Short trials, in one message. No outcomes if one crashes, or they are not short."""
        worker = self._take(self._idle)
        age = worker.age
        outcomes = []
        with suppress(WorkerDiedError, InputError):
            outcomes = worker.run(self._runner, trials, min(self._time_limit, _SECONDS_TOGETHER))
        if not outcomes:
            self._discard(worker)
        return self._settle(worker, age, trials, outcomes) if outcomes else []

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            workers = list(self._alive)
        for worker in workers:
            self._discard(worker)

    def _settle(
        self, worker: Worker, age: int, trials: Sequence[Trial], outcomes: list[Outcome]
    ) -> list[Outcome]:
        """What counts of the outcomes that a worker gave, beginning at that age.

        The worker goes on only if none of its failures was refuted.
        """
        settled = []
        for index, (trial, outcome) in enumerate(zip(trials, outcomes, strict=True)):
            if self._is_in_doubt(outcome, age + index):
                first, outcome = outcome, self._second_try(trial)
                if self._is_refuted(first, outcome, age + index):
                    self._discard(worker)
                    outcome = _with_warning(outcome, first)
            settled.append(outcome)
        self._give_back(worker, self._idle)
        return settled

    def _is_in_doubt(self, outcome: Outcome, age: int) -> bool:
        if outcome.status in (OK, "crashed"):
            return outcome.status != OK
        if self._runner.is_program:  # each of its runs is a new process
            return False
        if self._runner.cutoff and outcome.status in (CAPPED, TIMEOUT):  # these are no failures
            return False
        return age > (2 * self._age_at_timeout if outcome.status == "timeout" else 0)

    def _is_refuted(self, first: Outcome, second: Outcome, age: int) -> bool:
        with self._lock:
            if second.status == first.status == "timeout":
                self._age_at_timeout = max(self._age_at_timeout, age)
            self._confirmed = 0 if second.status == OK else self._confirmed + 1
        return second.status == OK

    def _second_try(self, trial: Trial) -> Outcome:
        spare = self._take(self._spares)
        try:
            outcome = self._run_on(spare, trial, in_a_fork=True)
        finally:
            if spare.age > min(self._confirmed // _CONFIRMED_PER_REUSE, _MOST_REUSES):
                self._discard(spare)
            self._give_back(spare, self._spares)
        for _ in range(ATTEMPTS - 2):
            if outcome.status == "crashed":
                outcome = self._run_on(worker := self._take([]), trial)
                self._discard(worker)
        return outcome

    def _run_on(self, worker: Worker, trial: Trial, in_a_fork: bool = False) -> Outcome:
        """A worker that crashes or passes the time limit is discarded."""
        deadline = self._runner.deadline(trial)
        try:
            if outcomes := worker.run(
                self._runner, [trial], deadline or self._time_limit, in_a_fork
            ):
                return outcomes[0]
            reason = f"the run was stopped at its time limit of {self._time_limit:g} s."
            outcome = failure("timeout", reason, self._time_limit)
            if deadline:
                outcome = replace(self._runner.timed(trial, deadline), seconds=deadline)
        except WorkerDiedError as death:
            outcome = failure("crashed", f"its worker died {ATTEMPTS} times, with {death}.")
        self._discard(worker)
        return outcome

    def _take(self, pool: list[Worker]) -> Worker:
        with self._lock:
            if self._is_closed:
                raise CancelledError
            worker = pool.pop() if pool else Worker()
            self._alive.add(worker)
            return worker

    def _give_back(self, worker: Worker, pool: list[Worker]) -> None:
        with self._lock:
            if worker in self._alive:
                pool.append(worker)

    def _discard(self, worker: Worker) -> None:
        worker.kill()
        with self._lock:
            self._alive.discard(worker)


def _with_warning(outcome: Outcome, refuted: Outcome) -> Outcome:
    if refuted.status == "crashed":
        return outcome
    return replace(
        outcome,
        warning="a run failed on a used worker and succeeded on a fresh one, which is what counts. "
        "The target may leak memory or open files, or keep state between runs. The failure was: "
        + refuted.reason.rpartition("\n")[2],
    )
