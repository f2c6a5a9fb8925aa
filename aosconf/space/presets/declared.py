"""The presets of a declared algorithm: each controller, untuned, on every knob that it suits."""

from itertools import zip_longest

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
    # A tuning starts from the first few: random choice, and the likeliest controllers of each knob.
    by_rank = [name for names in zip_longest(*tuned.values()) for name in names if name]
    for name in sorted(dict.fromkeys(by_rank), key=lambda name: name != "random"):
        values = {key: name for key, names in tuned.items() if name in names}
        found.setdefault(name, Preset(values, f"{name} on every knob that it suits"))
    return found
