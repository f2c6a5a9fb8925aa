"""What passes between a declared algorithm and the toolkit: options one way, costs the other."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.domains import Choice, Domain
from aosconf.core.errors import unknown
from aosconf.core.parameters import Config
from aosconf.core.usercode import mistake


class Values(dict[str, Any]):
    """A configuration with the user's options in place of their names."""

    def __init__(self, domains: Mapping[str, Domain], config: Config) -> None:
        super().__init__(config)
        self._domains = domains
        for name, domain in self._domains.items():
            if isinstance(domain, Choice) and name in config:
                self[name] = domain.options[config[name]]

    def __missing__(self, name: str) -> Any:
        if name in self._domains:
            raise mistake(
                f"a controller sets {name} in this run. Take it from run.propose(), "
                "or declare it with static=True."
            )
        raise mistake(str(unknown("parameter", name, self._domains)))


def options_of(domains: Mapping[str, Domain]) -> dict[str, list[Any]]:
    """Of each categorical knob."""
    return {
        name: list(domain.options.values())
        for name, domain in domains.items()
        if isinstance(domain, Choice) and not domain.static
    }


def numeric_choices(domains: Mapping[str, Domain]) -> dict[str, np.dtype[Any]]:
    """The type of each choice among numbers, whose arrays should serve to index and to compute."""
    return {
        name: np.array(options).dtype
        for name, options in options_of(domains).items()
        if all(isinstance(option, numbers.Real) for option in options)
    }


def as_costs(given: Any, sign: float) -> Floats:
    try:
        costs = np.asarray(given)
        if costs.dtype.kind in "biuf" or all(isinstance(c, numbers.Real) for c in costs.flat):
            return np.asarray(sign * costs.astype(float))
    except (ValueError, OverflowError):
        pass
    raise mistake(f"costs must be numbers, not {given!r:.60}.")
