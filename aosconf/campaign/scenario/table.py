"""A table of a scenario file, whose complaints name the file and the key."""

import math
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from aosconf.core.errors import InputError, unknown
from aosconf.core.textfile import MOST_NESTING, check_sizes
from aosconf.core.usercode import Code
from aosconf.problems.instances import find_file

# tomllib takes time and memory that grow with the square of the number of a key's parts.
_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_PART}\.){{{MOST_NESTING}}}", re.MULTILINE)


@dataclass(frozen=True)
class Table:
    values: dict[str, Any]
    path: Path
    prefix: str = ""
    top_keys: tuple[str, ...] = ()  # those of the whole file

    @classmethod
    def parse(cls, text: str, path: Path, keys: tuple[str, ...]) -> "Table":
        if key := _DEEP_KEY.search(text):
            line = text.count("\n", 0, key.start()) + 1
            raise InputError(f"{path}, line {line}: a key may have at most {MOST_NESTING} parts.")
        try:
            values = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            place = re.search(r" \(at line (\d+), column \d+\)", str(error))
            where = f"{path}, line {place[1]}" if place else path
            cause = str(error).replace(place[0], "") if place else error
            raise InputError(
                f'{where}: not valid TOML: {cause}. Write key = "text", with straight quotes '
                'and / in paths. Quote a name like "F.control", and begin a comment with #.'
            ) from None
        except (RecursionError, ValueError):
            raise InputError(f"{path}: nested too deeply, or a number too long.") from None
        check_sizes(values, path)
        return cls(values, path, top_keys=keys)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    @property
    def folder(self) -> Path:
        return self.path.absolute().parent

    def allow(self, keys: Iterable[str]) -> None:
        allowed = list(keys)
        for key in self.values:
            if key not in allowed:
                if key in self.top_keys:
                    raise self.error(key, "belongs to no table. Move it above the first [table].")
                where = f"{self.path}: {self.prefix[:-1]}" if self.prefix else str(self.path)
                raise unknown("key", key, allowed, where)

    def error(self, key: str, message: str) -> InputError:
        return InputError(f"{self.path}: {self.prefix}{key}: {message}")

    @contextmanager
    def about(self, key: str) -> Iterator[None]:
        """Name the file and the key in any InputError raised within."""
        try:
            yield
        except InputError as error:
            raise self.error(key, str(error)) from None

    def text(self, key: str, default: str | None = None) -> str:
        value: str = self._get(key, default, str, "text in quotes")
        if "\0" in value:
            raise self.error(key, "holds a null character.")
        return value

    def choice(self, key: str, choices: Iterable[str], default: str) -> str:
        if (value := self.text(key, default)) not in choices:
            raise unknown(key, value, choices, str(self.path))
        return value

    def texts(self, key: str) -> list[str]:
        """A list of texts, for which one text may stand."""
        value = self._get(key, [], str | list, "a list of texts in quotes")
        items = [value] if isinstance(value, str) else value
        return [Table({key: item}, self.path, self.prefix).text(key) for item in items]

    def code(self, key: str) -> Code:
        """A user's function: "file.py:name", "package.module:name", or from Python the object."""
        given = self.values[key] if callable(self.values.get(key)) else self.text(key)
        with self.about(key):
            return Code.of(given, lambda name: find_file(name, self.folder))

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self._get(key, default, bool, "true or false"))

    def integer(self, key: str, default: int, low: int, high: int) -> int:
        value = self.number(key, default, low, high)
        if value != int(value):
            raise self.error(key, f"must be a whole number, not {value}.")
        return int(value)

    def number(self, key: str, default: float, low: float, high: float = math.inf) -> float:
        value: float = self._get(key, default, int | float, "a number without quotes")
        if isinstance(value, bool) or not low <= value <= high:
            raise self.error(key, f"must be from {low:,} to {high:,}, not {value}.")
        return value

    def table(self, key: str) -> "Table":
        values = self._get(key, {}, dict, f"a table, under a line [{self.prefix}{key}]")
        return replace(self, values=values, prefix=f"{self.prefix}{key}.")

    def parameters(self, key: str) -> dict[str, Any]:
        """A table of parameter values. TOML nests a dotted name without quotes; undo that."""
        table, flat = self.table(key), dict[str, Any]()
        for name, value in table.values.items():
            found = {name: value}
            if isinstance(value, dict):
                found = {f"{name}.{k}": v for k, v in table.parameters(name).items()}
            elif not isinstance(value, str | int | float):
                raise table.error(name, "must be one number, or text in quotes.")
            if twice := flat.keys() & found.keys():
                raise table.error(min(twice), "is given twice. Keep one.")
            flat |= found
        return flat

    def _get(self, key: str, default: Any, kind: Any, described: str) -> Any:
        value = self.values.get(key, default)
        if value is None:
            raise self.error(key, "is missing. `aosconf init` writes a scenario to start from.")
        if not isinstance(value, kind):
            raise self.error(key, f"must be {described}, not {value!r:.80}.")
        return value
