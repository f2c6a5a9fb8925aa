"""Configurations that together use every controller and every choice within one."""

from collections.abc import Iterator

from aosconf.control.catalogue import controllers_for
from aosconf.core.parameters import Choice, Config, section
from aosconf.export.shipment import Shipment, declared_target

_KNOBS = {
    "move": {"options": [(name, repr(name)) for name in "abcd"]},
    "heat": {"low": 0.01, "high": 10, "log": True, "integer": False},
    "size": {"low": -2, "high": 9, "integer": True},
}
_FEATURES = [("depth", 0.0, 10.0, False)]
_OF_THE_KNOB = ("control", "options", "spacing")


def sample_shipments() -> Iterator[Shipment]:
    """Each controller on each kind of knob that it fits, and then with each of its choices."""
    target = declared_target({"knobs": _KNOBS, "maximize": False, "features": _FEATURES})
    varied = set()
    for knob in target.knobs:
        for control in controllers_for(knob):
            variants: list[Config] = [{}]
            config = target.schema.resolve({f"{knob.name}.control": control})
            for name, p in section(target.schema.parameters, knob.name).items():
                is_open = control not in varied and name not in _OF_THE_KNOB
                if is_open and isinstance(p, Choice) and p.is_active(config):
                    variants += [{p.name: choice} for choice in p.choices if choice != p.default]
            varied.add(control)
            for values in variants:
                yield Shipment.of(target, {f"{knob.name}.control": control} | values)
