"""Builds the knobs of a run from its configuration, and records what they do."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from aosconf.control import batches
from aosconf.control.catalogue import controllers_for
from aosconf.control.declaration import IGNORE, ControllerKernels, KnobSetup, KnobSpec
from aosconf.control.knob import Knob
from aosconf.control.options import options_in_use
from aosconf.control.pooling import pooled
from aosconf.control.scale import Scale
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
            for key, share in controller.report().items():
                position = knob.origin + knob.step * float(share)
                row[f"{name}.{key}"] = math.exp(position) if knob.is_log else position
            row |= {f"{name}.weight{i}": w for i, w in enumerate(controller.weights(), start=1)}
            knob.proposed, knob.total, knob.chosen[:] = 0, 0.0, 0
        return row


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
        chosen=np.zeros(len(spec.choices), np.int64),
    )
