"""A range whose bounds depend on other parameters, such as `(1, "ants")`."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.evaluation import Vector, evaluate
from aosconf.space.formats.irace.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    call,
    names_in,
    written,
)
from aosconf.space.formats.irace.parser import parse

# irace allows no others in a bound that names a parameter.
_ALLOWED = ("+", "-", "*", "/", "%%", "min", "max", "round", "floor", "ceiling", "trunc")

Interval = tuple[float, float]


@dataclass(frozen=True)
class Range:
    low: Expression
    high: Expression
    whole: bool

    @classmethod
    def read(cls, text: str, whole: bool) -> "Range":
        """From what stood between the parentheses. A bound may be in quotes."""
        listed = parse(f"c({text})")
        if not (isinstance(listed, Call) and listed.function == "c" and len(listed.arguments) == 2):
            raise InputError('write its range as two bounds, like (0.5, 2) or (1, "ants").')
        low, high = map(_unquoted, listed.arguments)
        return cls(low, high, whole)

    @property
    def names(self) -> list[str]:
        return names_in(call("c", self.low, self.high))

    @property
    def bounds(self) -> tuple[Expression, Expression]:
        """As irace applies them: it cuts off the fraction of an integer's dependent bound."""
        if self.whole and self.names:
            return call("trunc", self.low), call("trunc", self.high)
        return self.low, self.high

    def widest(self, others: Mapping[str, Interval]) -> Interval:
        """Fixed bounds that hold this range, given such bounds for the parameters it names."""
        for name in self.names:
            if name not in others:
                raise InputError(f"its range depends on {name}, which is not of type i or r.")
        low, high = self.bounds
        return _interval(low, others)[0], _interval(high, others)[1]

    def holds(self, name: str) -> Expression:
        """The test that a parameter is within this range."""
        low, high = self.bounds
        return call("&", call(">=", Name(name), low), call("<=", Name(name), high))

    def __str__(self) -> str:
        texts = (
            f'"{written(bound)}"' if names_in(bound) else written(Literal(_constant(bound)))
            for bound in (self.low, self.high)
        )
        return f"({', '.join(texts)})"


def _unquoted(bound: Expression) -> Expression:
    match bound:
        case Literal(str(text)):
            return parse(text)
    return bound


def _constant(expression: Expression) -> float:
    values = evaluate(expression, {}).numbers
    if values.size != 1 or not math.isfinite(values[0]):
        raise InputError(f"the bound {written(expression)[:40]} is not one finite number.")
    return float(values[0])


def _interval(expression: Expression, others: Mapping[str, Interval]) -> Interval:
    """The least and the greatest value of an expression, or a wider interval."""
    if isinstance(expression, Name):
        return others[expression.name]
    if not (isinstance(expression, Call) and names_in(expression)):
        return (_constant(expression),) * 2
    function = expression.function
    if function not in _ALLOWED:
        raise InputError(f"a range that depends on a parameter may use only {' '.join(_ALLOWED)}.")
    evaluate(expression, {name: Vector.of(1.0) for name in others})  # refuses wrong arguments
    operands = [_interval(argument, others) for argument in expression.arguments]
    if function in ("min", "max"):
        pick = min if function == "min" else max
        return pick(low for low, _ in operands), pick(high for _, high in operands)
    if function == "%%":
        return min(operands[1][0], 0), max(operands[1][1], 0)
    if function == "/" and operands[1][0] <= 0 <= operands[1][1]:
        raise InputError(f"{written(expression)} may divide by 0, so its range has no bound.")
    # The others are monotonic in each argument, so their extremes lie at the corners.
    corners = [call(function, *map(Literal, ends)) for ends in itertools.product(*operands)]
    values = np.array([_constant(corner) for corner in corners])
    return float(values.min()), float(values.max())
