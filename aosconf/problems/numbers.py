"""Numbers as people write them, and files that are a plain list of them."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import DEFAULT_LIMIT, is_title, read_lines

_MINUS = "\N{MINUS SIGN}"
_SEPARATORS = str.maketrans(',;[]"', "     ")
_NOT_FINITE = re.compile(r"(nan|inf|infinity)(\s|$)", re.IGNORECASE)
_INNER_COMMA = re.compile(r"\d,\d")
_OTHER_SEPARATOR = re.compile(rf";|\d\s+[+{_MINUS}-]?\d")
_NOT_PLAIN = re.compile(r"[^\d\s]|\d{19}", re.ASCII)
_LONGEST_WHOLE = 100  # characters


def finite_number(word: str) -> float | None:
    """A decimal, with or without an exponent. None if the word is anything else."""
    word = word.replace(_MINUS, "-")
    try:
        number = float(word)
    except ValueError:
        return None
    return number if math.isfinite(number) and word.isascii() and "_" not in word else None


def whole_number(word: str) -> int | None:
    """Exact, also if it is written like 12.0 or 1.2e1. None if the word is anything else."""
    if len(word) > _LONGEST_WHOLE:
        return None
    if word.isascii() and word.isdigit():
        return int(word)
    if (rounded := finite_number(word)) is None:
        return None
    if rounded == 0:  # its exponent may be more than a Decimal can hold
        return None if re.match("[^eE]*[1-9]", word) else 0
    exact = Decimal(word.replace(_MINUS, "-"))
    return int(exact) if exact == int(exact) else None


def read_numbers(path: Path) -> list[float]:
    return [number for row in read_rows(path) for number in row]


def read_rows(path: Path, width: int | None = None) -> list[list[float]]:
    """The numbers of each line, which must be `width` if that is given."""
    rows = []
    for line, written, spaced in _lines_of_numbers(path, DEFAULT_LIMIT):
        if _INNER_COMMA.search(written) and _OTHER_SEPARATOR.search(written):
            raise InputError(f"{path}, line {line}: write decimals with a point, not a comma.")
        numbers = []
        for word in spaced.split():
            if (number := finite_number(word)) is None:
                raise InputError(f"{path}, line {line}: {word[:40]!r} is not a finite number.")
            numbers.append(number)
        if width not in (None, len(numbers)):
            raise InputError(f"{path}, line {line}: has {len(numbers)} numbers, not {width}.")
        rows.append(numbers)
    return rows


def read_integers(path: Path, limit: int, most: int) -> Iterator[tuple[int, list[int]]]:
    """Each line's number and integers, from a file of at most `limit` bytes and `most` integers."""
    count = 0
    for line, _, spaced in _lines_of_numbers(path, limit):
        words, where = spaced.split(maxsplit=most), f"{path}, line {line}"
        count += len(words)
        if count > most:
            raise InputError(f"{where}: more than the limit of {most:,} numbers.")
        is_plain = not _NOT_PLAIN.search(spaced)
        yield line, list(map(int, words)) if is_plain else [_integer(w, where) for w in words]


def _integer(word: str, where: str) -> int:
    if (number := whole_number(word)) is None:
        raise InputError(f"{where}: {word[:40]!r} is not a whole number. Scale real entries up.")
    return number


def _lines_of_numbers(path: Path, limit: int) -> Iterator[tuple[int, str, str]]:
    """Each line's number, its text, and that text with spaces for its commas and semicolons.

    `#` starts a comment, and lines before the first number may be a title.
    """
    has_begun = False
    for line, text in read_lines(path, limit, any_code_page=True):
        written = text.partition("#")[0]
        spaced = written.translate(_SEPARATORS).strip()
        if spaced and (has_begun or not is_title(spaced) or _NOT_FINITE.match(spaced)):
            has_begun = True
            yield line, written, spaced
    if not has_begun:
        raise InputError(f"{path}: holds no numbers, or only after a word on their line.")
