"""What is known of one plugin, and how its mistakes are reported."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.components import Component
from aosconf.core.domains import Choice, Domain
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.usercode import mistake, name_of, raised_in

CONTROLLER = "controller"


@dataclass(frozen=True, eq=False, repr=False)
class Plugin:
    """A user's class or function with its declaration. It can still be called, or inherited."""

    kind: str  # CONTROLLER, or the name of a family of rules
    code: Any
    domains: Mapping[str, Domain]
    has_options: bool = True  # or else it proposes shares of a range

    @property
    def name(self) -> str:
        """That of its code, as a function would be named: `SoftMax` becomes `soft_max`."""
        return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name_of(self.code)).lower()

    __name__ = name

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name}>"

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.code(*arguments, **keywords)

    def __mro_entries__(self, bases: object) -> tuple[type]:
        return (self.code,)

    @property
    def component(self) -> Component:
        """Its parameters take its name, so that they never clash with those of others."""
        parameters = (d.parameter(name).under(self.name) for name, d in self.domains.items())
        return Component(self.name, self.code, tuple(parameters), "a plugin")

    def arguments(self, config: Config) -> dict[str, Any]:
        """The keywords for its code, from a knob's own parameters."""
        values = self.component.values(config)
        return {
            name: domain.options[values[name]] if isinstance(domain, Choice) else values[name]
            for name, domain in self.domains.items()
        }

    def call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """Run a part of the user's code. An exception becomes one message, with their line."""
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            culprit = vars(function).get("__init__") if isinstance(function, type) else function
            what = f"the {self.kind} {self.name}"
            raise raised_in(what, culprit or self._anchor, error) from error

    def numbers(self, returned: object, size: int, each: str) -> Floats:
        """What it returned, which must be `size` finite numbers."""
        try:
            values = np.asarray(returned, dtype=float)
            if values.shape == (size,) and np.isfinite(values).all():
                return values
        except (TypeError, ValueError):
            pass
        raise self.error(
            f"must return a finite number for each {each}, {size} in all, not {returned!r:.120}."
        )

    def error(self, message: str) -> InputError:
        return mistake(f"the {self.kind} {self.name} {message}", self._anchor)

    @property
    def _anchor(self) -> Any:
        """The function whose line stands for the plugin."""
        return self.code.propose if self.kind == CONTROLLER else self.code
