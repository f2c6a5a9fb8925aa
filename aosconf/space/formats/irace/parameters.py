"""The way in: an irace parameter file, of version 3 or 4, as a ConfigSpace space."""

import logging
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import ConfigSpace as cs

from aosconf.core.errors import InputError, unknown
from aosconf.space.configspace import values_of
from aosconf.space.formats.irace import constraints
from aosconf.space.formats.irace.domains import read_domain
from aosconf.space.formats.irace.expressions import Expression, Variable, names_in
from aosconf.space.formats.irace.logic import ALWAYS, NEVER, Formula, Logic, Term
from aosconf.space.formats.irace.table import Row, at, read_table

MOST_LEVELS = 12
_DRAWS_FOR_A_DEFAULT = 1000


def read_parameters(path: Path) -> cs.ConfigurationSpace:
    """The space in a `parameters.txt`.

    A hyperparameter's `meta` holds its `switch`, and its `position` on irace's command line.
    irace has no defaults, so each is the first choice or the middle of the range, unless that
    configuration is forbidden.
    """
    rows, expressions = read_table(path)
    logic = Logic(_hyperparameters(rows, {}))
    for name in _parents_first(rows):
        _declare(logic, name, rows[name])
    formulas = [_forbidden(logic, place, expression) for place, expression in expressions.items()]
    formulas = [formula for formula in dict.fromkeys(formulas) if formula != NEVER]
    active = {name: formula for name, formula in logic.active.items() if formula != NEVER}
    children = {name: formula for name, formula in active.items() if formula != ALWAYS}

    def build(defaults: Mapping[str, Any], forbidden: list[Formula]) -> cs.ConfigurationSpace:
        built = _hyperparameters(rows, defaults)
        space = cs.ConfigurationSpace(name=path.stem, seed=0)
        space.add(
            *(built[name] for name in active),
            *constraints.conditions(children, built),
            *(constraints.forbidden(formula, built) for formula in forbidden),
        )
        return space

    with at(str(path)):
        if not active:
            raise InputError("no parameter is ever active. Check the conditions.")
        free = build({}, [])
        return build(_allowed(free, formulas), formulas) if formulas else free


def _hyperparameters(rows: Mapping[str, Row], defaults: Mapping[str, Any]) -> dict[str, Any]:
    built = {}
    for position, (name, row) in enumerate(rows.items()):
        meta = {"switch": row.switch, "position": position}
        with at(row.place):
            built[name] = read_domain(name, row.kind, row.values, meta, defaults.get(name))
    return built


def _parents_first(rows: Mapping[str, Row]) -> list[str]:
    parents = {name: _known_names(row.condition, rows, row.place) for name, row in rows.items()}
    try:
        order = list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        cycle = error.args[1]
        raise InputError(
            f"{rows[cycle[0]].place}: the conditions form a circle: {', '.join(cycle)}. Break it."
        ) from None
    levels: dict[str, int] = {}
    for name in order:
        levels[name] = 1 + max((levels[parent] for parent in parents[name]), default=0)
        if levels[name] > MOST_LEVELS:
            raise InputError(
                f"{rows[name].place}: the limit is {MOST_LEVELS} levels of conditions."
            )
    return order


def _known_names(expression: Expression, known: Mapping[str, Any], place: str) -> list[str]:
    names = sorted(names_in(expression))
    for name in names:
        if name not in known:
            raise unknown("parameter", name, known, place)
    return names


def _declare(logic: Logic, name: str, row: Row) -> None:
    with at(row.place):
        logic.declare(name, row.condition)
        for part in constraints.walk(logic.active[name]):
            if isinstance(part, Term) and isinstance(part.value, Variable):
                raise InputError(
                    f"SMAC cannot follow a condition that compares {part.name} with "
                    f"{part.value.name}. Compare each with a number."
                )
    if logic.active[name] == NEVER:
        logging.getLogger("aosconf").warning(f"{row.place} is never active, so it is left out.")


def _forbidden(logic: Logic, place: str, expression: Expression) -> Formula:
    _known_names(expression, logic.hyperparameters, place)
    with at(place):
        if (formula := logic.when(expression)) == ALWAYS:
            raise InputError("this forbids every configuration. Remove it.")
    return formula


def _allowed(free: cs.ConfigurationSpace, formulas: list[Formula]) -> dict[str, Any]:
    """A configuration that no formula forbids: the default one, or else a random one."""
    clauses = [constraints.forbidden(formula, free) for formula in formulas]
    for clause in clauses:
        clause.set_vector_idx(free.index_of)
    candidate = free.get_default_configuration()
    for _ in range(_DRAWS_FOR_A_DEFAULT):
        if not any(clause.is_forbidden_vector(candidate.get_array()) for clause in clauses):
            return values_of(candidate)
        candidate = free.sample_configuration()
    raise InputError(
        f"{_DRAWS_FOR_A_DEFAULT:,} random configurations were all forbidden. Forbid less."
    )
