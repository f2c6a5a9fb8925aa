"""Families of interchangeable components, each declared once beside its formula.

    REWARDS = Family("reward", "What an operator has earned.")

    @REWARDS.add(THETA, source="Sharma et al. 2020, eq. 9")
    @kernel
    def compass(p: Settings, memory: Memory, reward: Floats) -> None:
        "The docstring is the description that users see."
        ... p.theta ...

Spaces, validation, `aosconf list` and the reference in the docs all derive from this.
"""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from aosconf.core.errors import unknown
from aosconf.core.jit import Function
from aosconf.core.parameters import Choice, Implication, Integer, Parameter, Real, branch
from aosconf.core.struct import Struct, bind

# A struct with one field for each numeric parameter of a component, named by its last part.
Settings = Any


@dataclass(frozen=True)
class Component:
    name: str
    function: Callable[..., Any]
    parameters: tuple[Parameter, ...]
    source: str

    @property
    def doc(self) -> str:
        """The first paragraph of the function's docstring."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    def values(self, config: Mapping[str, Any]) -> dict[str, Any]:
        """Its parameters by the last part of their names; an inactive one has its default."""
        return {_field(p): config.get(p.name, p.default) for p in self.parameters}

    def bind(self, config: Mapping[str, Any]) -> Callable[..., Any]:
        """For a kernel whose first argument is its `Settings`: the kernel, with them given."""
        kind = self._settings
        values = self.values(config)
        return bind(self.function, kind(**{name: values[name] for name in kind.__annotations__}))

    @functools.cached_property
    def _settings(self) -> type[Struct]:
        numeric = [p for p in self.parameters if isinstance(p, Real)]
        fields = {_field(p): int if isinstance(p, Integer) else float for p in numeric}
        return type("Settings", (Struct,), {"__annotations__": fields})


class Family:
    """Components that can stand in for each other, in the order of their declaration."""

    def __init__(self, name: str, doc: str, implied_by: Implication | None = None) -> None:
        self.name = name
        self.doc = doc
        self._implied_by = implied_by
        self._components: dict[str, Component] = {}

    def add(
        self, *parameters: Parameter, source: str, name: str = ""
    ) -> Callable[[Function], Function]:
        """Declare the decorated function as a component, by default under its own name."""

        def register(function: Function) -> Function:
            key = name or function.__name__
            self._components[key] = Component(key, function, parameters, source)
            return function

        return register

    def __getitem__(self, name: str) -> Component:
        if name not in self._components:
            raise unknown(self.name, name, self._components)
        return self._components[name]

    def __iter__(self) -> Iterator[Component]:
        return iter(self._components.values())

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._components)

    def choice(self, default: str) -> Choice:
        """The choice among the components, named as the family."""
        return Choice(self.name, default, self.doc, choices=self.names, implied_by=self._implied_by)

    def parameters(self, default: str) -> list[Parameter]:
        """That choice, and the components' own parameters."""
        return branch(self.choice(default), {c.name: c.parameters for c in self})

    def chosen(self, config: Mapping[str, Any]) -> Component:
        return self[config[self.name]]


def _field(parameter: Parameter) -> str:
    return parameter.name.rpartition(".")[2]
