"""The presets of a declared algorithm: each controller, untuned, on every knob that it suits."""

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import STATIC
from aosconf.space.presets import Preset

ONLINE = "adaptive"


def presets(target: Target) -> dict[str, Preset]:
    tuned = {
        f"{knob.name}.control": [name for name in knob.tuned_controls or () if name != STATIC]
        for knob in target.knobs
    }
    found = {
        "default": Preset({}, "the declared defaults"),
        ONLINE: Preset(
            {key: names[0] for key, names in tuned.items()}, "the usual controller of each knob"
        ),
    }
    for name in dict.fromkeys(name for names in tuned.values() for name in names):
        values = {key: name for key, names in tuned.items() if name in names}
        found.setdefault(name, Preset(values, f"{name} on every knob that it suits"))
    return found
