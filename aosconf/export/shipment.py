"""One configuration of a target's knobs, with all that an export needs to know of them."""

import ast
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from aosconf.algorithms.declared.declaration import (
    Declaration,
    DeclaredTarget,
    RunContext,
    domain_of,
    target_of,
)
from aosconf.algorithms.declared.objectives import Objectives
from aosconf.algorithms.target import Target
from aosconf.control.credit import credits_in
from aosconf.control.declaration import KnobSpec, is_numeric
from aosconf.control.plugins import OUR_NAMES
from aosconf.control.plugins.declaration import CONTROLLER
from aosconf.control.policy import features_read
from aosconf.control.state import Feature
from aosconf.control.steering import Steering
from aosconf.core import domains
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Integer
from aosconf.space.targets import TARGET_NAMES, get_target, is_own

CAPACITY = 10_000  # the most offspring in one proposal, as in a declared algorithm's run
_DIMENSION = Integer("dimension", 1, "", valid=(1, 10**9))


@dataclass(frozen=True)
class Shipment:
    """A full configuration, in which no plugin has a part.

    Attributes:
        dimension: Of the problem, if it is known. The controller `reduction` depends on it.
    """

    target: Target
    config: Config
    dimension: int | None = None

    @classmethod
    def of(
        cls, target: Target, values: Config, dimension: int | None = None, *, is_live: bool = False
    ) -> "Shipment":
        """Raises InputError for what cannot be shipped, and names it.

        A shipment that `is_live` runs within aosconf, which can work out a credit for it.
        """
        dimension = None if dimension is None else _DIMENSION.parse(dimension)
        for knob in target.knobs:
            _check(knob, values, dimension)
        _check_contexts(target.knobs, values)
        config = target.schema.resolve(values)
        for name in () if is_live else credits_in(config):
            raise InputError(
                f"{name} = {config[name]} judges several objectives, which needs aosconf, so it "
                "cannot be exported. In Python, aosconf.load(folder).control() runs it."
            )
        return cls(target, config, dimension)

    @property
    def knobs(self) -> list[KnobSpec]:
        return [knob for knob in self.target.knobs if knob.is_active(self.config)]

    @property
    def parameters(self) -> list[str]:
        """The names of the knobs, and then of the algorithm's other parameters."""
        knobs = [knob.name for knob in self.knobs]
        prefixes = tuple(f"{knob}." for knob in knobs)
        return knobs + [name for name in self.config if not f"{name}.".startswith(prefixes)]

    @property
    def maximize(self) -> bool:
        return isinstance(self.target, DeclaredTarget) and self.target.algorithm.maximize

    @property
    def features(self) -> dict[str, bool]:
        """The names of the declared features of the state, and whether a policy reads each."""
        read = [feature for knob in self.knobs for feature in features_read(knob, self.config)]
        return {f.name: f in read for knob in self.knobs[:1] for f in knob.features}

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
        dimension = self.dimension or 1
        return Steering(self.knobs, self.config, 0, capacity=CAPACITY, dimension=dimension)


def declaration_of(target: Target | None) -> dict[str, Any] | None:
    """A declared target's knobs as JSON, so that a campaign can ship without the user's code."""
    if not isinstance(target, DeclaredTarget):
        return None
    knobs = {name: _entry(name, domain) for name, domain in target.algorithm.domains.items()}
    features = list(map(list, target.algorithm.features))
    several = {"several_objectives": True} if target.has_several_objectives else {}
    return {"knobs": knobs, "maximize": target.algorithm.maximize, "features": features} | several


def declared_target(declaration: dict[str, Any]) -> DeclaredTarget:
    """The inverse of `declaration_of`, but for the algorithm's code."""
    return target_of(_Recorded(**declaration))


def recorded_target(name: str, family: str | None, declaration: dict[str, Any] | None) -> Target:
    """A campaign's target. Version 0.1.0 recorded no declaration, so then its file is read."""
    if declaration:
        return declared_target(declaration)
    if family and name in TARGET_NAMES:
        return get_target(name, family)
    missing = f"the campaign has no record of any knobs of {name}"
    if not is_own(name):
        raise InputError(f"{missing}. Declare them; or, if they are, resume the campaign once.")
    try:
        return get_target(name)
    except InputError as error:
        raise InputError(f"{missing}, so its file was looked for here: {error}") from None


class _Recorded(Declaration):
    __name__ = "the recorded algorithm"

    def __init__(
        self,
        knobs: dict[str, dict[str, Any]],
        maximize: bool,
        features: Iterable[Any] = (),
        several_objectives: bool = False,
    ) -> None:
        self.domains = {name: _domain(entry) for name, entry in knobs.items()}
        self.maximize, self.features = maximize, tuple(Feature(*entry) for entry in features)
        self.objectives = Objectives(count=None) if several_objectives else None

    def perform(self, context: RunContext) -> NoReturn:
        raise self.mistake("a campaign records its knobs, and not its code.")


def runs_of(array: NDArray[Any]) -> list[tuple[int, Any]]:
    """The length and the value of each run of equal items."""
    items = array.ravel()
    starts = [0, *(np.flatnonzero(items[1:] != items[:-1]) + 1).tolist()] if items.size else []
    return [(end - start, items.item(start)) for start, end in pairwise([*starts, items.size])]


def _entry(name: str, domain: domains.Domain) -> dict[str, Any]:
    """For `domain_of`, but with each option as Python writes it."""
    entry = {"default": domain.parameter(name).default, "static": bool(domain.static)}
    if isinstance(domain, domains.Choice):
        return entry | {"options": list(zip(domain.options, _literals(domain), strict=True))}
    low, high = domain.parameter(name).valid
    is_integer = isinstance(domain, domains.Integer)
    return entry | {"low": low, "high": high, "log": bool(domain.log), "integer": is_integer}


def _domain(entry: dict[str, Any]) -> domains.Domain:
    if "options" in entry:
        entry = entry | {"options": {n: ast.literal_eval(text) for n, text in entry["options"]}}
    domain: domains.Domain = domain_of(entry)
    return domain


def _literals(domain: domains.Choice) -> list[str]:
    options = [o.item() if isinstance(o, np.generic) else o for o in domain.options.values()]
    return list(map(repr, options if all(map(_is_literal, options)) else domain.options))


def _is_literal(option: Any) -> bool:
    if type(option) is tuple:
        return all(map(_is_literal, option))
    if type(option) is float:
        return math.isfinite(option)
    return option is None or type(option) in (bool, int, str)


def _check(knob: KnobSpec, values: Config, dimension: int | None) -> None:
    for part, ours in OUR_NAMES.items():
        key = f"{knob.name}.{'control' if part == CONTROLLER else part}"
        known = (*ours, *(own.name for own in knob.own_controllers))
        if key in values and values[key] not in known:
            raise InputError(
                f"{key} = {values[key]} is a plugin, which cannot be exported. In Python, "
                f"aosconf.Controller.of(target, {knob.name!r}, config, plugins=...) runs it."
            )
    if values.get(key := f"{knob.name}.control") == "reduction" and dimension is None:
        raise InputError(f"{key} = reduction needs the problem's dimension. Give it.")


def _check_contexts(knobs: tuple[KnobSpec, ...], values: Config) -> None:
    """Only the built-in loop tells a fuzzy controller what a hyper-heuristic has chosen."""
    numeric = filter(is_numeric, knobs)
    used = {(values.get(f"{k.name}.control"), k.contexts > 1): k.name for k in numeric}
    if (fuzzy := used.get(("fuzzy", True))) and (other := used.get(("hyper_heuristic", False))):
        raise InputError(
            f"{fuzzy}.control = fuzzy keeps a state for each value that hyper_heuristic gives "
            f"{other}. That pair cannot be exported."
        )
