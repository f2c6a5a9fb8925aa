"""The space in which an arm is tuned, and the configurations from which it starts."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from ConfigSpace import Configuration, ConfigurationSpace

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.space.configspace import build_space, nearest_configuration, values_of
from aosconf.space.formats import read_space, space_from_json
from aosconf.space.presets import TUNED, online_default, presets_of

_DEFAULT_STARTS = 8


@dataclass(frozen=True)
class ArmSpace:
    space: ConfigurationSpace
    starts: list[Configuration]  # all different; the last is the default, unless a start equals it
    constants: Config  # fixed values that the space does not hold

    def config(self, configuration: Configuration) -> Config:
        """What the target is given for a point of the space."""
        return self.constants | values_of(configuration)


def arm_space(scenario: Scenario, arm: Arm) -> ArmSpace:
    target = scenario.algorithm
    try:
        if isinstance(arm.space, str):
            assert target
            space, constants = build_space(target, arm.space, arm.fix), {}
        else:
            space = read_space(arm.space) if isinstance(arm.space, Path) else _copy(arm.space)
            constants = arm.fix
            _check_own_space(space, arm, target)
        if arm.start is not None:
            starts = [_start(space, name, config, target) for name, config in arm.start.items()]
        else:
            starts = _fitting_presets(target, space) if target else []
    except InputError as error:
        raise InputError(f"{scenario.path}: arms.{arm.name}: {error}") from None
    distinct = {repr(values_of(s)): s for s in [*starts, space.get_default_configuration()]}
    return ArmSpace(space, list(distinct.values()), constants)


def _copy(space: ConfigurationSpace) -> ConfigurationSpace:
    """A space from Python means what its JSON file would, and the user's object stays as it is."""
    try:
        text = json.dumps(space.to_serialized_dict(), default=np.generic.item)
    except (TypeError, ValueError):
        raise InputError("the choices of a space must be texts or numbers.") from None
    return space_from_json(json.loads(text), "space")


def _check_own_space(space: ConfigurationSpace, arm: Arm, target: Target | None) -> None:
    for name in arm.fix:
        if name in space:
            raise InputError(
                f"{name} is both fixed and tuned. Remove it from fix or from the space."
            )
    if target is None:
        return
    for name, parameter in space.items():
        ends = [getattr(parameter, end) for end in ("lower", "upper") if hasattr(parameter, end)]
        for value in ends or getattr(parameter, "choices", [parameter.default_value]):
            target.schema[name].parse(value)
    target.schema.resolve(arm.fix | values_of(space.get_default_configuration()))


def _start(
    space: ConfigurationSpace, name: str, config: Config, target: Target | None
) -> Configuration:
    try:
        if target is None:  # no schema has checked it
            for key, value in config.items():
                if key not in space or not space[key].legal_value(value):
                    raise InputError(f"{key} = {value!r} is not in the space.")
        return nearest_configuration(space, config)
    except InputError as error:
        raise InputError(f"start {name}: {error}") from None


def _fitting_presets(target: Target, space: ConfigurationSpace) -> list[Configuration]:
    """Presets whose controllers the space allows: one of each control scheme, then the others."""
    presets = presets_of(target)
    schemes: dict[tuple[str, ...], list[Configuration]] = {}
    presets.pop(TUNED, None)  # it may have been tuned on this scenario's test instances
    for name in dict.fromkeys([online_default(target), *presets]):
        config = target.schema.resolve(presets[name].values)
        controls = {key: value for key, value in config.items() if key.endswith(".control")}
        if all(key not in space or space[key].legal_value(v) for key, v in controls.items()):
            with suppress(InputError):  # forbidden
                start = nearest_configuration(space, config)
                schemes.setdefault(tuple(controls.values()), []).append(start)
    ranked = [(i, start) for starts in schemes.values() for i, start in enumerate(starts)]
    return [start for _, start in sorted(ranked, key=lambda pair: pair[0])[:_DEFAULT_STARTS]]
