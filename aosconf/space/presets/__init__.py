"""Named configurations.

The module named as a target has `presets(target)`, `ONLINE`, and perhaps `grids(target)`.
The folder `tuned` holds campaigns' winners as they are: TARGET.json is the preset `tuned`, and
TARGET.NAME.json the preset NAME.
"""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import controllers_for
from aosconf.core.errors import unknown
from aosconf.core.parameters import Config
from aosconf.core.textfile import read_json
from aosconf.problems.own import INTEGERS, PERMUTATION
from aosconf.space.targets import file_stem

TUNED = "tuned"


@dataclass(frozen=True)
class Preset:
    values: Config  # what it leaves open takes the default
    source: str
    is_tuned: bool = False


def presets_of(target: Target) -> dict[str, Preset]:
    presets: dict[str, Preset] = _module(target).presets(target)
    folder = Path(__file__).with_name(TUNED)
    for winner in () if target.is_declared else sorted(folder.glob(f"{file_stem(target)}.*json")):
        name = winner.stem.partition(".")[2] or TUNED
        presets[name] = Preset(read_json(winner), "the winner of a reference campaign", True)
    return presets


def preset_values(target: Target, name: str) -> Config:
    presets = presets_of(target)
    if name not in presets:
        raise unknown(f"{target.name} preset", name, presets)
    return dict(presets[name].values)


def grid_arms(target: Target, name: str) -> dict[str, Config]:
    """A grid: many fixed settings, by name, that a scenario can test as arms."""
    module = _module(target)
    grids: dict[str, dict[str, Config]] = module.grids(target) if hasattr(module, "grids") else {}
    if name not in grids:
        raise unknown(f"{target.name} grid", name, grids)
    return grids[name]


def online_default(target: Target) -> str:
    """The preset that stands for untuned online control."""
    name: str = _module(target).ONLINE
    return name


def adaptive_controls(target: Target, config: Config) -> list[str]:
    """The `KNOB.control` parameters of a configuration whose controllers learn from the costs."""
    controller_types = {f"{knob.name}.control": controllers_for(knob) for knob in target.knobs}
    chosen = {
        name: controller_types[name].get(config[name])
        for name in controller_types
        if name in config
    }
    return [
        name
        for name, controller_type in chosen.items()
        if controller_type and controller_type.is_adaptive
    ]


def at_random(target: Target, config: Config) -> Config:
    """A full configuration, with random choice in place of each adaptive controller.

    Schedules stay, so that the two differ in adaptation alone.
    """
    return target.schema.resolve(config, dict.fromkeys(adaptive_controls(target, config), "random"))


def _module(target: Target) -> ModuleType:
    if target.variant in (PERMUTATION, INTEGERS):
        return import_module(f"{__name__}.black_box")
    return import_module(f"{__name__}.{'declared' if target.is_declared else target.name}")
