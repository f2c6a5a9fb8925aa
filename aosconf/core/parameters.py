"""Declarations of parameters: type, default, valid range, tuning range and condition."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

from aosconf.core.errors import InputError, unknown

Config = dict[str, Any]

# A term holds when its parent is active and has one of the values. A clause holds when all its
# terms do, and a condition when any of its clauses does.
Term = tuple[str, tuple[str, ...]]
Clause = tuple[Term, ...]
Condition = tuple[Clause, ...]
ALWAYS: Condition = ((),)


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    doc: str
    _: KW_ONLY
    condition: Condition = ALWAYS

    def parse(self, value: object) -> Any:
        """`value`, which may be text, as a plain value within the valid range."""
        raise NotImplementedError

    def is_active(self, config: Mapping[str, Any]) -> bool:
        return any(
            all(config.get(parent) in values for parent, values in clause)
            for clause in self.condition
        )

    @property
    def parents(self) -> set[str]:
        return {parent for clause in self.condition for parent, _ in clause}

    def only_if(self, parent: str, *values: str) -> Self:
        """This parameter, active only when the choice `parent` also has one of `values`."""
        return replace(self, condition=tuple((*c, (parent, values)) for c in self.condition))

    def under(self, prefix: str) -> Self:
        """This parameter, with `prefix` and a dot before its name and those of its parents."""
        condition = tuple(
            tuple((f"{prefix}.{parent}", values) for parent, values in clause)
            for clause in self.condition
        )
        return replace(self, name=f"{prefix}.{self.name}", condition=condition)


@dataclass(frozen=True, kw_only=True)
class Real(Parameter):
    """A number. Both ranges are closed, and without `tune` the tuner leaves it at its default."""

    valid: tuple[float, float]
    tune: tuple[float, float] | None = None
    log: bool = False
    levels: tuple[float, ...] = ()  # if given, the only values within `tune` that the tuner tries

    def parse(self, value: object) -> Any:
        return self._within_range(self._number(value))

    def _number(self, value: object) -> float:
        try:
            if isinstance(value, str | numbers.Real) and not isinstance(value, bool):
                number = float(value)
                if math.isfinite(number):
                    return number
        except (ValueError, OverflowError):
            pass
        example = self.valid[0] if self.default is None else self.default
        raise InputError(f"{self.name} must be a number such as {example}, not {value!r}.")

    def _within_range(self, number: float) -> float:
        low, high = self.valid
        if not low <= number <= high:
            raise InputError(
                f"{self.name} = {number:.10g} is outside [{low:.10g}, {high:.10g}]. "
                f"The nearest valid value is {min(max(number, low), high):.10g}."
            )
        return number


@dataclass(frozen=True, kw_only=True)
class Integer(Real):
    def parse(self, value: object) -> Any:
        number = super().parse(value)
        if number != round(number):
            raise InputError(
                f"{self.name} = {number:.10g} is not a whole number. "
                f"The nearest valid value is {round(number)}."
            )
        return round(number)


Implication = tuple[tuple[str, ...], str]


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of several names. The tuner tries those in `tune`, or all of them without it."""

    choices: tuple[str, ...]
    tune: tuple[str, ...] | None = None
    # Some other parameters, and the default of this choice where one of them is set.
    # So a configuration from before the present default existed keeps its meaning.
    implied_by: Implication | None = None

    def parse(self, value: object) -> Any:
        if str(value) not in self.choices:
            raise unknown(f"{self.name} choice", value, self.choices)
        return str(value)


def branch(choice: Choice, below: Mapping[str, Sequence[Parameter]]) -> list[Parameter]:
    """`choice`, then the parameters that each of its values makes active."""
    parameters: list[Parameter] = [choice]
    for value, group in below.items():
        names = {parameter.name for parameter in group}
        for parameter in group:
            # A clause on another member of the group holds only under this value already.
            condition = tuple(
                clause
                if any(parent in names for parent, _ in clause)
                else (*clause, (choice.name, (value,)))
                for clause in parameter.condition
            )
            parameters.append(replace(parameter, condition=condition))
    return merge(parameters)


def merge(parameters: Iterable[Parameter]) -> list[Parameter]:
    """One parameter for each name, active wherever any of its declarations is."""
    merged: dict[str, Parameter] = {}
    for parameter in parameters:
        first = merged.setdefault(parameter.name, parameter)
        if first is not parameter:
            if replace(parameter, condition=first.condition) != first:
                raise ValueError(f"{parameter.name} has two different declarations")
            condition = _simplify(first.condition + parameter.condition)
            merged[parameter.name] = replace(first, condition=condition)
    return list(merged.values())


def _simplify(condition: Condition) -> Condition:
    """Join the clauses that differ only in the values of their last term."""
    if () in condition:
        return ALWAYS
    joined: dict[tuple[Clause, str], tuple[str, ...]] = {}
    for clause in condition:
        parent, values = clause[-1]
        key = (clause[:-1], parent)
        joined[key] = tuple(dict.fromkeys(joined.get(key, ()) + values))
    return tuple((*head, (parent, values)) for (head, parent), values in joined.items())


def section(config: Mapping[str, Any], prefix: str) -> Config:
    """The values whose names begin with `prefix` and a dot, without that beginning."""
    start = f"{prefix}."
    return {name[len(start) :]: value for name, value in config.items() if name.startswith(start)}
