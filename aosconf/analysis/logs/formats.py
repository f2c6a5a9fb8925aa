"""What COCO's and IOHprofiler's logs share: .info files that list runs, and .dat files of rows."""

import logging
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from aosconf.analysis.formatting import count
from aosconf.analysis.targets import TARGETS, first_hits
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.textfile import numbered_lines

Settings = dict[str, str]
# A row of a campaign's test runs, with its algorithm's `settings` and a name for its `problem`.
Run = dict[str, Any]

MOST_EVALUATIONS = 10**15
_SETTING = re.compile(r"""\b(\w{1,40})\s*+=\s*+(?:'([^']*)'|"([^"]*)"|([^,\s]*))""")
_NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?(?:e[-+]?\d++)?|inf|nan)"
# IOHprofiler may add attributes of a run, after semicolons.
_RUN = re.compile(rf"(\d{{1,9}})(?::(\d{{1,15}})\|({_NUMBER})(?:;.*)?)?", re.ASCII | re.IGNORECASE)
# The keys of an .info file that say nothing of how the algorithm was set up.
_NOT_OF_THE_ALGORITHM = (
    *("suite", "funcId", "funcName", "DIM", "Precision", "maximization", "algId", "algorithm"),
    *("coco_version", "logger", "data_format"),
)

_log = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A run as an .info file lists it. One that was interrupted has no evaluations and no value."""

    settings: Settings  # the comment that follows them has the key ""
    where: str  # the place of the settings
    data_file: str
    instance: int
    evaluations: int | None = None
    value: float = math.nan
    rounding: float = 0  # a unit in the last digit of the value, as it is written

    @property
    def algorithm(self) -> str:
        return self.settings.get("algId", self.settings.get("algorithm", ""))

    @property
    def algorithm_settings(self) -> Settings:
        return {k: v for k, v in self.settings.items() if k not in _NOT_OF_THE_ALGORITHM}

    @property
    def problem(self) -> tuple[int, int]:
        """The function and the dimension."""
        numbers = [self.settings.get(key, "") for key in ("funcId", "DIM")]
        if not all(re.fullmatch(r"[1-9][0-9]{0,5}", number) for number in numbers):
            raise InputError(f"{self.where}: expected whole numbers for funcId and DIM.")
        return int(numbers[0]), int(numbers[1])


def parse_index(text: str, name: str) -> Iterator[Entry]:
    """An .info file: for each problem a line of settings, a comment, and a line of runs."""
    header, is_empty = None, True
    for number, line in numbered_lines(text):
        where = f"{name}, line {number}"
        if line.startswith("%"):
            if header:
                header[0].setdefault("", line[1:].strip())
            continue
        if "=" in line:
            header = {key: "".join(value) for key, *value in _SETTING.findall(line)}, where
            _check_suite(*header)
            continue
        data_file, *runs = (field.strip() for field in line.rstrip(",").split(","))
        if header is None or not data_file.endswith(".dat"):
            raise InputError(
                f"{where}: expected settings such as funcId = 1, DIM = 2, and then a line that "
                "starts with the name of a .dat file."
            )
        for run in runs:
            if not (match := _RUN.fullmatch(run)):
                raise InputError(f"{where}: expected instance:evaluations|error, not {run[:40]!r}.")
            instance, evaluations, value = match.groups()
            ending = (int(evaluations), float(value), _last_digit(value)) if evaluations else ()
            is_empty = False
            yield Entry(*header, data_file.replace("\\", "/"), int(instance), *ending)
    if is_empty:
        raise InputError(f"{name}: lists no run. Restore the file, or remove it.")


def parse_data(
    text: str, name: str, heading: str, columns: Sequence[int], listed: int
) -> list[FloatMatrix]:
    """A .dat file: for each run, its rows of evaluations and values.

    Null characters stand where a crash has lost data, so only the runs before them are read.

    Args:
        text: The file's content.
        name: Names it in messages.
        heading: How the line before each run starts, as a regular expression.
        columns: Those to read, counted from 0, after the evaluations in the first.
        listed: How many runs the index lists.
    """
    whole, is_damaged, _ = text.partition("\0")
    blocks = re.split(rf"\n[ \t]*+(?:{heading}).*", "\n" + whole)
    runs, first_line = [], 1
    for block in blocks[:-1] if is_damaged else blocks:
        lines = block.split("\n")[1:]
        if not block.isspace() and lines:
            runs.append(_rows(lines, f"{name}, line ", first_line, columns))
        first_line += len(lines) + 1
    if is_damaged:
        _log.warning(
            "%s, line %d: null bytes stand for lost data, as after a crash. Left out: %s of %d.",
            *(name, whole.count("\n") + 1, count(max(listed - len(runs), 0), "run"), listed),
        )
    return runs[:listed] if is_damaged else runs


def bbob_run(
    function: int, instance: int, dimension: int, rows: FloatMatrix, targets: Floats = TARGETS
) -> Run:
    """From rows of evaluations and errors."""
    hits = first_hits(rows[:, 0], rows[:, 1], targets)
    reached = hits[~np.isnan(hits)].astype(int).tolist()
    return {
        "instance": f"bbob_f{function:03}_i{instance:02}_d{dimension:02}",
        "status": "ok",
        "dimension": dimension,
        "error": np.fmin.reduce(rows[:, 1]),
        "hits": reached + [None] * (hits.size - len(reached)),
    }


def _last_digit(number: str) -> float:
    digits, _, exponent = number.lower().partition("e")
    return float(f"1e{exponent or 0}") * 0.1 ** len(digits.partition(".")[2])


def _check_suite(settings: Settings, where: str) -> None:
    if "indicator" in settings:  # its runs are listed in another way
        raise InputError(f"{where}: these runs are on the suite bbob-biobj. Only bbob can be read.")


def _rows(lines: list[str], place: str, first_line: int, columns: Sequence[int]) -> FloatMatrix:
    width = max(columns) + 1

    def parse(lines: list[str]) -> FloatMatrix:
        return np.loadtxt(lines, usecols=(0, *columns), comments=None, ndmin=2)

    with suppress(ValueError):
        rows = parse(lines)
        if np.all(np.diff(rows[:, 0], prepend=1) >= 0) and rows[-1, 0] < MOST_EVALUATIONS:
            return rows
    earlier = 1  # something is wrong, so go through it again to find the line
    for number, line in enumerate(lines, start=first_line):
        if line.strip():
            try:
                evaluations = parse([line])[0, 0]
            except ValueError:
                raise InputError(f"{place}{number}: expected at least {width} numbers.") from None
            if not earlier <= evaluations < MOST_EVALUATIONS:
                break
            earlier = evaluations
    raise InputError(f"{place}{number}: evaluations must rise from 1, within a run.")
