"""The lines of an irace parameter file, split into their fields."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aosconf.core.errors import InputError, unknown
from aosconf.core.textfile import MEGABYTE, read_lines
from aosconf.space.formats.irace.domains import DIGITS, read_values
from aosconf.space.formats.irace.expressions import TRUE, Expression
from aosconf.space.formats.irace.parser import UnreadableError, parse, parse_statements
from aosconf.space.formats.irace.ranges import Range

MOST_PARAMETERS = 1000
MOST_FORBIDDEN = 1000

_ROW = re.compile(
    r'(?P<name>[\w.]+)\s+"(?P<switch>[^"]*)"\s+(?P<kind>[\w,]+)\s*'
    r"\((?P<values>[^|]*)\)\s*(?:\|(?P<condition>.*))?"
)
_SECTIONS = ("[forbidden]", "[global]")

Tests = list[tuple[str, Expression]]  # each after its place


@dataclass(frozen=True)
class Row:
    place: str
    switch: str
    kind: str
    values: list[Any] | Range
    condition: Expression


@dataclass
class ParameterFile:
    rows: dict[str, Row] = field(default_factory=dict)
    forbidden: Tests = field(default_factory=list)
    digits: int | None = None


@contextlib.contextmanager
def at(place: str) -> Iterator[None]:
    """Say where the bad input is."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_table(path: Path) -> ParameterFile:
    table, section, forbidden = ParameterFile(), None, []
    for number, line in code_lines(path):
        place = f"{path}, line {number}"
        if line.startswith("["):
            if line not in _SECTIONS:
                raise unknown("section", line, _SECTIONS, place)
            section = line
        elif section == "[forbidden]":
            forbidden.append((number, line))
        elif section is None:
            _add_row(table.rows, place, line)
        elif (found := re.fullmatch(r"digits\s*=\s*0*(\d\d?)", line)) and int(found[1]) <= DIGITS:
            table.digits = int(found[1])
        else:
            raise InputError(f"{place}: only `digits = N`, up to {DIGITS}, may follow [global].")
    if not table.rows:
        raise InputError(f"{path}: it has no parameters.")
    table.forbidden = _tests(path, forbidden)
    return table


def starts_with_a_row(path: Path) -> bool:
    return bool(_ROW.match(next((line for _, line in code_lines(path)), "")))


def read_forbidden(path: Path) -> Tests:
    """The expressions in the `forbiddenFile` of irace 3."""
    return _tests(path, list(code_lines(path)))


def code_lines(path: Path, limit: int = MEGABYTE) -> Iterator[tuple[int, str]]:
    """Each line that is more than a comment, after its number. As in irace, quotes hide no `#`."""
    for number, line in read_lines(path, limit):
        if code := line.partition("#")[0].strip():
            yield number, code


def _add_row(rows: dict[str, Row], place: str, line: str) -> None:
    if not (found := _ROW.fullmatch(line)):
        raise InputError(
            f'{place}: write a parameter like `rate "--rate " r (0, 1) | mode == "fast"`, '
            "with a name of letters, digits, dots and underscores. A comment starts with #."
        )
    name, switch, kind, values, condition = found.groups()
    place = f"{place}: {name}"
    with at(place):
        if name in rows:
            raise InputError("it is declared twice. Keep one.")
        if len(rows) == MOST_PARAMETERS:
            raise InputError(f"the limit is {MOST_PARAMETERS:,} parameters.")
        test = TRUE if condition is None else parse(condition)
        rows[name] = Row(place, switch, kind, read_values(kind, values), test)


def _tests(path: Path, lines: list[tuple[int, str]]) -> Tests:
    """An expression that is not complete goes on in the next line, as in R."""
    try:
        statements = parse_statements("\n".join(line for _, line in lines))
    except UnreadableError as error:
        raise InputError(f"{path}, line {lines[error.line - 1][0]}: {error}") from None
    if len(statements) > MOST_FORBIDDEN:
        raise InputError(f"{path}: the limit is {MOST_FORBIDDEN:,} forbidden expressions.")
    return [(f"{path}, line {lines[line - 1][0]}", test) for line, test in statements]
