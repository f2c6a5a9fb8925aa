"""A program with declared knobs: how it is started, and watched so that it cannot hang a run."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psutil

from aosconf.algorithms.declared.declaration import Declaration, RunContext
from aosconf.algorithms.declared.lines import Dialogue
from aosconf.algorithms.declared.objectives import Objectives
from aosconf.algorithms.target import Target
from aosconf.control.state import Feature
from aosconf.core.commandline import check_batch_arguments
from aosconf.core.domains import Domain
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.processes import ProcessTree

PATIENCE = 10.0
_LOOKS = 10  # at least, at a silent program within its patience
_IDLE_SHARE = 0.03  # of a core; a virtual machine's own threads take some while it waits
_LAST_WORDS_SECONDS = 5.0  # for reading what a program wrote before it ended
_SHOWN_LOG = 1500  # bytes
_VARIABLES = ("CONFIG", "EVALUATIONS", "SECONDS", "STOP_AT", "TRACE")


@dataclass(frozen=True, eq=False, kw_only=True)
class Program(Declaration):
    """It is called as `COMMAND CONFIG_ID INSTANCE_ID SEED INSTANCE`, and writes lines."""

    name: str
    command: tuple[str, ...]
    folder: Path
    domains: dict[str, Domain]
    features: tuple[Feature, ...] = ()
    maximize: bool
    precision: float
    patience: float  # the seconds for which it may neither write nor compute
    configuration: Callable[[Target, Config], str]  # as the C header reads it
    # These differ from run to run.
    optimum: float | None = None
    dimension: float | None = None
    objectives: Objectives | None = None
    instance: tuple[str, ...] = ()
    ids: tuple[int, int] = (1, 1)
    shows_log: bool = True  # on standard error; otherwise only a failure shows its end

    @property
    def __name__(self) -> str:
        return self.name

    def arguments(self, seed: int) -> list[str]:
        return [*self.command, *map(str, (*self.ids, seed)), *self.instance]

    def perform(self, context: RunContext) -> tuple[float | None, list[Any]]:
        with (
            tempfile.TemporaryDirectory(prefix="aosconf-", ignore_cleanup_errors=True) as scratch,
            Path(scratch, "log").open("a+b", buffering=0) as log,
        ):
            configuration = Path(scratch, "config")
            configuration.write_text(self.configuration(context.target, context.config), "utf-8")
            dialogue = Dialogue(context, _show if self.shows_log else log.write)
            tree = self._start(context, configuration, None if self.shows_log else log)
            try:
                monitor = context.record.monitor
                has_ended = self._attend(tree, dialogue, monitor.began + monitor.cap)
                return dialogue.conclude() if has_ended else None, []
            except InputError as error:
                raise InputError(f"{self.name} {error}{_end_of(log)}") from None
            finally:
                tree.kill()

    def _start(self, context: RunContext, config: Path, log: IO[bytes] | None) -> ProcessTree:
        check_batch_arguments(words := self.arguments(context.run.seed))
        try:
            return ProcessTree(
                words,
                cwd=self.folder,
                env=self._environment(context, config),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
            )
        except OSError as error:
            raise InputError(
                f"{self.name} cannot be started: {error.strerror}. A script needs a #! line."
            ) from None

    def _environment(self, context: RunContext, config: Path) -> dict[str, str]:
        """What the C header needs in order to run the controllers inside the program."""
        goal, monitor = context.goal, context.record.monitor
        values = (
            config,
            monitor.budget.evaluations_for(goal.dimension),
            monitor.budget.seconds,
            None if goal.optimum is None else self.sign * (goal.optimum + goal.precision),
            int(monitor.is_traced),
        )
        ours = {f"AOSCONF_{name}": value for name, value in zip(_VARIABLES, values, strict=True)}
        return {name: str(v) for name, v in (dict(os.environ) | ours).items() if v is not None}

    def _attend(self, tree: ProcessTree, dialogue: Dialogue, capped_at: float) -> bool:
        """False if it was still running at that time, and has been stopped.

        A thread does the talking, since not every system can give up a read from a pipe.
        """
        talk: Future[None] = Future()
        threading.Thread(target=_talk, args=(tree.root, dialogue, talk), daemon=True).start()
        pause, lines, idle_seconds = min(self.patience / _LOOKS, 1), 0, 0.0
        activity = _Activity(tree.root.pid)
        while not wait([talk], min(pause, max(capped_at - time.perf_counter(), 0))).done:
            if time.perf_counter() >= capped_at:
                tree.kill()
                wait([talk], _LAST_WORDS_SECONDS)
                return False
            if tree.root.poll() is not None:  # what it started may hold its output open
                tree.kill()
                if not wait([talk], _LAST_WORDS_SECONDS).done:
                    raise InputError("has ended, but a process that it started keeps its output.")
            elif dialogue.lines != lines or activity.is_busy(pause):
                lines, idle_seconds = dialogue.lines, 0.0
            elif (idle_seconds := idle_seconds + pause) >= self.patience:
                raise InputError(
                    f"has neither written nor computed for {self.patience:g} s, "
                    f"{dialogue.position}. It seems to wait for a reply. End each line with a "
                    "newline, flush standard output after `aosconf propose`, and read a reply to "
                    "no other line. If it waits for something else, raise target.patience."
                )
        talk.result()
        if status := tree.root.returncode:
            how = f"died of signal {-status}" if status < 0 else f"exited with status {status}"
            raise InputError(f"{how}, {dialogue.position}.")
        return True


def _talk(process: "subprocess.Popen[bytes]", dialogue: Dialogue, talk: Future[None]) -> None:
    assert process.stdin and process.stdout
    try:
        last = dialogue.hold(process.stdout, process.stdin)
        if process.wait() == 0:  # a program that dies may leave half a line
            dialogue.answer(last)
        talk.set_result(None)
    except BaseException as error:
        process.kill()  # before it can complain of its closed pipes
        talk.set_exception(error)
    finally:
        for pipe in (process.stdout, process.stdin):
            with suppress(OSError):  # a reply was not read
                pipe.close()


class _Activity:
    """Tells whether a process or any of its descendants is computing."""

    def __init__(self, pid: int) -> None:
        self._pid, self._seconds = pid, 0.0

    def is_busy(self, interval: float) -> bool:
        """Since the last call, which was `interval` seconds ago or more."""
        try:
            root = psutil.Process(self._pid)
            family = [root, *root.children(recursive=True)]
            seconds = sum(sum(process.cpu_times()[:4]) for process in family)
            states = {process.status() for process in family}
        except psutil.Error:  # one has just ended, or cannot be watched
            return True
        before, self._seconds = self._seconds, seconds
        # Only Linux tells a process that waits for a core or a disk from one that waits for input.
        is_queued = psutil.LINUX and states & {psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP}
        return bool(is_queued) or abs(seconds - before) > _IDLE_SHARE * interval


def _show(line: bytes) -> None:
    print(line.decode(errors="replace"), end="", file=sys.stderr)


def _end_of(log: IO[bytes]) -> str:
    log.seek(max(0, log.seek(0, os.SEEK_END) - _SHOWN_LOG))
    text = log.read(_SHOWN_LOG).decode(errors="replace").strip()
    return f"\nThe end of its other output:\n{text}" if text else ""
