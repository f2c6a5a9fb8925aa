"""A parameter's type and values: from irace's notation to a hyperparameter, and back."""

import decimal
import logging
import math
import re
from collections.abc import Mapping
from typing import Any

import ConfigSpace as cs

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.irace.computed import PLACES, RoundedFloat, choices_of
from aosconf.space.formats.irace.evaluation import MOST_VALUES
from aosconf.space.formats.irace.expressions import NUMBER
from aosconf.space.formats.irace.ranges import Interval, Range

DIGITS = 15  # the most that irace allows; ConfigSpace rounds to 13

_TYPES = ("c", "o", "i", "r", "i,log", "r,log")
_SMALLEST_REAL, _LARGEST_REAL = 1e-13, 1e15
_LARGEST_INTEGER = 2**31 - 2  # R's integers have 32 bits, and irace adds one to an upper bound
# Only double quotes around a whole value are irace's. Any others are left to the shell.
_VALUE = r'"[^"]*"|[^,"\s](?:[^,"]|"[^,"]*")*+'
# irace puts a value on a shell's command line without quotes.
_SHELL_WORD = re.compile(r"(?!NA$)[A-Za-z0-9_.+/:=@%-]+")


def read_values(kind: str, text: str) -> list[Any] | Range:
    """What stood between the parentheses of a parameter of type `kind`."""
    if kind not in _TYPES:
        raise unknown("type", kind, _TYPES)
    if kind in ("c", "o"):
        return _read_choices(text)
    allowed = Range.read(text, whole=kind.startswith("i"))
    if allowed.names and kind.endswith("log"):
        raise InputError("irace has no log scale for a range that depends on a parameter.")
    return allowed


def fixed_bounds(
    name: str, kind: str, allowed: Range, others: Mapping[str, Interval], digits: int
) -> Interval:
    """Bounds that hold all its values. `others` has those of the ranges that it may depend on."""
    low, high = allowed.widest(others)
    if allowed.names:  # 0.3 - 0.1 - 0.2 is meant to be 0
        low, high = round(low, PLACES), round(high, PLACES)
    if digits < PLACES and not allowed.whole and max(abs(low), abs(high)) <= _LARGEST_REAL:
        stated, unit = (low, high), decimal.Decimal(10) ** -digits
        low, high = (
            float(decimal.Decimal(f"{bound:.{DIGITS}g}").quantize(unit, inwards))
            for bound, inwards in ((low, decimal.ROUND_CEILING), (high, decimal.ROUND_FLOOR))
        )
        if stated[0] < stated[1] and low >= high:
            raise InputError(f"with digits = {digits}, its range has at most one value. Raise it.")
        if not (allowed.names or all(map(math.isclose, stated, (low, high)))):
            logging.getLogger("aosconf").warning(
                f"{name}: digits = {digits} narrows its range to ({low:g}, {high:g})."
            )
    _check_range(low, high, allowed.whole, kind.endswith("log"))
    return low, high


def build_hyperparameter(
    name: str, kind: str, values: list[Any] | Interval, meta: dict[str, Any], default: Any = None
) -> Any:
    """A parameter with its choices or its fixed bounds. A real is rounded to `meta["digits"]`."""
    if isinstance(values, list):
        if len(values) == 1:
            return cs.Constant(name, values[0], meta=meta)
        first = values[0] if default is None else default
        return cs.Categorical(name, values, default=first, ordered=kind == "o", meta=meta)
    (low, high), log = values, kind.endswith("log")
    if kind.startswith("i"):
        return cs.Integer(name, (int(low), int(high)), default=default, log=log, meta=meta)
    real = cs.Float(name, (low, high), default=default, log=log, meta=meta)
    if "digits" not in meta:
        return real
    return RoundedFloat(name, low, high, round(real.default_value, meta["digits"]), log, meta)


def write_domain(hyperparameter: Any) -> tuple[str, str]:
    """The type, and the values in parentheses."""
    if choices := choices_of(hyperparameter):
        _check_choices(hyperparameter, choices)
        ordered = isinstance(hyperparameter, cs.OrdinalHyperparameter)
        words = [f'"{c}"' if isinstance(c, str) else str(c) for c in choices]
        return "o" if ordered else "c", f"({', '.join(words)})"
    whole = isinstance(hyperparameter, cs.UniformIntegerHyperparameter)
    if not (whole or isinstance(hyperparameter, cs.UniformFloatHyperparameter)):
        raise InputError("irace has no normal or beta priors. Make it uniform.")
    low, high = written_bounds(hyperparameter)
    _check_range(low, high, whole, hyperparameter.log)
    kind = ("i" if whole else "r") + ",log" * hyperparameter.log
    return kind, f"({low:.{DIGITS}g}, {high:.{DIGITS}g})"


def written_bounds(hyperparameter: Any) -> tuple[float, float]:
    """The range, rounded inwards to the significant digits that irace hands to a runner."""
    up = decimal.Context(DIGITS, decimal.ROUND_CEILING).create_decimal
    down = decimal.Context(DIGITS, decimal.ROUND_FLOOR).create_decimal
    return float(up(str(hyperparameter.lower))), float(down(str(hyperparameter.upper)))


def _read_choices(text: str) -> list[Any]:
    """Numbers, if all are of one type and would be written back as they stand; or else text."""
    if not re.fullmatch(rf"\s*(?>{_VALUE})\s*(,\s*(?>{_VALUE})\s*)*+,?\s*", text):
        raise InputError('write its values like (a, b) or ("a", "b").')
    words = [word.strip() for word in re.findall(_VALUE, text)]
    if len(words) > MOST_VALUES:
        raise InputError(f"it has more than the limit of {MOST_VALUES:,} values.")
    choices: list[Any] = [word[1:-1] if word[0] == '"' else word for word in words]
    for number, pattern in ((int, "-?[0-9]{1,15}"), (float, f"-?{NUMBER}")):
        if all(re.fullmatch(pattern, word) and str(number(word)) == word for word in words):
            choices = [number(word) for word in words]
    if len(set(choices)) < len(choices):
        raise InputError("one of its values is given twice. Keep one.")
    return choices


def _check_range(low: float, high: float, whole: bool, log: bool) -> None:
    largest = _LARGEST_INTEGER if whole else _LARGEST_REAL
    if not all(b == 0 or _SMALLEST_REAL <= abs(b) <= largest for b in (low, high)):
        raise InputError(
            f"a bound must be 0, or of a size from {_SMALLEST_REAL} to {largest:.10g}."
        )
    if whole and not (low.is_integer() and high.is_integer()):
        raise InputError("the bounds of an integer must be whole. Use the type r.")
    if round(low, PLACES) >= round(high, PLACES):
        raise InputError("its lower bound must be below its upper. For one value, use the type c.")
    if log and low <= 0:
        raise InputError("a log scale needs bounds above 0.")


def _check_choices(hyperparameter: Any, choices: tuple[Any, ...]) -> None:
    words = [str(choice) for choice in choices]
    for word in words:
        if not _SHELL_WORD.fullmatch(word) or words.count(word) > 1:
            raise InputError(
                f"irace cannot pass on the value {word!r}. Write each value differently, "
                "in ASCII letters, digits and _.+/:=@%-, and none as NA."
            )
    if len(set(getattr(hyperparameter, "weights", None) or ())) > 1:
        raise InputError("irace has no weights. Remove them.")
    numeric = all(re.fullmatch(f"[-+]?{NUMBER}", word) for word in words)
    ordered = isinstance(hyperparameter, cs.OrdinalHyperparameter)
    if ordered and numeric and words != sorted(words, key=float):
        raise InputError("irace 4 needs ordered numbers to rise. Sort them.")
