"""A scenario given from Python, as a mapping with the keys of a file."""

import os
import pprint
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from aosconf.campaign.scenario.table import Table
from aosconf.core.errors import InputError
from aosconf.core.textfile import check_sizes
from aosconf.core.usercode import name_of


def read_mapping(given: Mapping[str, Any], keys: tuple[str, ...]) -> tuple[Table, str]:
    """Its table and a text for the report. It stands in the current folder, named as its target."""
    check_sizes(given, "the scenario")
    values = _plain(given)
    target = values.get("target")
    target = target.get("function") if isinstance(target, dict) else target
    name = name_of(target) if callable(target) else str(target).rpartition(":")[2]
    path = Path(name if target and name.isidentifier() else "scenario")
    return Table(values, path, top_keys=keys), pprint.pformat(_shown(values), sort_dicts=False)


def is_space(value: object) -> bool:
    """Whether it is a ConfigurationSpace. Whoever has one has imported its package."""
    package = sys.modules.get("ConfigSpace")
    return package is not None and isinstance(value, package.ConfigurationSpace)


def _plain(value: Any) -> Any:
    """In the types that TOML has, but for functions and spaces. None stands for a missing key."""
    if isinstance(value, Mapping) and not is_space(value):
        for key in value:
            if not isinstance(key, str):
                raise InputError(f"a scenario's keys are texts, and {key!r:.60} is not.")
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _shown(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _shown(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_shown(item) for item in value]
    if is_space(value):
        return f"<a space of {', '.join(value)}>"
    return f"<{name_of(value)}>" if callable(value) else value
