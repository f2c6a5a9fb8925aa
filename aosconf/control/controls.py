"""Builds the knobs of a run from its configuration, and records what they do."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from aosconf.control import batches
from aosconf.control.catalogue import controllers_for
from aosconf.control.declaration import IGNORE, ControllerKernels, KnobSetup, KnobSpec
from aosconf.control.knob import Knob
from aosconf.control.options import options_in_use
from aosconf.control.pooling import pooled
from aosconf.control.scale import Scale
from aosconf.control.state import COLUMN, named_values
from aosconf.core.parameters import Choice, Config, section

# Under this key, a configuration brings plugins' controllers to an algorithm that knows of none.
PLUGINS = "plugins"


class Controls:
    """The knobs of one run, by name. `capacity` is the most offspring in a generation."""

    def __init__(
        self, specs: Iterable[KnobSpec], config: Config, capacity: int, dimension: int = 1
    ) -> None:
        self._parts: dict[str, tuple[KnobSpec, ControllerKernels, Knob]] = {}
        for spec in specs:
            self.add(spec, config, capacity, dimension)

    def add(self, spec: KnobSpec, config: Config, capacity: int, dimension: int = 1) -> Knob:
        """One more knob. A population size has one value, whatever the capacity."""
        own = section(config, spec.name)
        if PLUGINS in own:
            spec = replace(spec, plugins=own[PLUGINS])
        setup = KnobSetup(spec, own, 1 if spec.is_size else capacity, dimension)
        if is_static := spec.name in config:
            value = config[spec.name]
            value = spec.choices.index(value) if spec.choices else value
            controller = ControllerKernels(propose=IGNORE, span=(value, value))
        else:
            controller = _build(setup)
        knob = _knob(setup, controller, is_static)
        self._parts[spec.name] = spec, controller, knob
        return knob

    def __getitem__(self, name: str) -> Knob:
        return self._parts[name][2]

    def sample(self) -> dict[str, float]:
        """What each controlled knob did since the last call.

        `F` is a mean value, `mutation=rand/1` a share, and `F.cut` part of a controller's state.
        `F.weight1` is the chance of the interval below the first cut, and so on upwards.
        `state:success` is a feature of the search's state, as a controller last read it.
        """
        row: dict[str, float] = {}
        for name, (spec, controller, knob) in self._parts.items():
            if not knob.proposed:
                continue
            if spec.choices:
                shares = zip(spec.choices, (knob.chosen / knob.proposed).tolist(), strict=True)
                row |= {f"{name}={choice}": share for choice, share in shares}
            else:
                row[name] = knob.total / knob.proposed
            row |= {f"{name}.{k}": _value(knob, share) for k, share in controller.report().items()}
            if not controller.options:
                weights = enumerate(_shares(controller.chances(0.0)), start=1)
                row |= {f"{name}.weight{i}": weight for i, weight in weights}
            row |= {COLUMN + k: v for k, v in named_values(knob.state, spec.features).items()}
            knob.proposed, knob.total, knob.chosen[:] = 0, 0.0, 0
        return row

    def probabilities(self, name: str, progress: float) -> dict[Any, float]:
        """The next draw's chance of each choice by its position, number, or (low, high) interval.

        It is empty if the knob's controller cannot tell.
        """
        spec, controller, knob = self._parts[name]
        if knob.is_static:
            value = knob.values.item(0)
            chances = [1.0]
            outcomes: list[Any] = [int(value) if spec.choices or spec.is_integer else value]
        elif not (chances := _shares(controller.chances(progress))):
            return {}
        elif spec.choices:
            outcomes = knob.choices.tolist()
        elif controller.exact:
            outcomes = [round(_value(knob, option)) for option in range(controller.options)]
        else:
            cuts = range(1, controller.options) or controller.report().values()
            edges = [knob.smallest, *(_value(knob, cut) for cut in cuts), knob.largest]
            outcomes = list(pairwise(edges))
        unused = dict.fromkeys(range(len(spec.choices)), 0.0)
        return unused | dict(zip(outcomes, chances, strict=True))


def _value(knob: Knob, draw: float) -> float:
    position = knob.origin + knob.step * float(draw)
    return math.exp(position) if knob.is_log else position


def _shares(weights: Iterable[float]) -> list[float]:
    """The weights over their sum, or equal shares if all are 0."""
    given = np.fromiter(weights, float)
    given = given if given.any() else np.ones(given.size)
    shares: list[float] = (given / (given.sum() or 1)).tolist()
    return shares


def _build(setup: KnobSetup) -> ControllerKernels:
    spec, config = setup.spec, setup.config
    controller_type = controllers_for(spec)[config["control"]]
    if isinstance(spec.static, Choice) and "options" in config:
        fewer = replace(spec.static, choices=options_in_use(spec, config))
        setup = replace(setup, spec=replace(spec, static=fewer), all_choices=spec.choices)
    if spec.is_size and controller_type.each_offspring:
        return batches.in_turn(controller_type.build(replace(setup, capacity=batches.GENERATIONS)))
    if (batch := config.get("batch", 1)) > 1:
        controller = controller_type.build(replace(setup, capacity=max(setup.capacity, 2 * batch)))
        return pooled(controller, batch, is_relative=config.get("feedback") == "cost")
    return controller_type.build(setup)


def _knob(setup: KnobSetup, controller: ControllerKernels, is_static: bool) -> Knob:
    spec, config = setup.spec, setup.config
    low, high = config.get("low", spec.bounds[0]), config.get("high", spec.bounds[1])
    first, last = controller.span or (low, high)
    if is_static or controller.exact:
        scale = Scale(first, last, is_log=False)
    else:
        scale = (
            Scale(first, last, spec.is_log(config)) if controller.span else Scale.of(spec, config)
        )
    return Knob(
        values=np.full(setup.capacity, float(first)),
        draws=np.zeros(setup.capacity),
        draw=controller.propose,
        learn=controller.observe,
        is_static=is_static,
        is_integer=spec.is_integer,
        is_log=scale.is_log,
        spreads=bool(controller.options and not controller.exact and not spec.choices),
        origin=scale.origin,
        step=1 if controller.exact else scale.width / (controller.options or 1),
        smallest=min(first, last),
        largest=max(first, last),
        choices=np.array(list(map(spec.choices.index, options_in_use(spec, config))), np.int64),
        state=controller.state,
        chosen=np.zeros(len(spec.choices), np.int64),
    )
