"""R's three-valued logic, restated in the tests that ConfigSpace has.

In R an inactive parameter is NA. A comparison with it is neither TRUE nor FALSE, but `%in%` is
FALSE. ConfigSpace has no negation, and a test fails if its parameter is inactive. So negations
are pushed down to the comparisons, and "x is inactive" becomes "x's condition is not TRUE".
"""

import logging
import operator
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.domains import choices_of
from aosconf.space.formats.irace.expressions import (
    MIRRORED,
    NUMBER,
    Comparison,
    Expression,
    IsMissing,
    Not,
    Value,
    Variable,
)

MOST_STEPS = 250_000
TOO_MANY_STEPS = f"the conditions expand beyond the limit of {MOST_STEPS:,} terms. Simplify them."

_OPERATORS = {"==": operator.eq, "<": operator.lt, ">": operator.gt}
# The elementary comparisons of which one holds, for each operator.
_CASES = {
    "==": {"=="},
    "!=": {"<", ">"},
    "<": {"<"},
    ">": {">"},
    "<=": {"<", "=="},
    ">=": {">", "=="},
}


@dataclass(frozen=True)
class Term:
    """An active parameter is `in` some values, or is `<`, `>` or `==` a value or a Variable."""

    name: str
    operator: str
    value: Any


@dataclass(frozen=True)
class Group:
    """All of the parts hold, if `every`, or else at least one does."""

    every: bool
    parts: tuple["Formula", ...]


Formula = Term | Group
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

    def declare(self, name: str, condition: Expression) -> None:
        self.conditions[name] = condition
        self.active[name] = self.when(condition)

    def when(self, expression: Expression, truth: bool = True, or_na: bool = False) -> Formula:
        """Where the expression has the value `truth`, or with `or_na` also where it is NA."""
        self._spend(1)
        match expression:
            case Not(operand):
                return self.when(operand, not truth, or_na)
            case IsMissing(name):
                return self._inactive(name) if truth else self.active[name]
            case Comparison(left, relation, right):
                holds_if_inactive = not truth if relation == "%in%" else or_na
                sides = [s.name for s in (left, right) if isinstance(s, Variable)]
                inactive = [self._inactive(name) for name in sides if holds_if_inactive]
                if any(self.active[name] == NEVER for name in sides):
                    return group(False, inactive)
                return group(False, [self._compare(expression, truth), *inactive])
        every = (expression.operator == "&") == truth
        return group(every, [self.when(part, truth, or_na) for part in expression.parts])

    def _spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MOST_STEPS:
            raise InputError(TOO_MANY_STEPS)

    def _inactive(self, name: str) -> Formula:
        return self.when(self.conditions[name], truth=False, or_na=True)

    def _compare(self, comparison: Comparison, truth: bool) -> Formula:
        """Where the parameters compared are active and the comparison has the value `truth`."""
        name, right = comparison.left.name, comparison.right
        cases = _CASES.get(comparison.operator, {"=="})
        wanted = [case for case in _OPERATORS if (case in cases) == truth]
        if isinstance(right, Variable):
            return self._relate(comparison.left, wanted, right)
        choices = choices_of(self.hyperparameters[name])
        self._spend(len(right) * max(len(choices), 1))
        if choices:
            passing = _passing(comparison, right, cases, choices)
            kept = tuple(choice for choice in choices if (choice in passing) == truth)
            if len(kept) == len(choices) and self.active[name] == ALWAYS:
                return ALWAYS
            return Term(name, "in", kept) if kept else NEVER
        numbers = [_number(value, name) for value in right]
        tests = [group(False, [self._bound(name, case, n) for case in wanted]) for n in numbers]
        return group(not truth, tests)

    def _bound(self, name: str, case: str, number: float) -> Formula:
        """A test on a range, in which ConfigSpace allows only values of that range."""
        hyperparameter = self.hyperparameters[name]
        whole = isinstance(hyperparameter.lower, int)
        if not hyperparameter.lower <= number <= hyperparameter.upper:
            return self.active[name] if _OPERATORS[case](hyperparameter.lower, number) else NEVER
        if whole and not number.is_integer():
            nearest = {"<": number // 1 + 1, ">": number // 1}
            return self._bound(name, case, nearest[case]) if case in nearest else NEVER
        value = int(number) if whole else number
        return Term(name, "in", (value,)) if case == "==" else Term(name, case, value)

    def _relate(self, left: Variable, cases: list[str], right: Variable) -> Formula:
        """Two ranges are compared directly; a choice is compared one value at a time."""
        if choices := choices_of(self.hyperparameters[right.name]):
            relation = next(key for key, value in _CASES.items() if value == set(cases))
            pairs = []
            for choice in choices:
                value = _number(choice, right.name) if right.as_number else str(choice)
                test = self.when(Comparison(left, relation, (value,)))
                pairs.append(group(True, [Term(right.name, "in", (choice,)), test]))
            return group(False, pairs)
        if choices_of(self.hyperparameters[left.name]):
            return self._relate(right, [MIRRORED[case] for case in cases], left)
        return group(False, [Term(left.name, case, Variable(right.name)) for case in cases])


def _passing(
    comparison: Comparison, values: tuple[Value, ...], cases: set[str], choices: tuple[Any, ...]
) -> list[Any]:
    """The choices for which a comparison is TRUE. A number is compared as a number."""
    name, as_number = comparison.left.name, comparison.left.as_number
    ordered = cases not in ({"=="}, {"<", ">"})

    def passes(choice: Any, value: Value) -> bool:
        as_text = any(_OPERATORS[case](str(choice), _r_text(value)) for case in cases)
        if not (as_number or ordered) and (isinstance(value, str) or not _is_number(choice)):
            return as_text
        pair = _number(choice, name), _number(value, name)
        by_value = any(_OPERATORS[case](*pair) for case in cases)
        if by_value != as_text and not as_number:
            logging.getLogger("aosconf").warning(
                f"{name}: its value {choice} and {_r_text(value)} are compared as numbers, but "
                f"irace compares them as text. Write as.numeric({name}) to make the two agree."
            )
        return by_value

    return [choice for choice in choices if any(passes(choice, value) for value in values)]


def _is_number(value: Any) -> bool:
    return re.fullmatch(f"[-+]?{NUMBER}", str(value)) is not None


def _number(value: Any, name: str) -> float:
    if not (isinstance(value, float) or _is_number(value)):
        raise InputError(f"{name} is compared as a number, which {value!r} is not. Use %in%.")
    return float(value)


def _r_text(value: Value) -> str:
    """A value as R's as.character writes it: in the shorter of the two notations."""
    if isinstance(value, str):
        return value
    return min(f"{value:.15g}", re.sub(r"\.?0*e", "e", f"{value:.14e}"), key=len)
