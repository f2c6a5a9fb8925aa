"""The lines of an irace parameter file, split into their fields."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from aosconf.core.errors import InputError, unknown
from aosconf.core.textfile import MEGABYTE, read_lines
from aosconf.space.formats.irace.expressions import TRUE, Expression, parse

MOST_PARAMETERS = 1000
MOST_FORBIDDEN = 1000

_ROW = re.compile(
    r'(?P<name>[\w.]+)\s+"(?P<switch>[^"]*)"\s+(?P<kind>[\w,]+)\s*'
    r"\((?P<values>[^|]*)\)\s*(?:\|(?P<condition>.*))?"
)
_SECTIONS = ("[forbidden]", "[global]")


@dataclass(frozen=True)
class Row:
    place: str
    switch: str
    kind: str
    values: str
    condition: Expression


@contextlib.contextmanager
def at(place: str) -> Iterator[None]:
    """Say where the bad input is."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_table(path: Path) -> tuple[dict[str, Row], dict[str, Expression]]:
    """The rows by name, and the forbidden expressions by their place."""
    rows: dict[str, Row] = {}
    forbidden: list[tuple[str, str]] = []
    section = None
    for place, line in _lines(path):
        if line.startswith("["):
            if line not in _SECTIONS:
                raise unknown("section", line, _SECTIONS, place)
            section = line
        elif section == "[forbidden]":
            forbidden.append((place, line))
        elif section is None:
            _add_row(rows, place, line)
        elif not re.fullmatch(r"digits\s*=\s*\d+", line):
            raise InputError(f"{place}: only `digits = N` may follow [global].")
    if not rows:
        raise InputError(f"{path}: it has no parameters.")
    return rows, _expressions(forbidden or list(_forbidden_in_irace_3(path)))


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    """Each line that is more than a comment, after its place. As in irace, quotes hide no `#`."""
    for number, line in read_lines(path, MEGABYTE):
        if code := line.partition("#")[0].strip():
            yield f"{path}, line {number}", code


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
        rows[name] = Row(
            place, switch, kind, values, TRUE if condition is None else parse(condition)
        )


def _expressions(lines: list[tuple[str, str]]) -> dict[str, Expression]:
    expressions: dict[str, Expression] = {}
    for place, line in lines:
        with at(place):
            if len(expressions) == MOST_FORBIDDEN:
                raise InputError(f"the limit is {MOST_FORBIDDEN:,} forbidden expressions.")
            expressions[place] = parse(line)
    return expressions


def _forbidden_in_irace_3(path: Path) -> Iterator[tuple[str, str]]:
    """The lines of the `forbiddenFile` that a scenario.txt beside `path` pairs it with."""
    scenario = path.with_name("scenario.txt")
    files = {"parameterFile": "parameters.txt"}
    for place, line in _lines(scenario) if scenario.is_file() else ():
        if setting := re.fullmatch(r"(parameterFile|forbiddenFile)\s*(?:=|<-)\s*(.*)", line):
            if name := re.fullmatch(r"""(["'])([^"']*)\1;?""", setting[2]):
                files[setting[1]] = name[2]
            elif setting[1] == "forbiddenFile":
                raise InputError(f"{place}: R is not run here. Write a file's name in quotes.")
    if files.get("forbiddenFile") and Path(files["parameterFile"]).name == path.name:
        yield from _lines(path.parent / files["forbiddenFile"])
