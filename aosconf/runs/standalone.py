"""A controller on its own, for a user's algorithm."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.declaration import MOST_OPTIONS, KnobSpec
from aosconf.control.plugins import controller_types
from aosconf.control.plugins.declaration import Plugin
from aosconf.control.steering import Steering
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Integer, Real, section
from aosconf.core.schema import Schema

_KNOB = "value"
_MOST_OFFSPRING = 10_000_000
_NUMBERS = (float, int, np.number)
_PROGRESS = Real("progress", 0.0, "", valid=(0, 1))


class Controller:
    """Proposes the value of one knob for each offspring, and learns from their costs.

        rate = Controller("earpc", bounds=(0.01, 0.5), seed=1)
        values = rate.propose(len(parents))
        rate.observe(parent_costs, offspring_costs)

    Args:
        control: The controller's name, as `aosconf list controllers` shows it, or a plugin.
        choices: The options of a categorical knob, 2 to 64 objects of any kind.
        bounds: The (low, high) range of a numeric knob. Give either this or `choices`.
        integer: Whether a numeric knob takes whole numbers only.
        log: Whether to control a numeric knob on a log scale, as suits a step size or a rate.
        capacity: The most offspring in one proposal.
        seed: Of the controller's random numbers. Without one, each controller differs.
        **parameters: The controller's own, named without a knob, such as `reward="compass"`.
            A rule may be a plugin too.

    Attributes:
        config: The value of each of the controller's parameters.

    Raises:
        InputError: If the controller does not fit the knob, or a parameter is unknown or invalid.
    """

    def __init__(
        self,
        control: str | Plugin,
        *,
        choices: Sequence[Any] | None = None,
        bounds: tuple[float, float] | None = None,
        integer: bool = False,
        log: bool = False,
        capacity: int = 10_000,
        seed: int | None = None,
        **parameters: Any,
    ) -> None:
        capacity = Integer("capacity", 10_000, "", valid=(1, _MOST_OFFSPRING)).parse(capacity)
        spec = _spec(choices, bounds, integer, log)
        given = {"control": control, **parameters}
        plugins = [value for value in given.values() if isinstance(value, Plugin)]
        spec = replace(spec, plugins=controller_types(plugins))
        config = _configure(spec, _by_name(given, plugins), choices)
        self.config = section(config, _KNOB)
        seed = int(np.random.default_rng().integers(2**63)) if seed is None else seed
        labels = None if choices is None else {_KNOB: choices}
        self._steering = Steering([spec], config, seed, capacity=capacity, labels=labels)

    @overload
    def propose(self, size: None = None, progress: float = 0.0) -> Any: ...
    @overload
    def propose(self, size: int, progress: float = 0.0) -> NDArray[Any]: ...
    def propose(self, size: int | None = None, progress: float = 0.0) -> Any:
        """Choose the knob's values for the next offspring.

        Args:
            size: How many offspring there will be. Leave it out for a single one.
            progress: The share of the budget spent so far, from 0 to 1. Schedules need it.

        Returns:
            An array with a value for each offspring, or one plain value if there is no `size`.
        """
        if type(progress) is not float or not 0.0 <= progress <= 1.0:
            progress = _PROGRESS.parse(progress)
        if size is None:
            return self._steering.propose_one(progress)[_KNOB]
        return self._steering.propose(size, progress)[_KNOB]

    def observe(self, parents: ArrayLike, offspring: ArrayLike, spread: float = 0.0) -> None:
        """Learn how the offspring of the last proposal did. Lower is better, and NaN is the worst.

        Args:
            parents: The cost of each offspring's parent, or one cost if they share a parent.
            offspring: The cost of each offspring. For a single one, a plain number will do.
            spread: The population's moment of inertia. Only variant a of `fuzzy` reads it.

        Raises:
            InputError: If there was no proposal, or the costs do not match it in number.
        """
        if isinstance(offspring, _NUMBERS):
            self._steering.observe_one(parents, offspring, spread)  # type: ignore[arg-type]
        else:
            self._steering.observe(parents, offspring, spread)


def _spec(
    choices: Sequence[Any] | None, bounds: tuple[float, float] | None, integer: bool, log: bool
) -> KnobSpec:
    if choices is not None and bounds is None:
        if not 2 <= len(choices) <= MOST_OPTIONS:
            raise InputError(f"a controller needs 2 to {MOST_OPTIONS} choices, not {len(choices)}.")
        if log:
            raise InputError("a log scale needs bounds, not choices.")
        names = tuple(map(str, range(len(choices))))
        return KnobSpec(Choice(_KNOB, "0", "", choices=names), is_users=True)
    if bounds is not None and choices is None:
        kind = Integer if integer else Real
        ends = [kind("a bound", 1, "", valid=(-1e15, 1e15)).parse(end) for end in bounds]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"bounds must be (low, high) with low below high, not {bounds}.")
        low, high = ends
        if log and low <= 0:
            raise InputError(f"bounds must be above 0 on a log scale, not {bounds}.")
        middle = math.sqrt(low * high) if log else (low + high) / 2
        return KnobSpec(
            kind(_KNOB, low, "", valid=(low, high), tune=(low, high)),
            defaults=dict.fromkeys(("initial", "location"), round(middle) if integer else middle),
            log=log,
            is_users=True,
        )
    raise InputError("a controller needs either choices or bounds.")


def _by_name(given: Config, plugins: list[Plugin]) -> Config:
    """With each plugin's name in its place, and before the names of its parameters."""
    full = {name: f"{plugin.name}.{name}" for plugin in plugins for name in plugin.domains}
    return {full.get(k, k): v.name if isinstance(v, Plugin) else v for k, v in given.items()}


def _configure(spec: KnobSpec, given: Config, choices: Sequence[Any] | None) -> Config:
    """The knob's full configuration. Within it, a choice is known by its position."""
    values = {n if n == _KNOB else f"{_KNOB}.{n}": value for n, value in given.items()}
    if choices is not None and _KNOB in given and given[_KNOB] in choices:
        values[_KNOB] = str(list(choices).index(given[_KNOB]))
    try:
        return Schema(knob_parameters(spec), [knob_check(spec)]).resolve(values)
    except InputError as error:
        raise InputError(str(error).replace(f"{_KNOB}.", "")) from None
