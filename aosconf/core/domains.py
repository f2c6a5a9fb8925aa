"""`Real`, `Integer` and `Choice`, with which users declare what a parameter may be."""

import math
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Any, ClassVar

from aosconf.core import parameters
from aosconf.core.usercode import mistake

_LARGEST = 1e15
_NARROWEST = 1e-10  # ConfigSpace rounds to 13 decimal places


@dataclass(frozen=True)
class Real:
    """A number between two bounds.

    Args:
        low: The least value.
        high: The largest value.
        default: The value when nothing is tuned. By default it is the middle of the range.
        log: Tune and control it on a logarithmic scale, as suits a rate or a step size.
        static: Tune it, but never change it during a run. Read it from `run.config`.
        doc: What it means, for `aosconf list`.

    Raises:
        InputError: If the arguments do not go together.
    """

    low: float
    high: float
    _: KW_ONLY
    default: float | None = None
    log: bool = False
    static: bool = False
    doc: str = ""

    _KIND: ClassVar[type[parameters.Real]] = parameters.Real

    def __post_init__(self) -> None:
        for name in ("low", "high", *(["default"] if self.default is not None else [])):
            self._check_number(name, getattr(self, name))
        if not self.low < self.high:
            raise mistake(f"low must be below high, but they are {self.low} and {self.high}.")
        if self.high - self.low < _NARROWEST:
            raise mistake(f"the range is narrower than {_NARROWEST:g}. Use a smaller unit.")
        if self.log and self.low <= 0:
            raise mistake(f"a log scale needs a low above 0, not {self.low}.")
        if self.default is not None and not self.low <= self.default <= self.high:
            raise mistake(f"the default {self.default} is outside [{self.low}, {self.high}].")

    def parameter(self, name: str) -> parameters.Real:
        """This declaration, as the toolkit's parameter of that name."""
        middle = math.sqrt(self.low * self.high) if self.log else (self.low + self.high) / 2
        default = self._plain(middle if self.default is None else self.default)
        bounds = self._plain(self.low), self._plain(self.high)
        return self._KIND(name, default, self.doc, valid=bounds, tune=bounds, log=bool(self.log))

    def _plain(self, value: float) -> float:
        return float(value)

    def _check_number(self, name: str, value: Any) -> None:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise mistake(f"{name} must be a number, not {value!r:.60}.")
        if not abs(float(value)) <= _LARGEST:
            raise mistake(f"{name} must be within ±{_LARGEST:g}, not {value}.")
        if self._plain(float(value)) != float(value):
            raise mistake(f"{name} must be a whole number, not {value}. Or use aosconf.Real.")


class Integer(Real):
    """A whole number between two bounds, both included.

    Args:
        low: The least value.
        high: The largest value.
        default: The value when nothing is tuned. By default it is the middle of the range.
        log: Tune and control it on a logarithmic scale, as suits a population's size.
        static: Tune it, but never change it during a run. Read it from `run.config`.
        doc: What it means, for `aosconf list`.

    Raises:
        InputError: If the arguments do not go together.
    """

    _KIND = parameters.Integer

    def _plain(self, value: float) -> int:
        return round(value)


class Choice:
    """One of several options, which may be any objects: names, numbers, functions, operators.

    The algorithm gets the objects themselves. Scenarios and reports show their names.

    Args:
        options: A list of them, or a dict from names to them. In a list, a function is named
            as it is defined, a number as it is printed, and another object after its class.
        default: The option, or its name, when nothing is tuned. By default it is the first.
        static: Tune it, but never change it during a run. Read it from `run.config`.
        doc: What it means, for `aosconf list`.

    Raises:
        InputError: If there are fewer than two options, or two of them have one name.
    """

    def __init__(
        self,
        options: Iterable[Any] | Mapping[str, Any],
        *,
        default: Any = ...,
        static: bool = False,
        doc: str = "",
    ) -> None:
        self.options = _named(options)
        self.default = next(iter(self.options)) if default is ... else self._name_of(default)
        self.static = static
        self.doc = doc

    def parameter(self, name: str) -> parameters.Choice:
        """This declaration, as the toolkit's parameter of that name."""
        return parameters.Choice(name, self.default, self.doc, choices=tuple(self.options))

    def _name_of(self, default: Any) -> str:
        if isinstance(default, str) and default in self.options:
            return default
        for name, option in self.options.items():
            if option is default or (option == default) is True:
                return name
        raise mistake(f"the default {default!r:.60} is not among {', '.join(self.options)}.")


Domain = Real | Choice


def _named(options: Any) -> dict[str, Any]:
    # The order of a set differs from process to process.
    is_set = isinstance(options, set | frozenset)
    if is_set or isinstance(options, str | bytes) or not isinstance(options, Iterable):
        raise mistake(f"the options must be a list or a dict, not {options!r:.60}.")
    keyed = options.items() if isinstance(options, Mapping) else ((o, o) for o in options)
    pairs = [(_name(key), option) for key, option in keyed]
    if len(pairs) < 2:
        raise mistake(f"a choice needs at least two options, not {len(pairs)}.")
    [(name, count)] = Counter(name for name, _ in pairs).most_common(1)
    if count > 1:
        raise mistake(f'two options are named {name!r}. Name them in a dict: {{"a": ..., ...}}.')
    return dict(pairs)


def _name(option: Any) -> str:
    if isinstance(option, Enum):
        return option.name
    if isinstance(option, tuple):
        return "-".join(map(_name, option))
    if option is None or isinstance(option, str | numbers.Number):
        return str(option)
    return getattr(option, "__name__", type(option).__name__)
