"""Runs trials on a dask cluster. Files travel with the first trial that needs them on a worker."""

import logging
import math
import threading
import time
import uuid
from contextlib import suppress

from distributed import Client, Future, KilledWorker

from aosconf import __version__
from aosconf.campaign.executors import remote
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure
from aosconf.campaign.scenario import MOST_IN_FLIGHT
from aosconf.core.errors import InputError

_CONNECTION_SECONDS = 10
_RECOUNT_SECONDS = 2.0
_log = logging.getLogger(__name__)


class ClusterExecutor:
    slots = MOST_IN_FLIGHT  # each is a thread that waits, and starts only if it is needed

    def __init__(self, runner: Runner, time_limit: float, address: str) -> None:
        self._address = address
        self._job = remote.Job(uuid.uuid4().hex, __version__, runner, time_limit)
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
        self._counted = -math.inf, 0
        if not self.workers:
            _log.info("the scheduler at %s has no workers yet; waiting for them", address)

    @property
    def workers(self) -> int:
        """Workers come and go, so they are counted again now and then."""
        if time.monotonic() - self._counted[0] > _RECOUNT_SECONDS:
            with suppress(OSError):  # the running trials will report that the scheduler is gone
                threads = sum(self._client.nthreads().values())
                self._counted = time.monotonic(), min(threads, self.slots)
        return self._counted[1]

    def run(self, trial: Trial) -> Outcome:
        outcome = self._call(trial, None)
        if outcome is None:
            files = {path: path.read_bytes() for path in self._job.files(trial)}
            outcome = self._call(trial, files)
        assert outcome is not None
        return outcome

    def close(self) -> None:
        with self._lock:
            running = list(self._running)
        with suppress(Exception):  # the scheduler may be gone
            self._client.cancel(running)
            self._client.run(remote.finish, self._job.token, on_error="ignore")
        self._client.close()

    def _call(self, trial: Trial, files: remote.Files | None) -> Outcome | None:
        task = remote.Task(self._job, trial, files)
        try:
            return self._result(self._client.submit(task.run, key=f"trial-{uuid.uuid4().hex}"))
        except KilledWorker as error:
            return failure("crashed", str(error))
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"the cluster at {self._address} failed: {error!r}. "
                "Once it works, the same command resumes the campaign."
            ) from None

    def _result(self, future: Future) -> Outcome | None:
        with self._lock:
            self._running.add(future)
        try:
            outcome: Outcome | None = future.result()
            return outcome
        finally:
            with self._lock:
                self._running.discard(future)
