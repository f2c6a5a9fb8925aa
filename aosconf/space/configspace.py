"""A target's declarations as a conditional ConfigSpace space."""

from collections.abc import Iterable, Mapping
from typing import Any

import ConfigSpace as cs

from aosconf.algorithms.target import Target
from aosconf.core.errors import InputError, unknown
from aosconf.core.parameters import Condition, Config, Integer, Parameter, Real
from aosconf.space.narrowing import KINDS, Dimension, narrow
from aosconf.space.targets import file_stem

_PLACES = 13  # to which ConfigSpace rounds


def build_space(
    target: Target, kind: str, fix: Mapping[str, Any] | None = None
) -> cs.ConfigurationSpace:
    """The `static`, `online` or `full` space, with the values in `fix` held still.

    It leaves out the parameters that are not tuned, which keep their defaults.
    """
    if kind not in KINDS:
        raise unknown("space", kind, KINDS)
    dimensions, forbidden = narrow(target, kind, fix or {})
    return space_of(f"{file_stem(target)}-{kind}", dimensions, forbidden)


def space_of(
    title: str, dimensions: Mapping[str, Dimension], forbidden: Iterable[Config] = ()
) -> cs.ConfigurationSpace:
    space = cs.ConfigurationSpace(name=title)
    built = {name: _hyperparameter(dimension) for name, dimension in dimensions.items()}
    conditions = [
        _condition(built[name], dimension.condition, built)
        for name, dimension in dimensions.items()
        if () not in dimension.condition
    ]
    clauses = [
        _joined(
            cs.ForbiddenAndConjunction,
            [cs.ForbiddenEqualsClause(built[name], value) for name, value in values.items()],
        )
        for values in forbidden
    ]
    space.add(*built.values(), *conditions, *clauses)
    return space


def values_of(configuration: cs.Configuration) -> Config:
    """The active values of a configuration, as plain Python values."""
    return {str(k): v.item() if hasattr(v, "item") else v for k, v in configuration.items()}


def nearest_configuration(space: cs.ConfigurationSpace, config: Config) -> cs.Configuration:
    """The point of a space that is nearest to a configuration, such as a preset.

    Numbers are clipped to their tuning ranges, and choices that the space lacks become its default.
    """
    vector = space.get_default_configuration().get_array().copy()
    for name, hyperparameter in space.items():  # parents come first
        index = space.index_of[name]
        if all(c.satisfied_by_vector(vector) for c in space.parent_conditions_of[name]):
            vector[index] = hyperparameter.to_vector(_nearest(hyperparameter, config.get(name)))
        else:
            vector[index] = float("nan")
    if any(clause.is_forbidden_vector(vector) for clause in space.forbidden_clauses):
        raise InputError(f"the space {space.name} forbids this configuration.")
    values = values_of(cs.Configuration(space, vector=vector))
    return cs.Configuration(
        space, {name: _nearest(space[name], config.get(name)) for name in values}
    )


def rounded(hyperparameter: Any, value: Any) -> Any:
    """A value with no more decimal places than an irace file allows its parameter."""
    digits = (hyperparameter.meta or {}).get("digits")
    return value if digits is None else round(value, digits)


def _nearest(hyperparameter: Any, value: Any) -> Any:
    if value is not None and hasattr(hyperparameter, "lower"):
        return rounded(hyperparameter, min(max(value, hyperparameter.lower), hyperparameter.upper))
    legal = value is not None and hyperparameter.legal_value(value)
    return value if legal else hyperparameter.default_value


def _hyperparameter(dimension: Dimension) -> Any:
    parameter: Parameter = dimension.parameter
    name, default, values = parameter.name, parameter.default, dimension.values
    if len(values) == 1:
        return cs.Constant(name, values[0])
    if values:
        return cs.Categorical(name, values, default=default if default in values else values[0])
    assert isinstance(parameter, Real) and parameter.tune
    low, high = _inwards(*parameter.tune)
    kind = cs.Integer if isinstance(parameter, Integer) else cs.Float
    return kind(name, (low, high), default=min(max(default, low), high), log=parameter.log)


def _inwards(low: float, high: float) -> tuple[float, float]:
    """Bounds that ConfigSpace's rounding leaves alone. It would take 1/9 out of a valid range."""
    if round(low, _PLACES) < low:
        low = round(low + 10**-_PLACES, _PLACES)
    if round(high, _PLACES) > high:
        high = round(high - 10**-_PLACES, _PLACES)
    return low, high


def _condition(child: Any, condition: Condition, built: dict[str, Any]) -> Any:
    def term(parent: str, values: tuple[str, ...]) -> Any:
        if len(values) == 1:
            return cs.EqualsCondition(child, built[parent], values[0])
        return cs.InCondition(child, built[parent], list(values))

    clauses = [_joined(cs.AndConjunction, [term(*t) for t in clause]) for clause in condition]
    return _joined(cs.OrConjunction, clauses)


def _joined(conjunction: Any, parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else conjunction(*parts)
