"""Hands trials to an executor, records each as it ends, and returns them in the order asked.

That order makes a campaign independent of its workers, and resuming a replay in which the store
answers the trials that it has.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from aosconf.campaign.executors import Executor
from aosconf.campaign.phases.progress import Progress
from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.campaign.store import TEST, TUNE, Store
from aosconf.core.errors import InputError

FIRST_TRIALS = 10
_FIRST_CONFIGURATIONS = 8  # a broken default alone is no reason to stop
_MOST_FIRST_TRIALS = 100


class NothingWorksError(InputError):
    def __init__(self, arm: str, phase: str, count: int, trial: Trial, reason: str) -> None:
        super().__init__(
            f"the first {count} runs of the arm {arm} all failed. "
            f"On {trial.instance.name} with seed {trial.seed}:\n{reason}"
        )
        self.arm, self.phase = arm, phase


class Dispatcher:
    def __init__(
        self, store: Store, executor: Executor, penalty: float, progress: Progress
    ) -> None:
        self.store = store
        self.executor = executor
        self.penalty = penalty
        self.progress = progress
        self.threads = ThreadPoolExecutor(executor.slots)

    def close(self) -> None:
        self.threads.shutdown(wait=False, cancel_futures=True)
        self.executor.close()
        self.threads.shutdown()


class Lane:
    """The numbered trials of one arm in one phase."""

    def __init__(self, dispatcher: Dispatcher, arm: str, phase: str) -> None:
        self._dispatcher, self._store = dispatcher, dispatcher.store
        self._arm, self._phase = arm, phase
        self.asked = 0
        columns = "trial, config_id, instance, seed, cost, status, reason"
        rows = self._store.rows(f"SELECT {columns} FROM runs WHERE arm=? AND phase=?", arm, phase)
        self._recorded = {row["trial"]: row for row in rows}
        rows = self._store.rows("SELECT * FROM configs WHERE arm=?", arm) if phase == TUNE else []
        self._configs = {row["config_id"]: row["config"] for row in rows}
        is_guarded = phase == TUNE or not self._store.has_success()
        self._first_failures: list[tuple[Trial, Outcome]] | None = [] if is_guarded else None

    def run(self, trials: Iterable[Trial], in_flight: int = 0) -> Iterator[Outcome]:
        """Takes a new trial only while fewer than `in_flight` have not been returned."""
        window = in_flight or 32 * self._dispatcher.executor.slots
        pending: deque[tuple[Trial, Future[Outcome]]] = deque()
        for trial in trials:
            self.asked += 1
            pending.append((trial, self._submit(self.asked, trial)))
            if len(pending) == window:
                yield self._wait(*pending.popleft())
        while pending:
            yield self._wait(*pending.popleft())
        if self._first_failures:
            raise self._nothing_works(self._first_failures)

    def _submit(self, number: int, trial: Trial) -> Future[Outcome]:
        if (row := self._recorded.pop(number, None)) is None:
            return self._dispatcher.threads.submit(self._run_and_record, number, trial)
        recorded = row["instance"], row["seed"], self._configs.get(row["config_id"], trial.config)
        if recorded != (trial.instance.name, trial.seed, trial.config):
            raise InputError(
                f"{self._store.path}: the tuner does not repeat trial {number} of {self._arm}. "
                f"Resume with the versions that began it: {self._store.get('about')['versions']}."
            )
        answer: Future[Outcome] = Future()
        answer.set_result(Outcome(row["cost"], row["status"], row["reason"]))
        return answer

    def _run_and_record(self, number: int, trial: Trial) -> Outcome:
        outcome = self._dispatcher.executor.run(trial)
        if outcome.status != OK:
            outcome = replace(outcome, cost=self._dispatcher.penalty)
        arm = {"arm": self._arm, "config_id": trial.config_id}
        run = {"phase": self._phase, "trial": number, "instance": trial.instance.name}
        with self._store.transaction():
            self._store.put("runs", [arm | run | {"seed": trial.seed} | vars(outcome)])
            if self._phase == TUNE and trial.config_id not in self._configs:
                self._store.put("configs", [arm | {"config": trial.config}])
        self._dispatcher.progress.advance(f"{self._phase} {self._arm}")
        return outcome

    def _wait(self, trial: Trial, future: Future[Outcome]) -> Outcome:
        outcome = future.result()
        if outcome.status == OK:
            self._first_failures = None
        elif (failures := self._first_failures) is not None:
            failures.append((trial, outcome))
            tried = len({trial.config_id for trial, _ in failures})
            is_varied = self._phase == TEST or tried >= _FIRST_CONFIGURATIONS
            if len(failures) >= (FIRST_TRIALS if is_varied else _MOST_FIRST_TRIALS):
                raise self._nothing_works(failures)
        return outcome

    def _nothing_works(self, failures: list[tuple[Trial, Outcome]]) -> NothingWorksError:
        trial, outcome = failures[0]
        return NothingWorksError(self._arm, self._phase, len(failures), trial, outcome.reason)
