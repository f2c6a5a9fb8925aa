"""Runs a program as irace calls its runner: `configID instanceID seed instance switches...`."""

import errno
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from aosconf.campaign.runners.own import instance_words
from aosconf.campaign.runners.trial import (
    CAPPED,
    OK,
    TIMEOUT,
    Demands,
    Outcome,
    Runner,
    Trial,
    failure,
)
from aosconf.core.commandline import check_batch_arguments, command_line, shell, split_words
from aosconf.core.filenames import path_from
from aosconf.core.processes import ProcessTree

USUAL_ARGUMENTS = "{configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"
PLACEHOLDER = re.compile(r"\{(\w+)\}")
_LEAST_TIME = 0.01  # that a run counts for, as in irace; runs of no time would use up no budget
_LAST_BYTES = 4000  # of a failed run's output

Started = TypeVar("Started")


@dataclass(frozen=True)
class ProgramRunner(Runner):
    is_program = True

    command: tuple[Path | str, ...]  # a word that names a file beside the scenario is a Path
    folder: Path  # in which it runs
    companions: tuple[Path, ...] = ()
    switches: Mapping[str, str] = field(default_factory=dict)  # by parameter, in order
    parameter_file: Path | None = None  # that the scenario names for its switches
    template: str = USUAL_ARGUMENTS
    bound: float | None = None  # 0 is none; None leaves it to a scenario.txt beside the program
    bound_penalty: float = 1  # a cost that reaches the bound counts as this many bounds
    bound_digits: int | None = None  # the decimal places to which a cap is rounded up
    retries: int = 0
    counts_printed_time: bool = False  # in place of the clock's; it may be in any unit

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*(word for word in self.command if isinstance(word, Path)), *self.companions)

    @property
    def facts(self) -> dict[str, Any]:
        usual = {each.name: each.default for each in fields(self)}
        names = "template", "bound", "bound_penalty", "bound_digits"
        stated = {name: getattr(self, name) for name in names}
        return {f"the target's {name}": v for name, v in stated.items() if v != usual[name]}

    @property
    def installed_files(self) -> tuple[Path, ...]:
        return installed_program(self.command)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(
            super().moved(to),
            command=tuple(to(word) if isinstance(word, Path) else word for word in self.command),
            folder=to(self.folder),
            companions=tuple(map(to, self.companions)),
        )

    def meeting(self, demands: Demands) -> Self:
        """With its switches, and with the bound that irace would give it."""
        from aosconf.campaign.runners import irace_files  # which no worker needs

        programs = [word for word in self.command if isinstance(word, Path)]
        is_open = self.bound is None and self.template == USUAL_ARGUMENTS
        return replace(
            self,
            bound=irace_files.bound_beside(programs, demands.target) if is_open else self.bound,
            switches=irace_files.switches(programs, self.parameter_file, demands),
            counts_printed_time=demands.is_timed,
        )

    def prepare(self, trial: Trial) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def run(self, trial: Trial) -> Outcome:
        words, run = self.arguments(trial), self._clocked if self.deadline(trial) else self._read
        for _ in range(1 + self.retries):
            if (outcome := run(trial, words)).status in (OK, CAPPED, TIMEOUT):
                break
        return outcome

    def limit_of(self, trial: Trial) -> float:
        if trial.bound and self.cutoff and self.bound_digits is not None:
            scale: int = 10**self.bound_digits
            return min(math.ceil(round(trial.bound * scale, 6)) / scale, self.cutoff)
        return super().limit_of(trial)

    def call(self, trial: Trial) -> str:
        return command_line(self.arguments(trial))

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str:
        call, place = self.call(trial), path_from(Path(), self.folder)
        return call if place == "." else f"(cd {command_line([place])} && {call})"

    def arguments(self, trial: Trial) -> list[str]:
        names = [n for n in dict.fromkeys([*self.switches, *trial.config]) if n in trial.config]
        values = {
            "configurationID": [str(trial.config_id)],
            "instanceID": [str(trial.instance_id)],
            "seed": [str(trial.seed)],
            "instance": instance_words(trial.instance),
            "bound": [_text(self.limit_of(trial) if trial.bound else self.bound)]
            if self.bound
            else [],
            "targetRunnerArgs": [w for n in names for w in self._words(n, trial.config[n])],
        }
        return executable(self.command) + _filled(self.template, values)

    def _words(self, name: str, value: Any) -> list[str]:
        """irace joins a switch to its value, and a shell splits them. No shell runs here."""
        if name not in self.switches:
            return [f"--{name}", _text(value)]
        return split_words(self.switches[name] + _text(value))

    def _call(self, start: Callable[..., Started], words: list[str], **options: Any) -> Started:
        check_batch_arguments(words)
        try:
            return start(words, cwd=self.folder, **options)
        except OSError as error:
            if error.errno != errno.ENOEXEC:
                raise
        return self._call(start, [shell(words[0]), *words], **options)

    def _clocked(self, trial: Trial, words: list[str]) -> Outcome:
        """The time from its start to its end. At the limit, it is killed with all it started."""
        with tempfile.TemporaryFile() as log:
            began = time.perf_counter()
            with self._call(ProcessTree, words, stdout=log, stderr=log) as tree:
                killer = threading.Timer(self.limit_of(trial), tree.kill)
                killer.start()
                status, seconds = tree.root.wait(), time.perf_counter() - began
                killer.cancel()
                killer.join()
            if status and seconds < self.limit_of(trial):
                log.seek(max(log.seek(0, os.SEEK_END) - _LAST_BYTES, 0))
                return _exited(status, log.read().decode(errors="replace"))
        return self.timed(trial, seconds)

    def _read(self, trial: Trial, words: list[str]) -> Outcome:
        """The cost that it prints."""
        done = self._call(subprocess.run, words, capture_output=True, errors="replace")
        if done.returncode:
            return _exited(done.returncode, done.stdout + done.stderr)
        printed = done.stdout if done.stdout.strip() else done.stderr  # irace reads both
        try:
            numbers = [float(word) for word in printed.split()]
            cost, spent = (*numbers, math.nan) if len(numbers) == 1 else numbers
        except ValueError:
            return failure(
                "invalid",
                f"the program printed {printed[-300:]!r}, not one number. It may print the cost "
                "and then a time; send all else to standard error.",
            )
        warning = ""
        if "\n" in printed.strip():
            warning = (
                f"the program printed two lines. As in irace, the first ({cost:.10g}) is taken for "
                f"the cost and the second ({spent:.10g}) for a time. If the first only shows "
                "progress, send it to standard error."
            )
        outcome = Outcome(cost)
        if self.cutoff and cost < math.inf:  # with which it rejects a configuration, as in irace
            outcome = self.timed(trial, cost)
        elif self.bound and self.bound_penalty != 1 and self.bound <= cost < math.inf:
            outcome = Outcome(self.bound * self.bound_penalty)
        is_timed = self.counts_printed_time and 0 <= spent < math.inf
        return replace(outcome, seconds=max(spent, _LEAST_TIME) if is_timed else 0, warning=warning)


def _exited(status: int, said: str) -> Outcome:
    return failure("error", f"{said}\nThe program exited with status {status}.")


def executable(command: Iterable[Path | str]) -> list[str]:
    """A Python file runs with our own interpreter."""
    words = [str(word) for word in command]
    return [sys.executable] * words[0].endswith(".py") + words


def installed_program(command: Sequence[Path | str]) -> tuple[Path, ...]:
    """The file that a command starts, if it names that by a full path or through the PATH."""
    found = isinstance(command[0], str) and shutil.which(command[0])
    return (Path(found),) if found and os.access(found, os.R_OK) else ()


def _text(value: Any) -> str:
    return np.format_float_positional(value, trim="-") if isinstance(value, float) else str(value)


def _filled(template: str, values: Mapping[str, list[str]]) -> list[str]:
    """The words of a template, split as a shell would split them.

    Each word of a value stands in as a number until then, so that none is split again.
    """
    words: list[str] = []

    def stand_ins(found: re.Match[str]) -> str:
        first = len(words)
        words.extend(values[found[1]])
        return " ".join(f"\0{index}\0" for index in range(first, len(words)))

    split = split_words(PLACEHOLDER.sub(stand_ins, template))
    return [re.sub("\0([0-9]+)\0", lambda found: words[int(found[1])], word) for word in split]
