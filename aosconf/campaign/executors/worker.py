"""A process that runs trials one after another, and that cannot outlive its parent."""

import os
import subprocess
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from aosconf.campaign.runners.trial import LONGEST_WAIT, Outcome, Runner, Trial, run_trial
from aosconf.core.dependencies import blaming_untested_libraries
from aosconf.core.errors import InputError
from aosconf.core.processes import ProcessTree

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

_PREPARATION_SECONDS = 1800.0
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SERVE = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve()"


class WorkerDiedError(Exception):
    pass


class Worker:
    """Its `age` is the number of runs that may have left something behind in its process."""

    def __init__(self) -> None:
        self.age = 0
        self._connection, theirs = Pipe()
        with theirs:
            self._process = ProcessTree(
                [sys.executable, "-c", _SERVE, str(theirs.fileno()), *sys.path],
                handles=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                # What a target prints is no result of the command.
                stdout=2 if sys.__stderr__ else subprocess.DEVNULL,
                env=dict.fromkeys(_THREAD_LIMITS, "1") | dict(os.environ),
            )
        self._runner: Runner | None = None  # which the process keeps

    def run(
        self, runner: Runner, trials: Sequence[Trial], time_limit: float, in_a_fork: bool = False
    ) -> list[Outcome]:
        """No outcomes if together they pass the limit. The worker is then of no more use.

        `in_a_fork` asks it to run them in a copy of itself, so that it does not age. A worker
        that cannot do that safely runs them as usual.
        """
        try:
            self._connection.send((None if runner is self._runner else runner, trials, in_a_fork))
            self._runner = runner
            if not self._connection.poll(_PREPARATION_SECONDS):
                raise InputError(f"the target took over {_PREPARATION_SECONDS:g} s to load.")
            self.age += self._receive()
            is_in_time = self._connection.poll(min(time_limit, LONGEST_WAIT))
            return self._receive() if is_in_time else []
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):  # for its own exit status
                self._process.root.wait(1)
            self.kill()
            raise WorkerDiedError(f"exit status {self._process.root.returncode}") from None

    def kill(self) -> None:
        self._process.kill()

    def _receive(self) -> Any:
        if isinstance(answer := self._connection.recv(), InputError):
            raise answer
        return answer


def serve() -> None:
    """The worker's own side."""
    handle = int(sys.argv[1])
    del sys.argv[1:]
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, False)
    else:
        os.set_inheritable(handle, False)
    connection = Connection(handle)
    with suppress(EOFError, ConnectionError):
        runner, trials, in_a_fork = connection.recv()
        while True:
            _answer(connection, runner, trials, in_a_fork)
            another, trials, in_a_fork = connection.recv()
            runner = another or runner


def _answer(
    connection: Connection, runner: Runner, trials: Sequence[Trial], in_a_fork: bool
) -> None:
    """Answer twice: how much the trials will age it, which starts the clock, and at their end."""
    with _reporting_errors(connection):
        for trial in trials:
            runner.prepare(trial)
        if in_a_fork and _can_fork():
            connection.send(0)
            _run_in_a_fork(connection, runner, trials)
        else:
            connection.send(len(trials))
            connection.send([run_trial(runner, trial) for trial in trials])


def _can_fork() -> bool:
    """A fork would wait for ever for a lock that another thread holds, even one of a C library."""
    with suppress(OSError):
        return sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
    return False


def _run_in_a_fork(connection: Connection, runner: Runner, trials: Sequence[Trial]) -> None:
    """If the fork dies without an answer, the worker follows it."""
    ours, theirs = Pipe(duplex=False)
    _flush()
    if not (fork := os.fork()):
        try:
            with _reporting_errors(theirs):
                theirs.send([run_trial(runner, trial) for trial in trials])
            _flush()
        finally:
            os._exit(0)
    theirs.close()
    try:
        with ours:
            answer = ours.recv_bytes()
    except EOFError:
        os._exit(1)
    os.waitpid(fork, 0)
    connection.send_bytes(answer)


def _flush() -> None:
    with suppress(OSError, ValueError):
        print(end="", flush=True)


@contextmanager
def _reporting_errors(connection: Connection) -> Iterator[None]:
    try:
        with blaming_untested_libraries():
            yield
    except InputError as error:
        connection.send(error)
    except Exception:
        reason = traceback.format_exc().strip()
        connection.send(InputError(f"a worker cannot run trials:\n{reason}"))
