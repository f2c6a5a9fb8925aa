"""Lines of fields, which know their file and number, so that every message can name them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_lines
from aosconf.problems.numbers import finite_number, whole_number

LARGEST_FILE = 256 * MEGABYTE
LARGEST_REAL = 1e15


class Record(NamedTuple):
    path: Path
    line: int
    fields: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {message}")

    def expect(self, form: str, fewest: int, most: float) -> None:
        if not fewest <= len(self.fields) <= most:
            raise self.error(
                f"expected `{form}`, separated by white space, not `{' '.join(self.fields)[:60]}`."
            )

    def whole(self, index: int, what: str, most: int) -> int:
        field = self.fields[index]
        if (number := whole_number(field)) is not None and 0 <= number <= most:
            return number
        raise self.error(f"{what} must be a whole number from 0 to {most:,}, not {field[:40]!r}.")

    def real(self, index: int, what: str, least: float = -LARGEST_REAL) -> float:
        field = self.fields[index]
        if (number := finite_number(field)) is None:
            raise self.error(f"{what} must be a number such as 12.5, not {field[:40]!r}.")
        if not least <= number <= LARGEST_REAL:
            raise self.error(f"{what} must be from {least:g} to {LARGEST_REAL:g}, not {number:g}.")
        return number


def read_records(path: Path) -> Iterator[Record]:
    """The lines that hold something. White space separates fields, and `#` starts a comment."""
    for line, text in read_lines(path, LARGEST_FILE, any_code_page=True):
        if fields := text.partition("#")[0].split():
            yield Record(path, line, fields)
