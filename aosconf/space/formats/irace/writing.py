"""A ConfigSpace space and its configurations, in irace's notation."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import ConfigSpace as cs
from ConfigSpace.conditions import Conjunction
from ConfigSpace.forbidden import ForbiddenConjunction, ForbiddenRelation

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.computed import ComputedCondition, ComputedForbidden, choices_of
from aosconf.space.formats.irace.domains import DIGITS, write_domain, written_bounds
from aosconf.space.formats.irace.expressions import call, written
from aosconf.space.formats.irace.ranges import Range
from aosconf.space.formats.irace.space import IraceSpace
from aosconf.space.formats.irace.table import at

_RESERVED = "if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA|NA_[a-z]+_"
_R_NAME = re.compile(rf"(?!({_RESERVED})$)[A-Za-z][A-Za-z0-9._]*")

_OPERATORS = {
    cs.AndConjunction: "&",
    cs.OrConjunction: "|",
    cs.EqualsCondition: "==",
    cs.NotEqualsCondition: "!=",
    cs.InCondition: "%in%",
    cs.LessThanCondition: "<",
    cs.GreaterThanCondition: ">",
    cs.ForbiddenAndConjunction: "&",
    cs.ForbiddenOrConjunction: "|",
    cs.ForbiddenEqualsClause: "==",
    cs.ForbiddenInClause: "%in%",
    cs.ForbiddenLessThanClause: "<",
    cs.ForbiddenLessThanEqualsClause: "<=",
    cs.ForbiddenGreaterThanClause: ">",
    cs.ForbiddenGreaterThanEqualsClause: ">=",
    cs.ForbiddenEqualsRelation: "==",
    cs.ForbiddenLessThanRelation: "<",
    cs.ForbiddenLessThanEqualsRelation: "<=",
    cs.ForbiddenGreaterThanRelation: ">",
    cs.ForbiddenGreaterThanEqualsRelation: ">=",
}


def parameter_table(space: cs.ConfigurationSpace) -> str:
    """The rows that every version of irace reads. The switches are those of `aosconf run`."""
    rows = []
    for name, hyperparameter in space.items():
        with at(f"{name} cannot be exported"):
            if not _R_NAME.fullmatch(name):
                raise InputError(
                    "irace needs a name that R allows: an ASCII letter, then letters, digits, "
                    "dots and underscores, and no reserved word. Rename it."
                )
            kind, values = write_domain(hyperparameter)
        values = str(ranges_of(space).get(name, values))
        condition = "".join(f" | {_in_r(c)}" for c in space.parent_conditions_of[name])
        rows.append([name, f'"--set {name}="', kind, values + condition])
    return _aligned(rows)


def forbidden_lines(space: cs.ConfigurationSpace) -> str:
    """Without the clauses that stand for dependent ranges, which irace has itself."""
    own = {written(call("!", allowed.holds(name))) for name, allowed in ranges_of(space).items()}
    lines = map(_in_r, space.forbidden_clauses)
    return "".join(f"{line}\n" for line in lines if line not in own)


def digits_of(space: cs.ConfigurationSpace) -> int:
    """All that irace allows, unless the space was read from a file that gives fewer."""
    return int(min((p.meta or {}).get("digits", DIGITS) for p in space.values()))


def sections_of_irace_4(space: cs.ConfigurationSpace) -> str:
    forbidden = f"\n[forbidden]\n{lines}" if (lines := forbidden_lines(space)) else ""
    return f"{forbidden}\n[global]\ndigits = {digits_of(space)}\n"


def configuration_table(space: cs.ConfigurationSpace, configs: Iterable[Mapping[str, Any]]) -> str:
    """One row for each configuration, with NA for what is inactive. irace allows no repeats."""
    rows = [tuple(_cell(space[name], config) for name in space) for config in configs]
    return _aligned([list(space), *map(list, dict.fromkeys(rows))])


def ranges_of(space: cs.ConfigurationSpace) -> Mapping[str, Range]:
    return space.ranges if isinstance(space, IraceSpace) else {}


def _cell(hyperparameter: Any, config: Mapping[str, Any]) -> str:
    if hyperparameter.name not in config:
        return "NA"
    value = config[hyperparameter.name]
    if choices_of(hyperparameter):
        return _literal(hyperparameter, value)
    low, high = written_bounds(hyperparameter)
    return _literal(hyperparameter, min(max(value, low), high))


def _in_r(test: Any, nested: bool = False) -> str:
    """A condition or a forbidden clause. With NA, R's `&` and `|` decide as ConfigSpace does."""
    if isinstance(test, ComputedCondition | ComputedForbidden):
        return written(test.test.expression, nested)
    operator = _OPERATORS[type(test)]
    if isinstance(test, Conjunction | ForbiddenConjunction):
        text = f" {operator} ".join(_in_r(part, nested=True) for part in test.components)
        return f"({text})" if nested else text
    if isinstance(test, ForbiddenRelation):
        return f"{_variable(test.left, operator)} {operator} {_variable(test.right, operator)}"
    subject = test.parent if hasattr(test, "parent") else test.hyperparameter
    values = test.values if operator == "%in%" else [test.value]
    if operator == "==" and hasattr(test, "child") and test.child.size == 1:
        operator = "%in%"  # irace 4 would keep a fixed parameter whose condition is NA
    if operator[0] in "<>" and (choices := choices_of(subject)):  # R would compare them as text
        index, inclusive = choices.index(test.value), "=" in operator
        values = (
            choices[: index + inclusive] if "<" in operator else choices[index + 1 - inclusive :]
        )
        operator = "%in%"
    listed = ", ".join(_literal(subject, value) for value in values)
    if operator == "!=":  # in ConfigSpace, this also holds if the parent is inactive
        return f"!({subject.name} %in% c({listed}))"
    if operator == "%in%":
        return f"{subject.name} %in% c({listed})" if values else "FALSE"
    return f"{subject.name} {operator} {listed}"


def _variable(hyperparameter: Any, operator: str) -> str:
    """One side of a relation. irace holds a choice as text, even if it is a number."""
    name, choices = hyperparameter.name, choices_of(hyperparameter)
    if choices and all(type(choice) in (int, float) for choice in choices):
        return f"as.numeric({name})"
    if choices and operator != "==":
        raise InputError(
            f"{name} cannot be exported: R's order of words depends on the locale. "
            f"Forbid pairs of values in place of the relation {operator}."
        )
    return str(name)


def _literal(hyperparameter: Any, value: Any) -> str:
    if choices := choices_of(hyperparameter):
        return f'"{choices[choices.index(value)]}"'
    return f"{value:.{DIGITS}g}"


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join(" ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
