"""The space in which an arm is tuned, and the configurations from which it starts."""

import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from ConfigSpace import Configuration, ConfigurationSpace

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.campaign.scenario.method import SMAC
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.schema import Schema
from aosconf.space.configspace import build_space, nearest_configuration, values_of
from aosconf.space.formats import is_irace_file, read_space, space_from_json
from aosconf.space.formats.irace.computed import choices_of
from aosconf.space.formats.irace.evaluation import is_number
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.formats.irace.table import at
from aosconf.space.formats.irace.writing import ranges_of
from aosconf.space.presets import online_default, presets_of

_DEFAULT_STARTS = 8


@dataclass(frozen=True)
class ArmSpace:
    space: ConfigurationSpace
    starts: list[Configuration]  # all different; the last is the default, unless a start equals it
    constants: Config  # fixed values that the space does not hold
    schema: Schema | None = None  # of the target, if it has one

    def config(self, configuration: Configuration) -> Config:
        """What the target is given for a point of the space."""
        return self.constants | values_of(configuration)

    def with_implied(self, config: Config) -> Config:
        """These values, and the choices of the target that they imply."""
        return self.schema.with_implied(config) if self.schema else config


def arm_space(scenario: Scenario, arm: Arm) -> ArmSpace:
    target = scenario.algorithm
    try:
        has_options = arm.forbidden is not None or arm.digits is not None
        if has_options and not (isinstance(arm.space, Path) and is_irace_file(arm.space)):
            raise InputError("forbidden and digits go only with an irace parameter file.")
        if isinstance(arm.space, str):
            assert target
            space, constants = build_space(target, arm.space, arm.fix), {}
        else:
            space, constants = _own_space(arm), arm.fix
            _check_own_space(space, arm, target)
        if scenario.method.tuner == SMAC and arm.is_tuned and ranges_of(space):
            raise InputError("SMAC cannot keep to ranges that depend on other parameters.")
        if arm.start is not None:
            starts = list(_starts(space, arm, target))
        else:
            starts = _fitting_presets(target, space) if target else []
    except InputError as error:
        raise InputError(f"{scenario.path}: arms.{arm.name}: {error}") from None
    distinct = {repr(values_of(s)): s for s in [*starts, space.get_default_configuration()]}
    return ArmSpace(space, list(distinct.values()), constants, target.schema if target else None)


def _own_space(arm: Arm) -> ConfigurationSpace:
    if not isinstance(arm.space, Path):
        return _copy(arm.space)
    if is_irace_file(arm.space):
        return read_parameters(arm.space, arm.forbidden, arm.digits)
    return read_space(arm.space)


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


def _starts(space: ConfigurationSpace, arm: Arm, target: Target | None) -> Iterator[Configuration]:
    """As in irace, a forbidden row of its table is left out."""
    for name, config in (arm.start or {}).items():
        with at(f"start {name}"):
            if target is None:  # no schema has checked it
                config = {key: _value_in(space, key, value) for key, value in config.items()}
            try:
                yield nearest_configuration(space, config)
            except InputError:
                if name not in arm.table_rows:
                    raise
                logging.getLogger("aosconf").warning(f"{name}: forbidden, so it is left out.")


def _value_in(space: ConfigurationSpace, name: str, value: Any) -> Any:
    """irace writes any value as text, so "1" stands for the choice or the number 1."""
    if name in space:
        parameter, meant = space[name], [value]
        if choices := choices_of(parameter):
            meant += [choice for choice in choices if str(choice) == str(value)]
        elif isinstance(value, str) and is_number(value):
            is_whole = isinstance(parameter.default_value, int) and float(value).is_integer()
            meant = [int(float(value)) if is_whole else float(value)]
        for candidate in meant:
            if parameter.legal_value(candidate):
                return candidate
    raise InputError(f"{name} = {value!r} is not in the space.")


def _fitting_presets(target: Target, space: ConfigurationSpace) -> list[Configuration]:
    """Presets whose controllers the space allows: one of each control scheme, then the others."""
    # A tuned preset may have been tuned on this scenario's test instances.
    presets = {name: preset for name, preset in presets_of(target).items() if not preset.is_tuned}
    schemes: dict[tuple[str, ...], list[Configuration]] = {}
    for name in dict.fromkeys([online_default(target), *presets]):
        config = target.schema.resolve(presets[name].values)
        controls = {key: value for key, value in config.items() if key.endswith(".control")}
        if all(key not in space or space[key].legal_value(v) for key, v in controls.items()):
            with suppress(InputError):  # forbidden
                start = nearest_configuration(space, config)
                schemes.setdefault(tuple(controls.values()), []).append(start)
    ranked = [(i, start) for starts in schemes.values() for i, start in enumerate(starts)]
    return [start for _, start in sorted(ranked, key=lambda pair: pair[0])[:_DEFAULT_STARTS]]
