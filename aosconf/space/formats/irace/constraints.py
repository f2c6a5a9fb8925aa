"""Formulas as ConfigSpace's conditions and forbidden clauses."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import ConfigSpace as cs

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.computed import ComputedCondition, ComputedForbidden
from aosconf.space.formats.irace.expressions import Name
from aosconf.space.formats.irace.logic import (
    ALWAYS,
    MOST_STEPS,
    TOO_MANY_STEPS,
    Computed,
    Formula,
    Group,
    Term,
    group,
)

_CONDITIONS = {"<": cs.LessThanCondition, ">": cs.GreaterThanCondition}
_CLAUSES = {"<": cs.ForbiddenLessThanClause, ">": cs.ForbiddenGreaterThanClause}
_RELATIONS = {
    "<": cs.ForbiddenLessThanRelation,
    ">": cs.ForbiddenGreaterThanRelation,
    "==": cs.ForbiddenEqualsRelation,
}


def conditions(formulas: Mapping[str, Formula], hyperparameters: Mapping[str, Any]) -> list[Any]:
    """The condition of each child in `formulas`, which lists parents first."""
    formulas = _in_any_order(formulas)
    within = [part for formula in formulas.values() for part in walk(formula)]
    conjoined = {frozenset(part.parts) for part in within if isinstance(part, Group) and part.every}

    def build(child: Any, formula: Formula) -> Any:
        if isinstance(formula, Computed):
            return ComputedCondition(child, formula.expression, hyperparameters)
        if isinstance(formula, Term):
            return _condition(child, hyperparameters[formula.name], formula)
        parts = formula.parts
        if not formula.every and frozenset(parts) in conjoined:
            # ConfigSpace samples `a | b` like another child's `a & b`, unless it has a third part.
            parts += (Group(True, parts),)
        join = cs.AndConjunction if formula.every else cs.OrConjunction
        return join(*(build(child, part) for part in parts))

    return [build(hyperparameters[name], formula) for name, formula in formulas.items()]


def forbidden(formula: Formula, hyperparameters: Mapping[str, Any]) -> Any:
    if isinstance(formula, Group):
        join = cs.ForbiddenAndConjunction if formula.every else cs.ForbiddenOrConjunction
        return join(*(forbidden(part, hyperparameters) for part in formula.parts))
    if isinstance(formula, Computed):
        return ComputedForbidden(formula.expression, hyperparameters)
    subject, value = hyperparameters[formula.name], formula.value
    if isinstance(value, Name):
        return _RELATIONS[formula.operator](subject, hyperparameters[value.name])
    if formula.operator != "in":
        return _CLAUSES[formula.operator](subject, value)
    if len(value) == 1:
        return cs.ForbiddenEqualsClause(subject, value[0])
    return cs.ForbiddenInClause(subject, value)


def walk(formula: Formula) -> Iterator[Formula]:
    """The formula, and all those within it."""
    yield formula
    if isinstance(formula, Group):
        for part in formula.parts:
            yield from walk(part)


def _in_any_order(formulas: Mapping[str, Formula]) -> dict[str, Formula]:
    """Spell out the parents' own conditions wherever the sampler would apply them too late.

    ConfigSpace gives each condition its turn by the depth of its shallowest parent.
    """
    depth: defaultdict[str, int] = defaultdict(int)
    turn: defaultdict[str, int] = defaultdict(int)
    terms = itertools.count()

    def spelt_out(formula: Formula) -> Formula:
        if next(terms) > MOST_STEPS:
            raise InputError(TOO_MANY_STEPS)
        if isinstance(formula, Group):
            return group(formula.every, map(spelt_out, formula.parts))
        if isinstance(formula, Computed):  # its space has a sampler of its own
            return formula
        return group(True, [formula, spelt_out(formulas.get(formula.name, ALWAYS))])

    safe = {}
    for name, formula in formulas.items():
        parents = {part.name for part in walk(formula) if isinstance(part, Term)}
        depth[name] = 1 + max((depth[parent] for parent in parents), default=0)
        turn[name] = min((depth[parent] for parent in parents), default=0)
        safe[name] = formula
        if any(turn[parent] > turn[name] for parent in parents):
            safe[name], turn[name] = spelt_out(formula), 0
    return safe


def _condition(child: Any, parent: Any, term: Term) -> Any:
    if term.operator != "in":
        return _CONDITIONS[term.operator](child, parent, term.value)
    if len(term.value) == 1:
        return cs.EqualsCondition(child, parent, term.value[0])
    return cs.InCondition(child, parent, list(term.value))
