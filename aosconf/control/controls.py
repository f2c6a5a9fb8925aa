"""Builds the knobs of a run from its configuration, and records what they do."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from aosconf.control import batches
from aosconf.control.catalogue import controllers_for
from aosconf.control.declaration import IGNORE, ControllerKernels, KnobSetup, KnobSpec
from aosconf.control.knob import Knob
from aosconf.core.parameters import Config, section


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
        capacity = 1 if spec.is_size else capacity
        if spec.name in config:
            value = config[spec.name]
            value = spec.choices.index(value) if spec.choices else value
            controller = ControllerKernels(propose=IGNORE, span=(value, value))
        else:
            controller = _build(KnobSetup(spec, section(config, spec.name), capacity, dimension))
        knob = _knob(spec, controller, config, capacity)
        self._parts[spec.name] = spec, controller, knob
        return knob

    def __getitem__(self, name: str) -> Knob:
        return self._parts[name][2]

    def sample(self) -> dict[str, float]:
        """What each controlled knob did since the last call.

        `F` is a mean value, `mutation=rand/1` a share, and `F.cut` part of a controller's state.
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
                row[f"{name}.{key}"] = knob.origin + knob.step * float(share)
            knob.proposed, knob.total, knob.chosen[:] = 0, 0.0, 0
        return row


def _build(setup: KnobSetup) -> ControllerKernels:
    controller_type = controllers_for(setup.spec)[setup.config["control"]]
    if setup.spec.is_size and controller_type.each_offspring:
        return batches.in_turn(controller_type.build(replace(setup, capacity=batches.GENERATIONS)))
    return controller_type.build(setup)


def _knob(spec: KnobSpec, controller: ControllerKernels, config: Config, capacity: int) -> Knob:
    own_range = config.get(f"{spec.name}.low"), config.get(f"{spec.name}.high")
    first, last = controller.span or (spec.bounds if None in own_range else own_range)
    assert first is not None and last is not None
    spreads = bool(controller.options and not controller.exact and not spec.choices)
    # Half a unit more at each end gives the first and last whole numbers their fair share.
    margin = 0.5 * (spec.is_integer and not controller.span and not controller.exact)
    return Knob(
        values=np.full(capacity, float(first)),
        draws=np.zeros(capacity),
        draw=controller.propose,
        learn=controller.observe,
        is_static=spec.name in config,
        is_integer=spec.is_integer,
        spreads=spreads,
        origin=first - margin,
        step=1 if controller.exact else (last - first + 2 * margin) / (controller.options or 1),
        smallest=min(first, last),
        largest=max(first, last),
        chosen=np.zeros(len(spec.choices), np.int64),
    )
