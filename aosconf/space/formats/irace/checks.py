"""What is wrong or doubtful in a condition or a forbidden expression, before it is translated."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.computed import choices_of
from aosconf.space.formats.irace.evaluation import COMPARISONS, Kind, Vector, evaluate, is_number
from aosconf.space.formats.irace.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    call,
    names_in,
    parts,
    written,
)


def check_test(expression: Expression, hyperparameters: Mapping[str, Any]) -> None:
    """Refuse what does not give one truth value for each configuration."""
    if isinstance(expression, Call) and expression.function in ("=", "<-"):
        raise InputError("this is an assignment. Compare with ==, or write < -1 with a space.")
    _check_vectors(expression)
    example = {name: _examples(hyperparameters[name], 1) for name in names_in(expression)}
    evaluate(call("!", expression), example)
    for part in parts(expression):
        if isinstance(part, Call) and part.function in COMPARISONS and not names_in(part):
            raise InputError("a comparison names no parameter. Take the quotes off its name.")


def warn_of_text(expression: Expression, hyperparameters: Mapping[str, Any], place: str) -> None:
    """Point out where R's comparison of numbers as text matters, as in "10" > 2, which is FALSE."""
    for part in parts(expression):
        if (meant := _as_numbers(part, hyperparameters)) != part:
            names = names_in(part)
            size = max(len(choices_of(hyperparameters[name])) for name in names)
            values = {name: _examples(hyperparameters[name], size) for name in names}
            differ = evaluate(part, values).data != evaluate(meant, values).data
            if differ.any() or len(names) > 1:
                logging.getLogger("aosconf").warning(
                    f"{place}: {written(part)} compares text, as it does in irace, where 10 comes "
                    f"before 2. To compare numbers, write {written(meant)}."
                )


def _as_numbers(expression: Expression, hyperparameters: Mapping[str, Any]) -> Expression:
    """A comparison with as.numeric wherever it would compare numbers as text."""
    if not (isinstance(expression, Call) and expression.function in (*COMPARISONS, "%in%")):
        return expression

    def is_number_as_text(side: Expression) -> bool:
        if isinstance(side, Name):
            choices = choices_of(hyperparameters[side.name])
            return bool(choices) and all(map(is_number, choices))
        return isinstance(side, Literal) and isinstance(side.value, str) and is_number(side.value)

    sides = expression.arguments
    if len(sides) != 2 or not any(map(is_number_as_text, sides)):
        return expression
    example = {name: _examples(hyperparameters[name], 1) for name in names_in(expression)}
    others = [evaluate(side, example).kind for side in sides if not is_number_as_text(side)]
    is_ordering = expression.function[0] in "<>"
    if others != [Kind.NUMBER] and not (is_ordering and not others):
        return expression
    converted = (call("as.numeric", side) if is_number_as_text(side) else side for side in sides)
    return call(expression.function, *converted)


def _examples(hyperparameter: Any, size: int) -> Vector:
    choices = choices_of(hyperparameter)
    example = Vector.of(*map(str, choices)) if choices else Vector.of(float(hyperparameter.lower))
    return Vector(example.kind, np.resize(example.data, max(size, 1)))


def _check_vectors(expression: Expression) -> None:
    match expression:
        case Call("%in%", (subject, listed)) if not names_in(listed):
            _check_vectors(subject)
        case Call("c", (Literal(),)):
            pass
        case Call("%in%" | "c" | ":"):
            raise InputError("c(...) and 1:3 may hold only constants, and only follow %in%.")
        case Call(_, arguments):
            for argument in arguments:
                _check_vectors(argument)
