"""Which of a target's parameters a space holds, with which values and under which conditions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import STATIC
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Clause, Condition, Config, Parameter, Real

KINDS = ("static", "online", "full")


@dataclass(frozen=True)
class Dimension:
    parameter: Parameter
    values: tuple[Any, ...]  # those that it may take; none for the whole of its tuning range
    condition: Condition


def narrow(
    target: Target, kind: str, fix: Mapping[str, Any]
) -> tuple[dict[str, Dimension], list[Config]]:
    """The dimensions of a space, and the combinations of values that it forbids."""
    fixed = {name: target.schema[name].parse(value) for name, value in fix.items()}
    controls = [f"{knob.name}.control" for knob in target.knobs]
    for name in controls if kind == "static" else ():
        if fixed.setdefault(name, STATIC) != STATIC:
            raise InputError(f"{name} = {fixed[name]} does not fit a static space. Use online.")
    dimensions = _dimensions(target, fixed, {})
    forbidden: list[Config] = []
    if kind == "online":
        dimensions = _with_a_controller(target, fixed, dimensions, controls)
        forbidden = _all_static(dimensions, controls)
    for name in fix:
        if name not in dimensions:
            raise InputError(f"{name} is fixed, but it is never active in this {kind} space.")
    return dimensions, forbidden


def reachable(target: Target, fixed: Config) -> set[str]:
    """Those of some fixed parameters that can be active, given the others."""
    return fixed.keys() & _dimensions(target, fixed, {}).keys()


def _with_a_controller(
    target: Target, fixed: Config, dimensions: dict[str, Dimension], controls: list[str]
) -> dict[str, Dimension]:
    """Have the default control a knob. If only one knob can be controlled, it must be."""
    free = [
        dimensions[n] for n in controls if n in dimensions and dimensions[n].values != (STATIC,)
    ]
    always = [dimension for dimension in free if () in dimension.condition]
    if not always:
        raise InputError("the main knobs are all fixed as static, so the space cannot be online.")
    first = always[0].parameter
    controllers = tuple(value for value in always[0].values if value != STATIC)
    if len(free) == 1:
        return _dimensions(target, fixed, {first.name: controllers})
    if all(STATIC in d.values and d.parameter.default == STATIC for d in always):
        dimensions[first.name] = replace(
            always[0], parameter=replace(first, default=controllers[0])
        )
    return dimensions


def _all_static(dimensions: dict[str, Dimension], controls: list[str]) -> list[Config]:
    """Each way to hold every active knob still, with the choices that decide which are active."""
    relevant = set(controls)
    for name, dimension in reversed(dimensions.items()):
        if name in relevant:
            relevant |= {parent for clause in dimension.condition for parent, _ in clause}
    ways: list[Config] = [{}]
    for name, dimension in dimensions.items():
        if name in relevant:
            narrowed = replace(dimension.parameter, condition=dimension.condition)
            values = [v for v in dimension.values if name not in controls or v == STATIC]
            ways = [
                extended
                for way in ways
                for extended in (
                    [way | {name: v} for v in values] if narrowed.is_active(way) else [way]
                )
            ]
    return [{n: v for n, v in way.items() if len(dimensions[n].values) > 1} for way in ways]


def _dimensions(
    target: Target, fixed: Config, allowed: dict[str, tuple[str, ...]]
) -> dict[str, Dimension]:
    dimensions: dict[str, Dimension] = {}
    for parameter in target.schema:
        name = parameter.name
        values = (fixed[name],) if name in fixed else allowed.get(name) or _tuned_values(parameter)
        clauses = [_narrow_clause(clause, dimensions) for clause in parameter.condition]
        condition = tuple(dict.fromkeys(clause for clause in clauses if clause is not None))
        if condition and values is not None:
            dimensions[name] = Dimension(parameter, values, condition)
    return dimensions


def _tuned_values(parameter: Parameter) -> tuple[Any, ...] | None:
    if parameter.default is None:  # optional, so in a space only if it is fixed
        return None
    if isinstance(parameter, Choice):
        return parameter.tune or parameter.choices
    assert isinstance(parameter, Real)
    return parameter.levels if parameter.tune else None


def _narrow_clause(clause: Clause, dimensions: dict[str, Dimension]) -> Clause | None:
    """The clause without the terms that always hold, or None if it never does."""
    terms = []
    for parent, values in clause:
        dimension = dimensions.get(parent)
        possible = tuple(value for value in values if dimension and value in dimension.values)
        if dimension is None or not possible:
            return None
        if len(possible) < len(dimension.values) or () not in dimension.condition:
            terms.append((parent, possible))
    return tuple(terms)
