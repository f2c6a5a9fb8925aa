"""Answers the calls of one irace process from workers that stay alive. `workers.R` is its client.

The address is a private folder that holds the FIFO `calls`. A caller with the process id PID writes
its arguments into the file `PID.call`, one a line, and then the line PID into the FIFO. It reads
the answer from its own FIFO, `PID.answer`: a cost, or `error` and a message on the lines after it.
"""

import contextlib
import os
import select
import shutil
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from concurrent.futures import CancelledError
from pathlib import Path

from aosconf.campaign.executors.local import LocalExecutor
from aosconf.core.errors import InputError
from aosconf.irace.calls import cost_of, read_call
from aosconf.irace.job import Job, read_job

_ENDINGS = (signal.SIGTERM, signal.SIGHUP, signal.SIGINT)
_LOOK_FOR_IRACE = 0.1  # seconds between two looks at whether it still runs


def serve(folder: Path, address: Path) -> None:
    """Print this process's id once it listens. Return when told to end, or when irace is gone."""
    irace, workers = os.getppid(), _Workers(folder)
    for ending in _ENDINGS:
        if ending == signal.SIGTERM or signal.getsignal(ending) != signal.SIG_IGN:  # as by nohup
            signal.signal(ending, _leave)
    address.mkdir(mode=0o700)
    try:
        os.mkfifo(address / "calls")
        calls = os.open(address / "calls", os.O_RDWR)  # as a writer too, it never reads an end
        print(os.getpid(), flush=True)
        for caller in _callers(calls, irace):
            threading.Thread(target=workers.answer, args=(address / caller,), daemon=True).start()
    finally:
        for ending in _ENDINGS:
            signal.signal(ending, signal.SIG_IGN)
        workers.close()
        _dismiss_callers(address)


class _Workers:
    """As many as there are calls at one time. The first call starts the first."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._opened: tuple[Job, LocalExecutor] | None = None

    def answer(self, caller: Path) -> None:
        """The caller's FIFO is opened first, so that it reads an end if this process dies."""
        with (
            contextlib.suppress(OSError, CancelledError),  # the caller is gone, or irace is
            os.fdopen(os.open(caller.with_suffix(".answer"), os.O_WRONLY), "wb") as pipe,
        ):
            words = os.fsdecode(caller.with_suffix(".call").read_bytes()).splitlines()
            pipe.write(f"{self._cost(words)}\n".encode(errors="replace"))

    def close(self) -> None:
        if self._opened:
            self._opened[1].close()

    def _cost(self, words: list[str]) -> str:
        try:
            job, executor = self._open()
            outcome = executor.run(job.trial(read_call(words)))
            return str(cost_of(outcome, job.penalty, words, self._folder))
        except InputError as error:
            return f"error\n{error}"
        except CancelledError:
            raise
        except Exception:
            return f"error\n{traceback.format_exc()}"

    def _open(self) -> tuple[Job, LocalExecutor]:
        with self._lock:
            if self._opened is None:
                job = read_job(self._folder)
                self._opened = job, LocalExecutor(job.runner, job.time_limit, slots=0)
            return self._opened


def _callers(calls: int, irace: int) -> Iterator[str]:
    """Each line is written at once, so a read that takes all there is ends with a whole one."""
    while os.getppid() == irace:
        if select.select([calls], [], [], _LOOK_FOR_IRACE)[0]:
            yield from os.read(calls, 1 << 20).decode().split()


def _dismiss_callers(address: Path) -> None:
    """Remove the address. A caller that waits to open its FIFO gets through, and reads an end."""
    with contextlib.suppress(OSError):
        (address / "calls").unlink()
    for fifo in address.glob("*.answer"):
        with contextlib.suppress(OSError):
            held = os.open(fifo, os.O_RDWR)
            fifo.unlink()
            os.close(held)
    shutil.rmtree(address, ignore_errors=True)


def _leave(number: int, _: object) -> None:
    sys.exit(128 + number)
