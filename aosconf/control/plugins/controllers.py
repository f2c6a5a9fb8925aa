"""A user's class with `propose` and `observe`, as a controller."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.control.declaration import (
    ControllerKernels,
    ControllerType,
    KnobSetup,
    KnobSpec,
    over_options,
)
from aosconf.control.generation import Generation
from aosconf.control.plugins.declaration import Plugin
from aosconf.control.state import (
    NO_STATE,
    SearchState,
    named_values,
    new_state,
    note_outcome,
    read_state,
)
from aosconf.core.arrays import Floats
from aosconf.core.calls import callback
from aosconf.core.jit import kernel
from aosconf.core.rng import bits
from aosconf.core.struct import Struct, bind


@dataclass(frozen=True)
class Knob:
    """What a plugin's controller is told of the knob that it drives.

    Attributes:
        name: The knob's name.
        options: How many options there are: a categorical knob's choices, or the intervals into
            which a numeric knob is cut. It is 0 for a controller that proposes shares.
        rng: The source of all its random numbers. The run's seed decides them.
    """

    name: str
    options: int
    rng: np.random.Generator


class Exchange(Struct):
    """What passes between the kernels and the user's object."""

    size: int = 0
    progress: float = 0.0
    seed: np.uint64
    draws: Floats
    parents: Floats
    offspring: Floats
    effort: Floats
    state: SearchState


class Bridge(Struct):
    exchange: Exchange
    propose: Callable[[], None]
    observe: Callable[[], None]


def controller_type(plugin: Plugin) -> ControllerType:
    def build(setup: KnobSetup) -> ControllerKernels:
        host = _Host(plugin, setup)
        bridge = Bridge(
            exchange=host.exchange, propose=callback(host.propose), observe=callback(host.observe)
        )
        return ControllerKernels(
            propose=bind(_propose, bridge),
            observe=bind(_observe, bridge),
            options=host.options,
            state=host.exchange.state,
        )

    def parameters(spec: KnobSpec) -> list[Any]:
        own = plugin.component.parameters
        return over_options(spec, own) if plugin.has_options else list(own)

    build.__name__, build.__doc__ = plugin.name, plugin.code.__doc__
    return ControllerType(
        build=build,
        source=plugin.component.source,
        fits=lambda spec: plugin.has_options or not spec.choices,
        parameters=parameters,
    )


def takes(method: Any, name: str) -> bool:
    """Whether a controller's method asks for `state` or `effort`, by a keyword-only parameter."""
    try:
        parameter = inspect.signature(method).parameters.get(name)
    except (TypeError, ValueError):
        return False
    return parameter is not None and parameter.kind is parameter.KEYWORD_ONLY


class _Host:
    """Holds the user's object, which it makes at the first proposal, when there is a seed."""

    def __init__(self, plugin: Plugin, setup: KnobSetup) -> None:
        self._plugin, self._setup = plugin, setup
        self.controller: Any = None
        self.options = setup.options if plugin.has_options else 0
        self._reads_state = takes(plugin.code.propose, "state")
        self._reads_effort = takes(plugin.code.observe, "effort")
        draws, parents, offspring, effort = np.zeros((4, setup.capacity))
        state = new_state(setup.spec.features, True) if self._reads_state else NO_STATE
        self.exchange = Exchange(
            seed=np.uint64(0),
            draws=draws,
            parents=parents,
            offspring=offspring,
            effort=effort,
            state=state,
        )

    def propose(self) -> None:
        plugin, exchange, size = self._plugin, self.exchange, self.exchange.size
        if self.controller is None:
            knob = Knob(self._setup.spec.name, self.options, np.random.default_rng(exchange.seed))
            self.controller = plugin.call(plugin.code, knob, **plugin.arguments(self._setup.config))
        features = self._setup.spec.features
        asked = {"state": named_values(exchange.state, features)} if self._reads_state else {}
        returned = plugin.call(self.controller.propose, size, exchange.progress, **asked)
        draws = plugin.numbers(returned, size, "offspring")
        is_valid = (draws >= 0) & (draws <= (self.options - 1 if self.options else 1))
        if self.options:
            is_valid &= draws == draws.round()
        if not is_valid.all():
            wanted = f"options, whole numbers from 0 to {self.options - 1}"
            wanted = wanted if self.options else "shares of the range, from 0 to 1"
            raise plugin.error(f"must propose {wanted}, not {draws[~is_valid][0]:g}.")
        exchange.draws[:size] = draws

    def observe(self) -> None:
        exchange, size = self.exchange, self.exchange.size
        self._plugin.call(
            self.controller.observe,
            exchange.draws[:size].astype(int if self.options else float),
            exchange.parents[:size].copy(),
            exchange.offspring[:size].copy(),
            **({"effort": exchange.effort[:size].copy()} if self._reads_effort else {}),
        )


@kernel
def _propose(bridge: Bridge, generation: Generation, draws: Floats) -> None:
    exchange = bridge.exchange
    if exchange.size == 0:
        exchange.seed = bits(generation.rng)
    exchange.size, exchange.progress = draws.size, generation.progress
    if exchange.state.values.size:
        read_state(exchange.state, generation)
    bridge.propose()
    for i in range(draws.size):
        draws[i] = exchange.draws[i]


@kernel
def _observe(bridge: Bridge, generation: Generation, draws: Floats) -> None:
    exchange = bridge.exchange
    exchange.size = draws.size
    for i in range(draws.size):
        exchange.draws[i] = draws[i]
        exchange.parents[i], exchange.offspring[i] = generation.parents[i], generation.offspring[i]
        exchange.effort[i] = generation.effort[i] if generation.has_effort else 1.0
    if exchange.state.values.size:
        note_outcome(exchange.state, generation)
    bridge.observe()
