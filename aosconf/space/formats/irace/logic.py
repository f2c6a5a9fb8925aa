"""R's three-valued logic, restated in the tests that ConfigSpace has, as far as they reach.

In R an inactive parameter is NA. A comparison with it is neither TRUE nor FALSE, but `%in%` is
FALSE. ConfigSpace has no negation, and a test fails if its parameter is inactive. So negations
are pushed down to the comparisons, and "x is inactive" becomes "x's condition is not TRUE".
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.computed import RoundedFloat, choices_of
from aosconf.space.formats.irace.evaluation import COMPARISONS, Kind, Vector, evaluate, is_number
from aosconf.space.formats.irace.expressions import (
    NA,
    Call,
    Expression,
    Literal,
    Name,
    call,
    names_in,
    substituted,
)

MOST_STEPS = 250_000
TOO_MANY_STEPS = f"the conditions expand beyond the limit of {MOST_STEPS:,} terms. Simplify them."

_MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
# The elementary comparisons of which one holds, for each operator.
_CASES = {
    "==": ("==",),
    "!=": ("<", ">"),
    "<": ("<",),
    ">": (">",),
    "<=": ("==", "<"),
    ">=": ("==", ">"),
}
_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Term:
    """An active parameter is `in` some values, or is `<`, `>` or `==` a value or a Name."""

    name: str
    operator: str
    value: Any


@dataclass(frozen=True)
class Computed:
    """An expression is TRUE, for which ConfigSpace has no test of its own."""

    expression: Expression


@dataclass(frozen=True)
class Group:
    """All of the parts hold, if `every`, or else at least one does."""

    every: bool
    parts: tuple["Formula", ...]


Formula = Term | Computed | Group
ALWAYS, NEVER = Group(True, ()), Group(False, ())


def group(every: bool, parts: Iterable[Formula]) -> Formula:
    """The group, flattened and without constants or repeats."""
    flat: dict[Formula, None] = {}
    for part in parts:
        if part == Group(not every, ()):
            return part
        members = part.parts if isinstance(part, Group) and part.every == every else (part,)
        flat |= dict.fromkeys(members)
    return next(iter(flat)) if len(flat) == 1 else Group(every, tuple(flat))


class Logic:
    """Translates the expressions of one file. Parents must be `declare`d before they are named."""

    def __init__(self, hyperparameters: Mapping[str, Any]) -> None:
        self.hyperparameters = hyperparameters
        self.conditions: dict[str, Expression] = {}
        self.active: dict[str, Formula] = {}
        self.steps = 0
        self._forbids = False  # ConfigSpace compares two ranges only in a forbidden clause

    def declare(self, name: str, condition: Expression) -> None:
        self.conditions[name] = condition
        self.active[name] = self._when(condition)

    def forbidding(self, expression: Expression) -> Formula:
        """Where an expression is TRUE, once all parameters are declared."""
        self._forbids = True
        return self._when(expression)

    def _when(self, expression: Expression, truth: bool = True, or_na: bool = False) -> Formula:
        """Where the expression has the value `truth`, or with `or_na` also where it is NA."""
        self._spend(1)
        match expression:
            case Call("!", (operand,)):
                return self._when(operand, not truth, or_na)
            case Call("&" | "|" as junction, operands):
                every = (junction == "&") == truth
                return group(every, [self._when(operand, truth, or_na) for operand in operands])
            case Call("is.na", (Name(name),)):
                return self._inactive(name) if truth else self.active[name]
        wanted = expression if truth else call("!", expression)
        wanted = call("|", call("is.na", expression), wanted) if or_na else wanted
        named = _in_order(expression)
        wanted = substituted(wanted, {name: NA for name in named if self.active[name] == NEVER})
        if not (names := names_in(wanted)):
            return ALWAYS if _holds(wanted, {})[0] else NEVER
        if len(names) == 1 and choices_of(self.hyperparameters[names[0]]):
            active: Formula | None = self._choices(names[0], wanted)
        else:
            active = self._compare(expression, truth) if len(names) == len(named) else None
        if active is None:
            return Computed(wanted)
        holds_if_inactive = _holds(wanted, dict.fromkeys(names, Vector.of(None)))[0]
        inactive = [self._inactive(name) for name in named if holds_if_inactive and name in names]
        return group(False, [active, *inactive])

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MOST_STEPS:
            raise InputError(TOO_MANY_STEPS)

    def _inactive(self, name: str) -> Formula:
        return self._when(self.conditions[name], truth=False, or_na=True)

    def _choices(self, name: str, wanted: Expression) -> Formula:
        """The choices for which an expression in one parameter is TRUE."""
        choices = choices_of(self.hyperparameters[name])
        self._spend(len(choices))
        passing = _holds(wanted, {name: Vector.of(*map(str, choices))})
        kept = tuple(choice for choice, passes in zip(choices, passing, strict=True) if passes)
        if len(kept) == len(choices) and self.active[name] == ALWAYS:
            return ALWAYS
        return Term(name, "in", kept) if kept else NEVER

    def _compare(self, expression: Expression, truth: bool) -> Formula | None:
        """Where the parameters of a plain comparison are active and it has the value `truth`."""
        match expression:
            case Call("%in%", (left, right)) if self._range(left):
                return self._limit(left, "==", right, truth)
            case Call(operator, (left, right)) if operator in _CASES:
                if not names_in(left):
                    left, operator, right = right, _MIRRORED[operator], left
                if names_in(right):
                    return self._relate(left, operator if truth else _OPPOSITE[operator], right)
                return self._limit(left, operator, right, truth) if self._range(left) else None
        return None

    def _limit(
        self, subject: Expression, operator: str, constant: Expression, truth: bool
    ) -> Formula | None:
        """A range against one number, or with == against any of several."""
        values, name = evaluate(constant, {}), self._range(subject)
        if values.kind is Kind.TEXT and operator not in ("==", "!="):
            return None
        numbers = values.to(Kind.NUMBER).data.tolist()
        if np.isnan(numbers).any() or not numbers:
            return None
        self._spend(len(numbers))
        cases = _CASES[operator if truth else _OPPOSITE[operator]]
        tests = [group(False, [self._bound(name, case, n) for case in cases]) for n in numbers]
        return group(not truth, tests)

    def _bound(self, name: str, case: str, number: float) -> Formula:
        """A test on a range, in which ConfigSpace allows only values of that range."""
        hyperparameter = self.hyperparameters[name]
        whole = isinstance(hyperparameter.lower, int)
        if not hyperparameter.lower <= number <= hyperparameter.upper:
            return self.active[name] if COMPARISONS[case](hyperparameter.lower, number) else NEVER
        if whole and not number.is_integer():
            nearest = {"<": number // 1 + 1, ">": number // 1}
            return self._bound(name, case, nearest[case]) if case in nearest else NEVER
        value = int(number) if whole else number
        return Term(name, "in", (value,)) if case == "==" else Term(name, case, value)

    def _relate(self, left: Expression, operator: str, right: Expression) -> Formula | None:
        """Two ranges are compared directly; a choice is compared one value at a time."""
        if not (_parameter(left) and _parameter(right)):
            return None
        if choices := choices_of(self.hyperparameters[name := _parameter(right)]):
            if isinstance(right, Call) and not all(map(is_number, choices)):
                return None
            pairs = []
            for choice in choices:
                value = substituted(right, {name: Literal(str(choice))})
                test = self._when(call(operator, left, value))
                pairs.append(group(True, [Term(name, "in", (choice,)), test]))
            return group(False, pairs)
        if choices_of(self.hyperparameters[_parameter(left)]):
            return self._relate(right, _MIRRORED[operator], left)
        if not (self._forbids and self._range(left) and self._range(right)):
            return None
        return group(False, [Term(_parameter(left), c, Name(name)) for c in _CASES[operator]])

    def _range(self, expression: Expression) -> str:
        """The name of the parameter, if this is a range whose vector form has its exact value."""
        found = self.hyperparameters.get(_parameter(expression))
        is_exact = found is not None and not (choices_of(found) or isinstance(found, RoundedFloat))
        return _parameter(expression) * is_exact


def _parameter(expression: Expression) -> str:
    """The name in `x` or `as.numeric(x)`, or else nothing."""
    match expression:
        case Name(name) | Call("as.numeric" | "as.double", (Name(name),)):
            return name
    return ""


def _in_order(expression: Expression) -> list[str]:
    sides = expression.arguments if isinstance(expression, Call) else (expression,)
    return list(dict.fromkeys(name for side in sides for name in names_in(side)))


def _holds(expression: Expression, variables: Mapping[str, Vector]) -> np.ndarray:
    return evaluate(expression, variables).truth == 1
