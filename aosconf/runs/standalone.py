"""A controller on its own, for a user's algorithm."""

import math
import os
import pickle
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.declaration import MOST_OPTIONS, KnobSpec
from aosconf.control.plugins import controller_types
from aosconf.control.plugins.declaration import Plugin
from aosconf.control.policy import features_read
from aosconf.control.snapshots import restore, snapshot
from aosconf.control.steering import Steering
from aosconf.control.user_knobs import LOOP_DEFAULTS
from aosconf.core.errors import InputError, unknown
from aosconf.core.parameters import Choice, Config, Integer, Real, section
from aosconf.core.schema import Schema

if TYPE_CHECKING:
    from aosconf.space.plugins import Sources

_KNOB = "value"
_CAPACITY = Integer("capacity", 10_000, "", valid=(1, 10_000_000))
_NUMBERS = (float, int, np.number)
_PROGRESS = Real("progress", 0.0, "", valid=(0, 1))
_State = Mapping[str, float] | None


class _Recipe(NamedTuple):
    """All from which a controller is built."""

    spec: KnobSpec  # without the plugins
    plugins: tuple[Plugin, ...]
    config: Config
    capacity: int
    maximize: bool


class Controller:
    """Proposes the value of one knob for each offspring, and learns from their costs.

        rate = Controller("earpc", bounds=(0.01, 0.5), seed=1)
        values = rate.propose(len(parents))
        rate.observe(parent_costs, offspring_costs)

    It can be pickled and copied at any point, and the copy goes on as the original would.

    Args:
        control: The controller's name, as `aosconf list controllers` shows it, or a plugin.
        choices: The options of a categorical knob, 2 to 64 objects of any kind.
        bounds: The (low, high) range of a numeric knob. Give either this or `choices`.
        integer: Whether a numeric knob takes whole numbers only.
        log: Whether to control a numeric knob on a log scale, as suits a step size or a rate.
        capacity: The most offspring in one proposal.
        seed: Of the controller's random numbers. Without one, each controller differs.
        maximize: Whether higher is better, in the numbers that `observe` is given.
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
        maximize: bool = False,
        **parameters: Any,
    ) -> None:
        spec = _spec(choices, bounds, integer, log)
        given = {"control": control, **parameters}
        plugins = tuple(value for value in given.values() if isinstance(value, Plugin))
        config = _configure(_with(spec, plugins), _by_name(given, plugins), choices)
        self._start(_Recipe(spec, plugins, config, capacity, maximize), choices, seed)

    @classmethod
    def of(
        cls,
        target: str | Callable[..., Any],
        knob: str,
        config: Mapping[str, Any] | str | os.PathLike[str],
        *,
        plugins: "Sources" = (),
        capacity: int = 10_000,
        seed: int | None = None,
    ) -> Self:
        """The controller of a target's knob, exactly as a run or a campaign builds it.

            step = Controller.of(search, "step", "out/best/recommended.json")
            step = Controller.of(search, "step", {"step.control": "arps"})

        Args:
            target: A declared algorithm, its `"file.py:name"`, or a built-in target's name.
            knob: The knob's name.
            config: Values that override the target's defaults, or a JSON file of them.
            plugins: Your own controllers and rules, or the files or modules that define them.
            capacity: The most offspring in one proposal.
            seed: Of the controller's random numbers. Without one, each controller differs.

        Raises:
            InputError: If the target has no such knob, or the configuration is invalid.
        """
        from aosconf.algorithms.declared.declaration import DeclaredTarget
        from aosconf.algorithms.declared.values import options_of
        from aosconf.space.files import read_config
        from aosconf.space.plugins import load_plugins, with_plugins
        from aosconf.space.targets import get_target

        found, loaded = get_target(target), load_plugins(plugins)
        values = config if isinstance(config, Mapping) else read_config(Path(config))
        full = with_plugins(found, loaded).schema.resolve(values)
        specs = {spec.name: spec for spec in found.knobs if spec.is_active(full)}
        if knob not in specs:
            raise unknown("knob", knob, specs)
        if credit := section(full, knob).get("credit"):
            raise InputError(
                f"{knob}.credit = {credit} judges several objectives, but a Controller takes one "
                "cost. aosconf.load(folder).control() runs it."
            )
        choices, maximize = None, False
        if isinstance(found, DeclaredTarget):
            choices = options_of(found.algorithm.domains).get(knob)
            maximize = found.algorithm.maximize
        controller = cls.__new__(cls)
        controller._start(_Recipe(specs[knob], loaded, full, capacity, maximize), choices, seed)
        return controller

    def _start(self, recipe: _Recipe, choices: Sequence[Any] | None, seed: int | None) -> None:
        if not isinstance(recipe.maximize, bool):
            raise InputError(f"maximize must be True or False, not {recipe.maximize!r:.60}.")
        self._recipe, self._name, self._maximize = recipe, recipe.spec.name, recipe.maximize
        self._choices = recipe.spec.choices if choices is None else tuple(choices)
        self.config = section(recipe.config, self._name)
        self._steering = Steering(
            [_with(recipe.spec, recipe.plugins)],
            recipe.config,
            int(np.random.default_rng().integers(2**63)) if seed is None else seed,
            capacity=_CAPACITY.parse(recipe.capacity),
            labels={self._name: self._choices},
        )

    def __getstate__(self) -> tuple[Any, ...]:
        """Only cloudpickle can find a plugin's class, whose name its decorator has taken."""
        import cloudpickle

        steering = self._steering
        packed = cloudpickle.dumps((self._recipe, snapshot(steering.state), steering.pending))
        return packed, self._choices, steering.unset

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        packed, choices, unset = state
        recipe, saved, pending = pickle.loads(packed)
        self._start(recipe, choices, 0)
        restore(self._steering.state, saved)
        self._steering.pending, self._steering.unset = pending, unset

    @property
    def probabilities(self) -> dict[Any, float]:
        """The chance that the next proposal takes each choice, or falls in each (low, high) range.

        It is empty for a controller that has no such chances, such as `shade` or a plugin's.
        If a choice cannot be a key, such as a list, the keys are the positions of the choices.
        """
        steering = self._steering
        found = steering.controls.probabilities(self._name, steering.state.generation.progress)
        with suppress(TypeError):
            if found and len(set(self._choices)) == len(found):
                return dict(zip(self._choices, found.values(), strict=True))
        return found

    @overload
    def propose(self, size: None = None, progress: float = 0.0, *, state: _State = None) -> Any: ...
    @overload
    def propose(
        self, size: int, progress: float = 0.0, *, state: _State = None
    ) -> NDArray[Any]: ...
    def propose(
        self, size: int | None = None, progress: float = 0.0, *, state: _State = None
    ) -> Any:
        """Choose the knob's values for the next offspring.

        Args:
            size: How many offspring there will be. Leave it out for a single one.
            progress: The share of the budget spent so far, from 0 to 1. Schedules need it.
            state: For a controller made by `of`, the features that its target declares.

        Returns:
            An array with a value for each offspring, or one plain value if there is no `size`.
        """
        if type(progress) is not float or not 0.0 <= progress <= 1.0:
            progress = _PROGRESS.parse(progress)
        if state is not None:
            self._steering.set_state(state)
        if self._steering.unset:
            read = features_read(self._recipe.spec, self._recipe.config)
            self._steering.require_state([feature.name for feature in read])
        if size is None:
            return self._steering.propose_one(progress)[self._name]
        return self._steering.propose(size, progress)[self._name]

    def observe(
        self,
        parents: ArrayLike,
        offspring: ArrayLike,
        spread: float = 0.0,
        *,
        effort: ArrayLike | None = None,
    ) -> None:
        """Learn how the offspring of the last proposal did. NaN is the worst cost.

        Args:
            parents: The cost of each offspring's parent, or one cost if they share a parent.
            offspring: The cost of each offspring. For a single one, a plain number will do.
            spread: The population's moment of inertia, for `policy` or variant a of `fuzzy`.
            effort: What each offspring took to make, such as evaluations or seconds; by default 1.

        Raises:
            InputError: If there was no proposal, or the costs do not match it in number.
        """
        if self._maximize:
            parents, offspring = _negated(parents), _negated(offspring)
        if isinstance(offspring, _NUMBERS):
            self._steering.observe_one(parents, offspring, spread, effort)  # type: ignore[arg-type]
        else:
            self._steering.observe(parents, offspring, spread, effort)


def _negated(values: Any) -> Any:
    """What is no number stays as it is, for `observe` to name."""
    with suppress(TypeError, ValueError):
        if values is not None:
            return -float(values) if isinstance(values, _NUMBERS) else -np.asarray(values, float)
    return values


def _with(spec: KnobSpec, plugins: Sequence[Plugin]) -> KnobSpec:
    return replace(spec, plugins=controller_types(plugins))


def _spec(
    choices: Sequence[Any] | None, bounds: tuple[float, float] | None, integer: bool, log: bool
) -> KnobSpec:
    if choices is not None and bounds is None:
        if not 2 <= len(choices) <= MOST_OPTIONS:
            raise InputError(f"a controller needs 2 to {MOST_OPTIONS} choices, not {len(choices)}.")
        if log:
            raise InputError("a log scale needs bounds, not choices.")
        names = tuple(map(str, range(len(choices))))
        return KnobSpec(Choice(_KNOB, "0", "", choices=names), defaults=LOOP_DEFAULTS)
    if bounds is not None and choices is None:
        kind = Integer if integer else Real
        ends = [kind("a bound", 1, "", valid=(-1e15, 1e15)).parse(end) for end in bounds]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"bounds must be (low, high) with low below high, not {bounds}.")
        low, high = ends
        if log and low <= 0:
            raise InputError(f"bounds must be above 0 on a log scale, not {bounds}.")
        middle = math.sqrt(low * high) if log else (low + high) / 2
        starts = dict.fromkeys(("initial", "location"), round(middle) if integer else middle)
        return KnobSpec(
            kind(_KNOB, low, "", valid=(low, high), tune=(low, high)),
            defaults=LOOP_DEFAULTS | starts,
            log=log,
        )
    raise InputError("a controller needs either choices or bounds.")


def _by_name(given: Config, plugins: Sequence[Plugin]) -> Config:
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
