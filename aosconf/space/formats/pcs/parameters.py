"""The lines of a PCS file that declare a parameter."""

import re
from contextlib import suppress
from typing import Any

from aosconf.core.errors import InputError, unknown
from aosconf.problems.numbers import finite_number, whole_number
from aosconf.space.formats.fields import Table

WORD = r"[^\s,|&{}\[\]()=<>!]++"

_DEFAULT = r"\s*+\[([^\[\]]*)\]\s*+"
_CHOICES = re.compile(rf"({WORD})\s*+(categorical|ordinal)?\s*+\{{([^{{}}]*)\}}{_DEFAULT}")
_RANGE = re.compile(
    rf"({WORD})\s*+(real|integer)?\s*+\[([^\[\],]*),([^\[\],]*)\]{_DEFAULT}(log|i|l|il|li)?"
)


def parameter(line: str) -> Table:
    if found := _CHOICES.fullmatch(line):
        return _with_choices(*found.groups())
    if found := _RANGE.fullmatch(line):
        return _with_range(*found.groups(""))
    raise InputError(
        "write a parameter like `rate real [0, 1] [0.5]` or `mode categorical {a, b} [a]`, a "
        "condition like `rate | mode == a`, or what is forbidden like `{mode=b, size=1}`."
    )


def choices(item: Table) -> list[Any]:
    """Empty for a range."""
    return item.get("choices") or item.get("sequence") or []


def value_of(item: Table, word: str) -> Any:
    """The value of this parameter that a word stands for."""
    if not choices(item):
        return _number(word, whole=item["type"] == "uniform_int")
    by_word = {str(choice): choice for choice in choices(item)}
    if word not in by_word:
        raise unknown(f"value of {item['name']}", word, by_word)
    return by_word[word]


def _with_choices(name: str, kind: str | None, listed: str, default: str) -> Table:
    words = [word.strip() for word in listed.split(",")]
    if "" in words or len(set(words)) < len(words):
        raise InputError(f"one of the values of {name} is empty, or is given twice.")
    key = "sequence" if kind == "ordinal" else "choices"
    item = {"type": kind or "categorical", "name": name, key: _typed(words)}
    return item | {"default_value": value_of(item, default.strip())}


def _with_range(name: str, kind: str, low: str, high: str, default: str, flags: str) -> Table:
    whole, log = kind == "integer" or "i" in flags, "l" in flags
    lower, upper, value = (_number(word.strip(), whole) for word in (low, high, default))
    if not (lower <= value <= upper and lower < upper):
        raise InputError(f"the range of {name} must rise, and must hold its default.")
    if log and lower <= 0:
        raise InputError(f"{name} has a log scale, which needs bounds above 0.")
    fields = {"name": name, "lower": lower, "upper": upper, "default_value": value, "log": log}
    return {"type": "uniform_int" if whole else "uniform_float"} | fields


def _typed(words: list[str]) -> list[Any]:
    """Numbers, if a program would get each of them just as it is written; or else text."""
    with suppress(ValueError):
        numbers = [int(word) if word.lstrip("-").isdigit() else float(word) for word in words]
        is_exact = list(map(str, numbers)) == words and len(set(map(type, numbers))) == 1
        if is_exact and len(set(numbers)) == len(words) and all(abs(n) < 1e15 for n in numbers):
            return numbers
    return words


def _number(word: str, whole: bool) -> float:
    if (number := whole_number(word) if whole else finite_number(word)) is not None:
        return number
    raise InputError(f"{word[:40]!r} is not a {'whole' if whole else 'finite'} number.")
