"""The whole numbers in a QAP file, line by line."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, is_title, read_lines
from aosconf.problems.qap.model import MOST_FACILITIES

_LARGEST_FILE = 64 * MEGABYTE
_MOST_NUMBERS = 4 + 2 * MOST_FACILITIES**2
_SEPARATORS = str.maketrans(',;[]"\N{MINUS SIGN}', "     -")
_NOT_PLAIN = re.compile(r"[^\d\s]|\d{19}", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d{1,40}(\.\d{0,40})?(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)


def read_integers(path: Path) -> Iterator[tuple[int, list[int]]]:
    """The lines that hold numbers. `#` starts a comment, and a title may come first."""
    count = 0
    for line, written in read_lines(path, _LARGEST_FILE, any_code_page=True):
        text = written.partition("#")[0].translate(_SEPARATORS).strip()
        if not text or (not count and is_title(text)):
            continue
        words, where = text.split(maxsplit=_MOST_NUMBERS), f"{path}, line {line}"
        count += len(words)
        if count > _MOST_NUMBERS:
            raise InputError(f"{where}: more than the limit of {_MOST_NUMBERS:,} numbers.")
        is_plain = not _NOT_PLAIN.search(text)
        yield line, list(map(int, words)) if is_plain else [_integer(w, where) for w in words]
    if not count:
        raise InputError(f"{path}: holds no numbers, or only after a word on their line.")


def _integer(word: str, where: str) -> int:
    if _DECIMAL.fullmatch(word) and (number := Decimal(word)) == int(number):
        return int(number)
    raise InputError(f"{where}: {word[:40]!r} is not a whole number. Scale real entries up.")
