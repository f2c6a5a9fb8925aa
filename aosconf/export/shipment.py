"""One configuration of a target's knobs, with all that an export needs to know of them."""

import ast
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from aosconf.algorithms.declared.declaration import (
    Declaration,
    DeclaredTarget,
    RunContext,
    target_of,
)
from aosconf.algorithms.target import Target

from aosconf.control.declaration import KnobSpec
from aosconf.control.plugins import OUR_NAMES
from aosconf.control.plugins.declaration import CONTROLLER
from aosconf.control.steering import Steering
from aosconf.core import domains
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config

CAPACITY = 10_000  # the most offspring in one proposal, as in a declared algorithm's run


@dataclass(frozen=True)
class Shipment:
    """A full configuration, in which no plugin has a part.

    Attributes:
        dimension: Of the problem, on which the controller `reduction` depends.
    """

    target: Target
    config: Config
    dimension: int = 1

    @classmethod
    def of(cls, target: Target, values: Config, dimension: int | None = None) -> "Shipment":
        """Raises InputError for what cannot be shipped, and names it."""
        for knob in target.knobs:
            _check(knob, values, dimension)
        return cls(target, target.schema.resolve(values), dimension or 1)

    @property
    def knobs(self) -> list[KnobSpec]:
        return [knob for knob in self.target.knobs if knob.is_active(self.config)]

    @property
    def parameters(self) -> list[str]:
        """The names of the knobs, and then of the algorithm's other parameters."""
        knobs = [knob.name for knob in self.knobs]
        return knobs + [n for n in self.config if not f"{n}.".startswith(_prefixes(knobs))]

    @property
    def maximize(self) -> bool:
        return isinstance(self.target, DeclaredTarget) and self.target.algorithm.maximize

    def choices(self, name: str) -> tuple[str, ...]:
        """The names of a parameter's options, if it has any."""
        parameter = self.target.schema[name]
        return parameter.choices if isinstance(parameter, Choice) else ()

    def options(self, name: str) -> tuple[Any, ...]:
        """The options themselves if they can be written down, as numbers can; else their names."""
        if isinstance(self.target, DeclaredTarget) and self.choices(name):
            domain = self.target.algorithm.domains[name]
            assert isinstance(domain, domains.Choice)
            return tuple(map(ast.literal_eval, _literals(domain)))
        return self.choices(name)

    def steering(self) -> Steering:
        return Steering(self.knobs, self.config, 0, capacity=CAPACITY, dimension=self.dimension)


def declaration_of(target: Target | None) -> dict[str, Any] | None:
    """A declared target's knobs as JSON, so that a campaign can ship without the user's code."""
    if not isinstance(target, DeclaredTarget):
        return None
    knobs = {
        name: {
            "options": dict(zip(domain.options, _literals(domain), strict=True)),
            "default": domain.default,
            "static": bool(domain.static),
        }
        if isinstance(domain, domains.Choice)
        else _range(name, domain)
        for name, domain in target.algorithm.domains.items()
    }
    return {"knobs": knobs, "maximize": target.algorithm.maximize}


def declared_target(declaration: dict[str, Any]) -> DeclaredTarget:
    """The inverse of `declaration_of`, but for the algorithm's code."""
    return target_of(_Recorded(**declaration))


class _Recorded(Declaration):
    __name__ = "the recorded algorithm"

    def __init__(self, knobs: dict[str, dict[str, Any]], maximize: bool) -> None:
        self.domains = {name: _domain(**written) for name, written in knobs.items()}
        self.maximize = maximize

    def perform(self, context: RunContext) -> NoReturn:
        raise self.mistake("a campaign records its knobs, and not its code.")


def runs_of(array: NDArray[Any]) -> list[tuple[int, Any]]:
    """The length and the value of each run of equal items."""
    items = array.ravel()
    starts = [0, *(np.flatnonzero(items[1:] != items[:-1]) + 1).tolist()] if items.size else []
    return [(end - start, items.item(start)) for start, end in pairwise([*starts, items.size])]


def _range(name: str, domain: domains.Real) -> dict[str, Any]:
    parameter = domain.parameter(name)
    low, high = parameter.valid
    kind = {"integer": isinstance(domain, domains.Integer), "static": bool(domain.static)}
    return {"low": low, "high": high, "default": parameter.default, "log": parameter.log} | kind


def _domain(integer: bool = False, options: Any = None, **others: Any) -> domains.Domain:
    if options:
        return domains.Choice({n: ast.literal_eval(o) for n, o in options.items()}, **others)
    return (domains.Integer if integer else domains.Real)(**others)


def _literals(domain: domains.Choice) -> list[str]:
    options = [o.item() if isinstance(o, np.generic) else o for o in domain.options.values()]
    with suppress(ValueError, SyntaxError):
        if (literals := list(map(repr, options))) and list(
            map(ast.literal_eval, literals)
        ) == options:
            return literals
    return list(map(repr, domain.options))


def _prefixes(knobs: list[str]) -> tuple[str, ...]:
    return tuple(f"{knob}." for knob in knobs)


def _check(knob: KnobSpec, values: Config, dimension: int | None) -> None:
    for part, ours in OUR_NAMES.items():
        key = f"{knob.name}.{'control' if part == CONTROLLER else part}"
        known = (*ours, *(own.name for own in knob.own_controllers))
        if key in values and values[key] not in known:
            raise InputError(
                f"{key} = {values[key]} is a plugin, which cannot be exported. In Python, "
                f"aosconf.Controller.of(target, {knob.name!r}, config, plugins=...) runs it."
            )
    control = values.get(f"{knob.name}.control")
    if control == "reduction" and dimension is None:
        raise InputError(f"{knob.name}.control = reduction needs the problem's dimension. Give it.")
    if control == "fuzzy" and knob.contexts > 1:
        raise InputError(
            f"{knob.name}.control = fuzzy keeps a state for each value of another knob, which only "
            "the built-in algorithm can tell it. So it cannot be exported."
        )
