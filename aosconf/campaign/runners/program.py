"""Runs a program as irace calls its runner: `configID instanceID seed instance switches...`."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from aosconf.campaign.runners.own import argument
from aosconf.campaign.runners.trial import Outcome, Trial, failure


@dataclass(frozen=True)
class ProgramRunner:
    command: tuple[Path | str, ...]  # a word that names a file beside the scenario is a Path
    folder: Path  # in which it runs
    companions: tuple[Path, ...] = ()
    switches: Mapping[str, str] = field(default_factory=dict)  # by parameter, in order

    @property
    def files(self) -> tuple[Path, ...]:
        return (*(word for word in self.command if isinstance(word, Path)), *self.companions)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(
            self,
            command=tuple(to(word) if isinstance(word, Path) else word for word in self.command),
            folder=to(self.folder),
            companions=tuple(map(to, self.companions)),
        )

    def prepare(self, trial: Trial) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def run(self, trial: Trial) -> Outcome:
        done = subprocess.run(
            self.arguments(trial), cwd=self.folder, capture_output=True, errors="replace"
        )
        if done.returncode:
            said = done.stdout + done.stderr
            return failure("error", f"{said}\nThe program exited with status {done.returncode}.")
        try:
            cost, *seconds = map(float, done.stdout.split())  # irace allows a time after the cost
            if len(seconds) <= 1:
                return Outcome(cost)
        except ValueError:
            pass
        return failure("invalid", f"the program printed {done.stdout[-300:]!r}, not one number.")

    def arguments(self, trial: Trial) -> list[str]:
        words = [str(word) for word in self.command]
        if words[0].endswith(".py"):
            words.insert(0, sys.executable)
        words += map(str, (trial.config_id, trial.instance_id, trial.seed))
        words.append(argument(trial.instance))
        for name in dict.fromkeys([*self.switches, *trial.config]):
            if name in trial.config:
                words += self._words(name, trial.config[name])
        return words

    def _words(self, name: str, value: Any) -> list[str]:
        """irace joins a switch to its value, and a shell splits them. No shell runs here."""
        text = np.format_float_positional(value, trim="-") if isinstance(value, float) else value
        if name not in self.switches:
            return [f"--{name}", str(text)]
        return shlex.split(f"{self.switches[name]}{text}")
