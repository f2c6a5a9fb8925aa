"""Numbers and names as a sentence or a table writes them."""

import math
import re
from collections.abc import Mapping, Sequence

MISSING = "–"
_MOST_LISTED = 6
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, and all those before the point up to a billion."""
    if math.isnan(value):
        return MISSING
    text = f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e9 else f"{value + 0.0:.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("inf", "∞").replace("-", "−")


def digits_to_tell_apart(values: Sequence[float]) -> int:
    """The significant digits that show the spread of some values to two places."""
    finite = [value for value in values if math.isfinite(value)]
    if not finite or not 0 < (spread := max(finite) - min(finite)) < math.inf:
        return 4
    return min(12, 3 + max(0, math.floor(math.log10(max(map(abs, finite)) / spread)) + 1))


def probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_equals(p: float) -> str:
    """For a sentence, which does not break inside it."""
    text = probability(p)
    return (f"p {text}" if text.startswith("<") else f"p = {text}").replace(" ", "\N{NBSP}")


def power_of_ten(exponent: float) -> str:
    return "10" + str(round(exponent)).translate(_SUPERSCRIPTS)


def duration(seconds: float) -> str:
    for unit, length in (("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{number(seconds / length, 2)} {unit}"
    return f"{number(seconds, 2)} s"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """a, b and c"""
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 1], f"{len(items) - _MOST_LISTED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def quoted(*names: str) -> str:
    return listed([f"“{name}”" for name in names])


def setting(value: object) -> str:
    """A parameter's value."""
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def settings(config: Mapping[str, object]) -> list[str]:
    return [f"{name} = {setting(value)}" for name, value in config.items()]


def shortened(text: str, width: int) -> str:
    """One line of at most `width` characters, with both ends kept."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-((width - 1) // 2) :]}"
