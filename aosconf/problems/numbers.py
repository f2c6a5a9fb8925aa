"""Files that are a plain list of numbers."""

import math
import re
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import is_title, read_lines

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_SEPARATORS = re.compile(r"""[\s,;\[\]"]+""")
_INNER_COMMA = re.compile(r"\d,\d")
_OTHER_SEPARATOR = re.compile(r";|\d\s+[+-]?\d")


def read_numbers(path: Path) -> list[float]:
    """The numbers in a file, separated by white space, commas or semicolons.

    `#` starts a comment, and lines before the first number may be a title.
    """
    numbers: list[float] = []
    for line, text in read_lines(path, any_code_page=True):
        text = text.partition("#")[0].replace("\N{MINUS SIGN}", "-")
        words = [word for word in _SEPARATORS.split(text) if word]
        if not numbers and words and is_title(words[0]) and not _is_not_finite(words[0]):
            continue
        if _INNER_COMMA.search(text) and _OTHER_SEPARATOR.search(text):
            raise InputError(f"{path}, line {line}: write decimals with a point, not a comma.")
        for word in words:
            if not _NUMBER.fullmatch(word) or _is_not_finite(word):
                raise InputError(f"{path}, line {line}: {word[:40]!r} is not a finite number.")
            numbers.append(float(word))
    if not numbers:
        raise InputError(f"{path}: holds no numbers, or only after a word on their line.")
    return numbers


def _is_not_finite(word: str) -> bool:
    try:
        return not math.isfinite(float(word))
    except ValueError:
        return False
