"""A process that runs trials one after another, and that cannot outlive its parent."""

import os
import select
import subprocess
import sys
import traceback
from collections.abc import Sequence
from multiprocessing.connection import Connection, Pipe

from aosconf.campaign.runners.trial import LONGEST_WAIT, Outcome, Runner, Trial, run_trial
from aosconf.core.errors import InputError

_PREPARATION_SECONDS = 1800.0
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SERVE = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve()"
# The parent holds the guard's input. Once that closes, for whatever reason, the guard kills its
# process group: itself, the worker, and all that the worker started. A thread in the worker could
# not do that while a target holds the GIL.
_GUARD = ["/bin/sh", "-c", "read line; kill -s KILL 0"]


class WorkerDiedError(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
        self._connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SERVE, str(theirs.fileno()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a target prints is no result of the command
                pass_fds=[theirs.fileno()],
                env=dict.fromkeys(_THREAD_LIMITS, "1") | dict(os.environ),
                process_group=self._guard.pid,
            )
        self._answers = select.poll()  # the connection's own poll sets one up at every call
        self._answers.register(self._connection, select.POLLIN)
        self._runner: Runner | None = None  # which the process keeps

    def run(self, runner: Runner, trials: Sequence[Trial], time_limit: float) -> list[Outcome]:
        """No outcomes if together they pass the limit. The worker is then of no more use."""
        try:
            self._connection.send((None if runner is self._runner else runner, trials))
            self._runner = runner
            if not self._answers.poll(1000 * _PREPARATION_SECONDS):
                raise InputError(f"the target took over {_PREPARATION_SECONDS:g} s to load.")
            self._receive()
            is_in_time = self._answers.poll(1000 * min(time_limit, LONGEST_WAIT))
            return self._receive() if is_in_time else []
        except (EOFError, OSError):
            self.kill()
            raise WorkerDiedError(f"exit status {self._process.returncode}") from None

    def kill(self) -> None:
        assert self._guard.stdin
        self._guard.stdin.close()
        self._process.kill()  # in case someone has killed the guard
        self._process.wait()
        self._guard.wait()

    def _receive(self) -> list[Outcome]:
        answer: list[Outcome] | InputError = self._connection.recv()
        if isinstance(answer, InputError):
            raise answer
        return answer


def serve() -> None:
    """Answer twice: when the trials are prepared, which starts the clock, and at their end."""
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    del sys.argv[1:]
    try:
        runner, trials = connection.recv()
        while True:
            connection.send(_answer(connection, runner, trials))
            another, trials = connection.recv()
            runner = another or runner
    except (EOFError, ConnectionError):
        return


def _answer(
    connection: Connection, runner: Runner, trials: Sequence[Trial]
) -> list[Outcome] | InputError:
    try:
        for trial in trials:
            runner.prepare(trial)
        connection.send([])
        return [run_trial(runner, trial) for trial in trials]
    except InputError as error:
        return error
    except Exception:
        return InputError(f"a worker cannot run trials:\n{traceback.format_exc().strip()}")
