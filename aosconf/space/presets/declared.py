"""The presets of a declared algorithm: each controller, untuned, on every knob that it suits."""

from itertools import zip_longest

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import STATIC
from aosconf.core.parameters import Config
from aosconf.space.presets import Preset

ONLINE = "adaptive"

# For several objectives.
_SCHEMES: dict[str, tuple[Config, str]] = {
    "frrmab": ({"control": "frrmab", "credit": "decomposition"}, "the scheme of Li et al. 2014"),
    "borg": (
        {"control": "pm", "credit": "share", "delta": 1, "p_min": 0, "batch": 100},
        "the scheme of Borg (Hadka and Reed 2013)",
    ),
}


def presets(target: Target) -> dict[str, Preset]:
    parameters = target.schema.parameters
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
    credited = [k.name for k in target.knobs if k.choices and f"{k.name}.credit" in parameters]
    for name, (values, source) in _SCHEMES.items() if credited else ():
        own = {f"{knob}.{key}": value for knob in credited for key, value in values.items()}
        found[name] = Preset(own, f"{source}, on every choice")
    return found
