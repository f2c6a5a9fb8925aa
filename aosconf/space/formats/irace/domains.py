"""A parameter's type and values: from irace's notation to a hyperparameter, and back."""

import decimal
import re
from typing import Any

import ConfigSpace as cs

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.irace.expressions import MOST_VALUES, NUMBER

DIGITS = 15  # the most that irace allows; ConfigSpace rounds to 13

_TYPES = ("c", "o", "i", "r", "i,log", "r,log")
_SMALLEST_REAL, _LARGEST_REAL = 1e-13, 1e15
_LARGEST_INTEGER = 2**31 - 2  # R's integers have 32 bits, and irace adds one to an upper bound
_VALUE = r'"[^"]*"|[^,"\s][^,"]*'
# irace puts a value on a shell's command line without quotes.
_SHELL_WORD = re.compile(r"(?!NA$)[A-Za-z0-9_.+/:=@%-]+")


def choices_of(hyperparameter: Any) -> tuple[Any, ...]:
    """The values of a categorical, ordinal or constant hyperparameter; none for a range."""
    if isinstance(hyperparameter, cs.Constant):
        return (hyperparameter.value,)
    return tuple(getattr(hyperparameter, "choices", getattr(hyperparameter, "sequence", ())))


def read_domain(
    name: str, kind: str, values: str, meta: dict[str, Any], default: Any = None
) -> Any:
    """The hyperparameter of type `kind` whose `values` stood between parentheses."""
    if kind not in _TYPES:
        raise unknown("type", kind, _TYPES)
    if kind in ("c", "o"):
        choices = _read_choices(values)
        if len(choices) == 1:
            return cs.Constant(name, choices[0], meta=meta)
        first = choices[0] if default is None else default
        return cs.Categorical(name, choices, default=first, ordered=kind == "o", meta=meta)
    whole, log = kind.startswith("i"), kind.endswith("log")
    low, high = _read_bounds(name, values)
    _check_range(low, high, whole, log)
    if whole:
        return cs.Integer(name, (int(low), int(high)), default=default, log=log, meta=meta)
    return cs.Float(name, (low, high), default=default, log=log, meta=meta)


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
    choices: list[Any] = [word.strip('"') for word in words]
    for number, pattern in ((int, "-?[0-9]{1,15}"), (float, f"-?{NUMBER}")):
        if all(re.fullmatch(pattern, word) and str(number(word)) == word for word in words):
            choices = [number(word) for word in words]
    if len(set(choices)) < len(choices):
        raise InputError("one of its values is given twice. Keep one.")
    return choices


def _read_bounds(name: str, text: str) -> tuple[float, float]:
    bound = rf'\s*"?([-+]?{NUMBER})L?"?\s*'
    if found := re.fullmatch(f"{bound},{bound}", text):
        return float(found[1]), float(found[2])
    if other := re.search(r"(?<![\w.])[^\W\d][\w.]*+(?!\s*\()", text):
        raise InputError(
            f"its range depends on {other[0]}, which SMAC cannot follow. Give it fixed bounds, "
            f"and forbid the rest under [forbidden], as in `{name} > {other[0]}`."
        )
    raise InputError("write its range as two plain numbers, like (0.5, 2).")


def _check_range(low: float, high: float, whole: bool, log: bool) -> None:
    largest = _LARGEST_INTEGER if whole else _LARGEST_REAL
    if not all(b == 0 or _SMALLEST_REAL <= abs(b) <= largest for b in (low, high)):
        raise InputError(
            f"a bound must be 0, or of a size from {_SMALLEST_REAL} to {largest:.10g}."
        )
    if whole and not (low.is_integer() and high.is_integer()):
        raise InputError("the bounds of an integer must be whole. Use the type r.")
    if round(low, 13) >= round(high, 13):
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
