"""R's syntax, in which irace's conditions, bounds and scenario files are written.

As in R, an operator, a block and an `if` are all calls. No text is ever handed to R or to Python.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Literal:
    value: str | float | bool | None  # None is NA


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """`&` and `|` may have any number of arguments. `name = value` within one is a call of `=`."""

    function: str
    arguments: tuple["Expression", ...]


Expression = Literal | Name | Call
TRUE, NA = Literal(True), Literal(None)

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NAME = re.compile(r"(?!\.?\d)[\w.]+")


def call(function: str, *arguments: Expression) -> Call:
    return Call(function, arguments)


def parts(expression: Expression) -> Iterator[Expression]:
    """The expression, and all those within it but for what stands before an `=`."""
    yield expression
    if isinstance(expression, Call):
        for argument in expression.arguments[expression.function == "=" :]:
            yield from parts(argument)


def names_in(expression: Expression) -> list[str]:
    return sorted({part.name for part in parts(expression) if isinstance(part, Name)})


def substituted(expression: Expression, values: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, Call):
        return call(expression.function, *(substituted(a, values) for a in expression.arguments))
    return values.get(expression.name, expression) if isinstance(expression, Name) else expression


def written(expression: Expression, nested: bool = False) -> str:
    """The text of an expression, with parentheses around each operation within another."""
    match expression:
        case Name(name):
            return name if NAME.fullmatch(name) else f"`{name}`"
        case Literal(value):
            return _written_value(value)
    function, arguments = expression.function, expression.arguments
    if NAME.fullmatch(function):
        return f"{function}({', '.join(map(written, arguments))})"
    operands = [written(argument, nested=True) for argument in arguments]
    text = function + operands[0] if len(operands) == 1 else f" {function} ".join(operands)
    return f"({text})" if nested else text


def number_as_text(number: float) -> str:
    """As R's as.character writes it: to 15 digits, in the shorter of the two notations."""
    number += 0.0  # R has no sign on zero
    text = min(f"{number:.15g}", re.sub(r"\.?0*e", "e", f"{number:.14e}"), key=len)
    return text.replace("inf", "Inf")


def _written_value(value: str | float | bool | None) -> str:
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, float):
        return number_as_text(value)
    return {True: "TRUE", False: "FALSE", None: "NA"}[value]
