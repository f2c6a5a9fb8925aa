"""Runs trials on a dask cluster. Files travel with the first trial that needs them on a worker."""

import functools
import logging
import pickle
import threading
import time
import uuid
from contextlib import suppress
from dataclasses import replace

from distributed import Client, Future, KilledWorker

from aosconf.campaign.executors import remote
from aosconf.campaign.executors.local import ATTEMPTS
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure
from aosconf.campaign.scenario import MOST_IN_FLIGHT
from aosconf.core.errors import InputError

_CONNECTION_SECONDS = 10
_RECOUNT_SECONDS = 2.0
_REMINDER_SECONDS = 600.0
_log = logging.getLogger(__name__)


class ClusterExecutor:
    slots = MOST_IN_FLIGHT  # each is a thread that waits, and starts only if it is needed

    def __init__(self, runner: Runner, time_limit: float, address: str) -> None:
        self._address = address
        self._files = runner.files
        self._digest_of = functools.cache(remote.digest_of)
        version = remote.installed_version()
        self._job = remote.Job(uuid.uuid4().hex, version, pickle.dumps(runner), time_limit)
        try:
            self._client = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no dask scheduler answers at {address}: {error}. "
                "Start one, and give its address like tcp://127.0.0.1:8786."
            ) from None
        # The scheduler forgets this task when we disconnect, however we end. Workers watch for it.
        self._sign_of_life = self._client.submit(int, key=self._job.key)
        self._lock = threading.Lock()
        self._running: set[Future] = set()
        self._is_closed = threading.Event()
        self.workers = 0
        self._count_workers()
        threading.Thread(target=self._watch_workers, daemon=True).start()

    def run(self, trial: Trial) -> Outcome:
        digests = {path: self._digest_of(path) for path in (*self._files, *trial.instance.files)}
        task = remote.Task(self._job, pickle.dumps(trial), digests, files={})
        outcome = self._call(task)
        if outcome is None:
            outcome = self._call(replace(task, files={path: path.read_bytes() for path in digests}))
        assert outcome is not None
        return outcome

    def close(self) -> None:
        self._is_closed.set()
        with self._lock:
            running = list(self._running)
        with suppress(Exception):  # the scheduler may be gone
            self._client.cancel(running)
            self._client.run(remote.finish, self._job.token, on_error="ignore")
        self._client.close()

    def _count_workers(self) -> None:
        with suppress(Exception):  # the running trials will report that the scheduler is gone
            self.workers = min(sum(self._client.nthreads().values()), self.slots)

    def _watch_workers(self) -> None:
        """Workers come and go. A campaign without any says so, and again every ten minutes."""
        reminder = 0.0  # when the next is due, or 0 while there are workers
        while not self._is_closed.is_set():
            if self.workers and reminder:
                _log.info("the scheduler at %s has workers now; going on", self._address)
                reminder = 0.0
            elif not self.workers and time.monotonic() >= reminder:
                _log.warning(
                    "warning: the scheduler at %s has no workers; waiting for some. If their jobs "
                    "have ended, submit more. After Ctrl-C, the same command resumes.",
                    self._address,
                )
                reminder = time.monotonic() + _REMINDER_SECONDS
            self._is_closed.wait(_RECOUNT_SECONDS)
            self._count_workers()

    def _call(self, task: remote.Task) -> Outcome | None:
        """dask gives up a task after a few workers died with it, which wall times can cause."""
        for _ in range(ATTEMPTS):
            try:
                return self._result(self._client.submit(task.run, key=f"trial-{uuid.uuid4().hex}"))
            except KilledWorker as error:
                reason = str(error)
            except InputError:
                raise
            except Exception as error:
                raise InputError(
                    f"the cluster at {self._address} failed: {error!r}. "
                    "Once it works, the same command resumes the campaign."
                ) from None
        return failure("crashed", reason)

    def _result(self, future: Future) -> Outcome | None:
        with self._lock:
            self._running.add(future)
        try:
            outcome: Outcome | None = future.result()
            return outcome
        finally:
            with self._lock:
                self._running.discard(future)
