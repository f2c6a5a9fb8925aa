"""The value that R gives an expression, for many configurations at once.

Only the functions in `FUNCTIONS` are known. None of them has an effect or reads anything.
"""

import functools
import inspect
import math
import operator
import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.irace.expressions import (
    NUMBER,
    Call,
    Expression,
    Literal,
    Name,
    number_as_text,
)

MOST_VALUES = 1000
COMPARISONS = {
    **{"==": operator.eq, "<": operator.lt, "<=": operator.le},
    **{"!=": operator.ne, ">": operator.gt, ">=": operator.ge},
}
_TRUTHS = dict.fromkeys(["TRUE", "True", "true", "T"], 1.0)
_TRUTHS |= dict.fromkeys(["FALSE", "False", "false", "F"], 0.0)


class Kind(IntEnum):
    """Where two kinds meet, R converts to the later."""

    LOGICAL = 0
    NUMBER = 1
    TEXT = 2


class Vector(NamedTuple):
    """Text is an array of objects, with None for NA. The others are floats, with NaN for NA."""

    kind: Kind
    data: np.ndarray

    @classmethod
    def of(cls, *values: Any) -> "Vector":
        if any(isinstance(value, str) for value in values):
            return cls(Kind.TEXT, np.array(values, dtype=object))
        is_logical = all(value is None or isinstance(value, bool) for value in values)
        return cls(Kind.LOGICAL if is_logical else Kind.NUMBER, np.array(values, dtype=float))

    @property
    def missing(self) -> np.ndarray:
        return (
            np.equal(self.data, np.array(None)) if self.kind is Kind.TEXT else np.isnan(self.data)
        )

    def to(self, kind: Kind) -> "Vector":
        """R's as.logical, as.numeric and as.character."""
        if kind is self.kind or (self.kind, kind) == (Kind.LOGICAL, Kind.NUMBER):
            return Vector(kind, self.data)
        if Kind.TEXT not in (kind, self.kind):
            return _logical(self.data != 0, self.missing)
        convert = _CONVERSIONS[self.kind, kind]
        present = ~self.missing
        values = self.data[present].tolist()
        converted = {value: convert(value) for value in set(values)}
        data = np.full(present.shape, None, dtype=object if kind is Kind.TEXT else float)
        data[present] = [converted[value] for value in values]
        return Vector(kind, data)

    @property
    def numbers(self) -> np.ndarray:
        if self.kind is Kind.TEXT:
            raise InputError(
                "text is used as a number or as a condition. irace holds each choice as text: "
                "write as.numeric(NAME), as.logical(NAME) or a comparison."
            )
        return self.data

    @property
    def truth(self) -> np.ndarray:
        """1 for TRUE, 0 for FALSE and NaN for NA."""
        return np.abs(np.sign(self.numbers))


Function = Callable[..., Vector]


def evaluate(
    expression: Expression,
    variables: Mapping[str, Vector],
    functions: Mapping[str, Function] | None = None,
) -> Vector:
    """The value of an expression. `functions` takes the place of `FUNCTIONS`."""
    known = functions or FUNCTIONS

    def value(part: Expression) -> Vector:
        if isinstance(part, Literal):
            return Vector.of(part.value)
        if isinstance(part, Name):
            if part.name not in variables:
                raise unknown("variable", part.name, variables)
            return variables[part.name]
        if part.function not in known:
            raise InputError(
                f"R is not run here, and {part.function!r} is not among the functions that are "
                f"understood: {', '.join(name for name in known if name[0].isalpha())}."
            )
        positional, named = [], {}
        for argument in part.arguments:
            match argument:
                case Call("=", (Name(key), given)):
                    named[key] = value(given)
                case _:
                    positional.append(value(argument))
        try:
            _signature(known[part.function]).bind(*positional, **named)
        except TypeError:
            raise InputError(f"{part.function} does not take these arguments here.") from None
        return known[part.function](*positional, **named)

    with np.errstate(all="ignore"):
        return value(expression)


def is_number(value: object) -> bool:
    return re.fullmatch(rf"\s*[-+]?({NUMBER}|Inf)\s*", str(value)) is not None


def _logical(holds: np.ndarray, missing: Any = False) -> Vector:
    return Vector(Kind.LOGICAL, np.where(missing, np.nan, holds))


def _alike(*vectors: Vector) -> list[Vector]:
    return [vector.to(max(vector.kind for vector in vectors)) for vector in vectors]


def _unary(function: Callable[..., Any]) -> Function:
    return lambda x: Vector(Kind.NUMBER, function(x.numbers))


def _binary(function: Callable[..., Any]) -> Function:
    return lambda x, y: Vector(Kind.NUMBER, function(x.numbers, y.numbers))


def _signed(function: Callable[..., Any]) -> Function:
    return lambda x, y=None: _binary(function)(*((_ZERO, x) if y is None else (x, y)))


def _reducing(function: Callable[..., Any]) -> Function:
    return lambda x, *more: functools.reduce(
        _binary(function), more, Vector(Kind.NUMBER, x.numbers)
    )


def _comparing(function: Callable[..., Any]) -> Function:
    def compare(x: Vector, y: Vector) -> Vector:
        x, y = _alike(x, y)
        blank: Any = "" if x.kind is Kind.TEXT else 0.0
        left, right = (np.where(side.missing, blank, side.data) for side in (x, y))
        return _logical(function(left, right), x.missing | y.missing)

    return compare


def _joining(decisive: float) -> Function:
    """`&`, which any FALSE decides, or `|`, which any TRUE does. Otherwise NA spreads."""

    def join(*operands: Vector) -> Vector:
        truths = np.array(np.broadcast_arrays(*(operand.truth for operand in operands)))
        decided = (truths == decisive).any(axis=0)
        return _logical(decided == decisive, ~decided & np.isnan(truths).any(axis=0))

    return join


def _is_in(x: Vector, table: Vector) -> Vector:
    x, table = _alike(x, table)
    listed = set(table.data[~table.missing].tolist())
    found = np.array([value in listed for value in x.data.tolist()], dtype=bool)
    return _logical(np.where(x.missing, table.missing.any(), found))


def _combined(*vectors: Vector) -> Vector:
    if sum(vector.data.size for vector in vectors) > MOST_VALUES:
        raise InputError(f"c(...) has more than the limit of {MOST_VALUES:,} values.")
    alike = _alike(*vectors) or [Vector.of()]
    return Vector(alike[0].kind, np.concatenate([vector.data for vector in alike]))


def _sequence(first: Vector, last: Vector) -> Vector:
    span = last.numbers - first.numbers
    if span.size != 1 or not abs(span[0]) < MOST_VALUES:
        raise InputError(
            f"the ends of a range such as 1:3 must differ by less than {MOST_VALUES:,}."
        )
    steps = np.arange(int(abs(span[0]) + 1e-10) + 1)
    return Vector(Kind.NUMBER, first.numbers + np.copysign(steps, span))


def _either(test: Vector, yes: Vector, no: Vector) -> Vector:
    yes, no = _alike(yes, no)
    truth, absent = test.to(Kind.LOGICAL).data, Vector.of(None).to(yes.kind).data
    return Vector(yes.kind, np.where(truth == 1, yes.data, np.where(truth == 0, no.data, absent)))


def _rounded(x: Vector, digits: Vector | None = None) -> Vector:
    """Python rounds as R does, to the nearest in decimal. numpy's scaling may be off by a unit."""
    if digits is None:
        return Vector(Kind.NUMBER, np.rint(x.numbers))
    pairs = np.broadcast(x.numbers, np.clip(digits.numbers, -300, 300))
    values = [math.nan if math.isnan(n) else round(float(value), int(n)) for value, n in pairs]
    return Vector(Kind.NUMBER, np.array(values))


_ZERO = Vector.of(0.0)
_signature = functools.cache(inspect.signature)
_CONVERSIONS: dict[tuple[Kind, Kind], Callable[[Any], Any]] = {
    (Kind.LOGICAL, Kind.TEXT): lambda value: "TRUE" if value else "FALSE",
    (Kind.NUMBER, Kind.TEXT): number_as_text,
    (Kind.TEXT, Kind.NUMBER): lambda text: float(text) if is_number(text) else math.nan,
    (Kind.TEXT, Kind.LOGICAL): lambda text: _TRUTHS.get(text, math.nan),
}
FUNCTIONS: dict[str, Function] = {
    **{name: _comparing(function) for name, function in COMPARISONS.items()},
    "&": _joining(0.0),
    "|": _joining(1.0),
    "!": lambda x: Vector(Kind.LOGICAL, 1 - x.truth),
    "%in%": _is_in,
    ":": _sequence,
    "+": _signed(np.add),
    "-": _signed(np.subtract),
    "*": _binary(np.multiply),
    "/": _binary(np.divide),
    "^": _binary(np.power),
    "%%": _binary(np.mod),
    "%/%": _binary(np.floor_divide),
    "c": _combined,
    "is.na": lambda x: _logical(x.missing),
    "isTRUE": lambda x: _logical((x.data == 1) & (x.kind is Kind.LOGICAL)),
    "xor": lambda x, y: Vector(Kind.LOGICAL, np.abs(x.truth - y.truth)),
    "ifelse": _either,
    "as.logical": lambda x: x.to(Kind.LOGICAL),
    "as.integer": lambda x: _unary(np.trunc)(x.to(Kind.NUMBER)),
    "as.numeric": lambda x: x.to(Kind.NUMBER),
    "as.double": lambda x: x.to(Kind.NUMBER),
    "as.character": lambda x: x.to(Kind.TEXT),
    **dict.fromkeys(["min", "pmin"], _reducing(np.minimum)),
    **dict.fromkeys(["max", "pmax"], _reducing(np.maximum)),
    "round": _rounded,
    "ceiling": _unary(np.ceil),
    **{name: _unary(getattr(np, name)) for name in ("floor", "trunc", "abs", "sqrt", "exp")},
    **{name: _unary(getattr(np, name)) for name in ("log", "log2", "log10")},
}
