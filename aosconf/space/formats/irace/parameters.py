"""The way in: an irace parameter file, of version 3 or 4, as a ConfigSpace space."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from graphlib import CycleError
from pathlib import Path
from typing import Any

import ConfigSpace as cs
import numpy as np

from aosconf.core.errors import InputError, unknown
from aosconf.space.configspace import values_of
from aosconf.space.formats.hierarchy import for_deep_conditions, parents_first
from aosconf.space.formats.irace import checks, constraints
from aosconf.space.formats.irace.computed import PLACES
from aosconf.space.formats.irace.domains import build_hyperparameter, fixed_bounds
from aosconf.space.formats.irace.expressions import Expression, Name, call, names_in
from aosconf.space.formats.irace.logic import ALWAYS, NEVER, Computed, Formula, Logic
from aosconf.space.formats.irace.ranges import Interval, Range
from aosconf.space.formats.irace.settings import settings_naming
from aosconf.space.formats.irace.space import IraceSpace
from aosconf.space.formats.irace.table import ParameterFile, Row, at, read_forbidden, read_table

_DRAWS_FOR_A_DEFAULT = 1000


def read_parameters(
    path: Path, forbidden: Path | None = None, digits: int | None = None
) -> cs.ConfigurationSpace:
    """The space in a `parameters.txt`.

    A hyperparameter's `meta` holds its `switch`, and its `position` on irace's command line.
    irace has no defaults, so each is the first choice or the middle of the range, unless that
    configuration is forbidden.

    Args:
        path: The parameter file.
        forbidden: A file of further forbidden expressions.
        digits: The decimal places of reals, in place of the file's own. With neither this nor
            `forbidden`, both come from a `scenario.txt` beside the file, if that names it.
    """
    table = read_table(path)
    if digits is None and forbidden is None and (settings := settings_naming(path)):
        digits = settings.digits if table.digits is None else None
        forbidden = None if table.forbidden else settings.file("forbiddenFile")
    table.forbidden += read_forbidden(forbidden) if forbidden else []
    table.digits = table.digits if digits is None else digits
    order = _order(table.rows, path)
    domains = _Domains.of(table, order)
    logic = Logic(domains.build({}))
    for name in order:
        _declare(logic, name, table.rows[name])
    formulas = [_forbidden(logic, place, test) for place, test in table.forbidden]
    with at(str(path)):
        return _space(path.stem, domains, logic, [f for f in dict.fromkeys(formulas) if f != NEVER])


@dataclass(frozen=True)
class _Domains:
    rows: Mapping[str, Row]
    bounds: Mapping[str, Interval]
    digits: int

    @classmethod
    def of(cls, table: ParameterFile, order: list[str]) -> "_Domains":
        digits, bounds = PLACES if table.digits is None else table.digits, dict[str, Interval]()
        for name in order:
            if isinstance((row := table.rows[name]).values, Range):
                with at(row.place):
                    bounds[name] = fixed_bounds(name, row.kind, row.values, bounds, digits)
        return cls(table.rows, bounds, digits)

    def build(self, defaults: Mapping[str, Any]) -> dict[str, Any]:
        built = {}
        for position, (name, row) in enumerate(self.rows.items()):
            meta: dict[str, Any] = {"switch": row.switch, "position": position}
            if row.kind.startswith("r") and self.digits < PLACES:
                meta["digits"] = self.digits
            values = self.bounds[name] if isinstance(row.values, Range) else row.values
            built[name] = build_hyperparameter(name, row.kind, values, meta, defaults.get(name))
        return built


def _range_parents(row: Row) -> list[str]:
    return row.values.names if isinstance(row.values, Range) else []


def _order(rows: Mapping[str, Row], path: Path) -> list[str]:
    parents = {name: names_in(row.condition) + _range_parents(row) for name, row in rows.items()}
    for name, row in rows.items():
        _check_names(parents[name], rows, row.place)
    try:
        with at(str(path)):
            return parents_first(parents)
    except CycleError as error:
        cycle = error.args[1]
        raise InputError(
            f"{rows[cycle[0]].place}: the conditions and ranges form a circle: "
            f"{', '.join(cycle)}. Break it."
        ) from None


def _check_names(names: Iterable[str], known: Mapping[str, Any], place: str) -> None:
    for name in names:
        if name not in known:
            raise unknown("parameter", name, known, place)


def _check(logic: Logic, place: str, expression: Expression) -> None:
    _check_names(names_in(expression), logic.hyperparameters, place)
    with at(place):
        checks.check_test(expression, logic.hyperparameters)
    checks.warn_of_text(expression, logic.hyperparameters, place)


def _declare(logic: Logic, name: str, row: Row) -> None:
    """A parameter is also inactive while one that its range depends on is.

    That test is computed, even where it cannot fail, so that ConfigSpace takes them for parents.
    """
    present = [call("as.logical", call("!", call("is.na", Name(n)))) for n in _range_parents(row)]
    _check(logic, row.place, row.condition)
    with at(row.place):
        logic.declare(name, call("&", row.condition, *present) if present else row.condition)
    if logic.active[name] == NEVER:
        logging.getLogger("aosconf").warning(f"{row.place} is never active, so it is left out.")


def _forbidden(logic: Logic, place: str, expression: Expression) -> Formula:
    _check(logic, place, expression)
    with at(place):
        if (formula := logic.forbidding(expression)) == ALWAYS:
            raise InputError("this forbids every configuration. Remove it.")
    return formula


def _space(title: str, domains: _Domains, logic: Logic, formulas: list[Formula]) -> Any:
    active = {name: formula for name, formula in logic.active.items() if formula != NEVER}
    if not active:
        raise InputError("no parameter is ever active. Check the conditions.")
    children = {name: formula for name, formula in active.items() if formula != ALWAYS}
    ranges = {
        name: row.values
        for name, row in domains.rows.items()
        if name in active and isinstance(row.values, Range) and row.values.names
    }
    formulas = formulas + [Computed(call("!", r.holds(name))) for name, r in ranges.items()]
    tests = [part for f in (*children.values(), *formulas) for part in constraints.walk(f)]
    is_plain = domains.digits >= PLACES and not any(isinstance(test, Computed) for test in tests)

    def build(defaults: Mapping[str, Any], forbidden: list[Formula]) -> cs.ConfigurationSpace:
        built = domains.build(defaults)
        space = cs.ConfigurationSpace(name=title, seed=0) if is_plain else IraceSpace(title, ranges)
        for_deep_conditions(space).add(
            *(built[name] for name in active),
            *constraints.conditions(children, built),
            *(constraints.forbidden(formula, built) for formula in forbidden),
        )
        return space

    free = build({}, [])
    return build(_allowed(free, formulas), formulas) if formulas else free


def _allowed(free: cs.ConfigurationSpace, formulas: list[Formula]) -> dict[str, Any]:
    """A configuration that no formula forbids: the default one, or else a random one."""
    clauses = [constraints.forbidden(formula, free) for formula in formulas]
    for clause in clauses:
        clause.set_vector_idx(free.index_of)
    candidate = free.get_default_configuration()
    if isinstance(free, IraceSpace):
        middle = [
            0.5 if n in free.ranges else p.to_vector(p.default_value) for n, p in free.items()
        ]
        candidate = cs.Configuration(free, vector=free.settle(np.array([middle]), anew=True)[0])
    for _ in range(_DRAWS_FOR_A_DEFAULT):
        if not any(clause.is_forbidden_vector(candidate.get_array()) for clause in clauses):
            return values_of(candidate)
        candidate = free.sample_configuration()
    raise InputError(
        f"{_DRAWS_FOR_A_DEFAULT:,} random configurations were all forbidden. Forbid less."
    )
