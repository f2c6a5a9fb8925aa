"""The settings in an irace scenario file."""

import math
import os
import re
from dataclasses import dataclass
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_text
from aosconf.space.formats.irace.domains import DIGITS
from aosconf.space.formats.irace.evaluation import Kind, Vector
from aosconf.space.formats.irace.statements import Variables

SCENARIO_FILE, PARAMETER_FILE = "scenario.txt", "parameters.txt"
_NEW, _OLD = "4.4", "3.5"  # the versions of irace, for a file that asks
_LONGEST_PATH, _TOO_LONG_A_NAME = 2000, re.compile(rb"[^/]{256}")


@dataclass(frozen=True)
class Settings:
    """A setting whose value only R could work out is an error once it is asked for."""

    path: Path
    variables: Variables

    @classmethod
    def read(cls, path: Path, version: str = _NEW) -> "Settings":
        variables = Variables(version)
        variables.read(path)
        return cls(path, variables)

    @property
    def names(self) -> list[str]:
        """irace leaves those that begin with a dot to the user."""
        return [name for name in self.variables.places if not name.startswith(".")]

    def error(self, name: str, message: str) -> InputError:
        return InputError(f"{self.variables.places.get(name, self.path)}: {name}: {message}")

    def is_set(self, name: str) -> bool:
        """irace takes NULL, NA and "" for no value."""
        return name in self.variables.unknown or any(self.texts(name))

    def is_on(self, name: str) -> bool:
        """Whether it is set, and neither 0 nor FALSE."""
        is_known = name not in self.variables.unknown
        return self.is_set(name) and not (is_known and self.texts(name) in (["0"], ["FALSE"]))

    def texts(self, name: str) -> list[str]:
        if name in self.variables.unknown:
            raise self.error(name, self.variables.unknown[name])
        value = self.variables.values.get(name, Vector.of())
        return list(value.to(Kind.TEXT).data[~value.missing])

    def text(self, name: str, default: str = "") -> str:
        if len(texts := self.texts(name)) > 1:
            raise self.error(name, "must be one value.")
        return texts[0] if texts else default

    def number(self, name: str, high: float = 2**31 - 1) -> float:
        """A setting that is not given is 0, and so is FALSE."""
        if not (text := self.text(name)):
            return 0
        number = float(self.variables.values[name].to(Kind.NUMBER).data[0])
        if math.isnan(number) or not 0 <= number <= high:
            raise self.error(name, f"must be a number from 0 to {high:,}, not {text!r}.")
        return int(number) if number.is_integer() else number

    def whole(self, name: str, high: int = 2**31 - 1) -> int:
        if not isinstance(number := self.number(name, high), int):
            raise self.error(name, f"must be a whole number, not {number}.")
        return number

    def file(self, name: str, default: str = "") -> Path | None:
        """A path, which is relative to the scenario file's folder."""
        text = (self.text(name) or default).replace("\\", "/")
        if len(os.fsencode(text)) > _LONGEST_PATH or _TOO_LONG_A_NAME.search(os.fsencode(text)):
            raise self.error(name, "is too long to name a file.")
        return self.path.parent / os.path.expanduser(text) if text else None  # noqa: PTH111

    @property
    def digits(self) -> int | None:
        return self.whole("digits", DIGITS) if self.is_set("digits") else None

    @property
    def parameter_file(self) -> Path:
        return self.file("parameterFile") or self.path.with_name(PARAMETER_FILE)

    @property
    def runner(self) -> Path:
        return self.file("targetRunner") or self.path.with_name("target-runner")


def bound_of(runner: Path) -> float:
    """The `boundMax` in a scenario.txt beside a runner, if that is its runner. Or else 0."""
    for settings in _settings_in(runner.parent)[:1]:
        if settings.is_on("boundMax") and settings.runner.resolve() == runner.resolve():
            return settings.number("boundMax")
    return 0


def settings_naming(parameters: Path) -> Settings | None:
    """Those of a scenario.txt beside a parameter file, if they are for that file."""
    for settings in _settings_in(parameters.parent):
        if _parameter_file(settings).name == parameters.name:
            return settings
    return None


def parameter_file_in(folder: Path) -> Path:
    """The file that irace would read if it were started in a folder."""
    return next(map(_parameter_file, _settings_in(folder)), folder / PARAMETER_FILE)


def _settings_in(folder: Path) -> list[Settings]:
    """A file that is not R is taken for none of irace's, unless it has forbidden expressions."""
    if not (path := folder / SCENARIO_FILE).is_file():
        return []
    try:
        return [Settings.read(path, version) for version in (_NEW, _OLD)]
    except InputError:
        if re.search(r"^\s*forbiddenFile", read_text(path, MEGABYTE), re.MULTILINE):
            raise
        return []


def _parameter_file(settings: Settings) -> Path:
    is_known = "parameterFile" not in settings.variables.unknown
    return settings.parameter_file if is_known else settings.path.with_name(PARAMETER_FILE)
