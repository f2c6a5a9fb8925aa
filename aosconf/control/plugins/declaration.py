"""What is known of one plugin, and how its mistakes are reported."""

import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.components import Component
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Parameter

CONTROLLER = "controller"
_MARK = "__aosconf_plugin__"


@dataclass(frozen=True, eq=False, kw_only=True)
class Plugin:
    kind: str  # CONTROLLER, or the name of a family of rules
    name: str
    code: Callable[..., Any]  # a controller's class, or a rule's function
    parameters: tuple[Parameter, ...]
    labels: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # the objects of a Choice
    has_options: bool = True  # or else it proposes shares of a range
    source: str = ""
    place: str  # the file and the line of its declaration

    @property
    def component(self) -> Component:
        """Its parameters take its name, so that they never clash with those of others."""
        parameters = tuple(parameter.under(self.name) for parameter in self.parameters)
        return Component(self.name, self.code, parameters, self.source)

    def arguments(self, config: Config) -> dict[str, Any]:
        """The keywords for its code, from a knob's own parameters."""
        values = self.component.values(config)
        for p in self.parameters:
            if isinstance(p, Choice) and p.name in self.labels:
                values[p.name] = self.labels[p.name][p.choices.index(values[p.name])]
        return values

    def call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """Run a part of the user's code. An exception becomes one message, with their line."""
        try:
            return function(*arguments, **keywords)
        except Exception as error:
            file = self.place.rpartition(":")[0]
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
            place = f"{file}:{frames[-1].lineno}" if frames else self.place
            line = f"\n    {frames[-1].line}" if frames and frames[-1].line else ""
            raise InputError(
                f"{place}: the {self.kind} {self.name} raised {type(error).__name__}: {error}{line}"
            ) from error

    def numbers(self, function: object, returned: object, size: int, each: str) -> Floats:
        """What a function returned, which must be `size` finite numbers."""
        try:
            values = np.asarray(returned, dtype=float)
            if values.shape == (size,) and np.isfinite(values).all():
                return values
        except (TypeError, ValueError):
            pass
        raise self.error(
            f"it must return {size} finite numbers, one for each {each}, not {returned!r:.120}.",
            function,
        )

    def error(self, message: str, function: object = None) -> InputError:
        """About the plugin, or about one of its methods."""
        code = getattr(function, "__code__", None)
        place = f"{code.co_filename}:{code.co_firstlineno}" if code else self.place
        return InputError(f"{place}: the {self.kind} {self.name}: {message}")

    def mark(self) -> None:
        """Let `plugin_of` find it from its code."""
        setattr(self.code, _MARK, self)


def plugin_of(code: object) -> Plugin | None:
    """The declaration of a decorated class or function. A subclass does not inherit it."""
    plugin = inspect.getattr_static(code, _MARK, None)
    return plugin if isinstance(plugin, Plugin) and plugin.code is code else None
