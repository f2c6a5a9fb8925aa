"""The parameters of one algorithm, and the validation of its configurations."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from graphlib import TopologicalSorter
from typing import Any

from aosconf.core.errors import InputError, nearest, unknown
from aosconf.core.parameters import Choice, Config, Parameter, merge

Check = Callable[[Config], None]


class Schema:
    """Parameters by name. A `check` raises InputError for values that do not go together."""

    def __init__(self, parameters: Iterable[Parameter], checks: Iterable[Check] = ()) -> None:
        self.parameters = {parameter.name: parameter for parameter in merge(parameters)}
        self.checks = tuple(checks)
        parents = {name: sorted(p.parents) for name, p in self.parameters.items()}
        order = TopologicalSorter(parents).static_order()
        self._parents_first = [self.parameters[name] for name in order]
        self._parents = sorted({parent for names in parents.values() for parent in names})
        choices = (p for p in self.parameters.values() if isinstance(p, Choice))
        self._implied = {p.name: p.implied_by for p in choices if p.implied_by}
        # A campaign resolves every run's configuration, and most share their choices.
        self._active_defaults = functools.lru_cache(maxsize=1024)(self._find_active_defaults)

    def __iter__(self) -> Iterator[Parameter]:
        """The parameters, each after its parents."""
        return iter(self._parents_first)

    def resolve(self, *layers: Mapping[str, Any]) -> Config:
        """The value of every active parameter: the defaults, overridden by each layer in turn.

        A layer may switch off what an earlier one set, but not set what is inactive. A parameter
        whose default is None is optional: it is left out unless a layer sets it.
        """
        given: Config = {}
        config = {} if layers else self._complete(given)
        for layer in layers:
            given |= {name: self[name].parse(value) for name, value in layer.items()}
            config = self._complete(given)
            for name in layer:
                if name not in config:
                    raise self._inactive(name, config)
        for check in self.checks:
            check(config)
        return config

    def __getitem__(self, name: str) -> Parameter:
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters)
        return self.parameters[name]

    def with_implied(self, given: Config) -> Config:
        """These values, and the choices that they imply."""
        implied = {
            name: value
            for name, (by, value) in self._implied.items()
            if name not in given and any(other in given for other in by)
        }
        return implied | given

    def _complete(self, given: Config) -> Config:
        given = self.with_implied(given)
        defaults = self._active_defaults(tuple(map(given.get, self._parents)))
        values = {name: given.get(name, default) for name, default in defaults.items()}
        return {name: value for name, value in values.items() if value is not None}

    def _find_active_defaults(self, of_parents: tuple[Any, ...]) -> Config:
        """The default of each parameter that is active, given these values or None."""
        given = {n: v for n, v in zip(self._parents, of_parents, strict=True) if v is not None}
        active: Config = {}
        for parameter in self._parents_first:
            if parameter.is_active(active):
                active[parameter.name] = given.get(parameter.name, parameter.default)
        return {name: p.default for name, p in self.parameters.items() if name in active}

    def _inactive(self, name: str, config: Config) -> InputError:
        needs = " and ".join(self._needs(name, config))
        return InputError(
            f"{name} is inactive: it needs {needs}. "
            f"Set that too, or did you mean {nearest(name, config)!r}?"
        )

    def _needs(self, name: str, config: Config) -> list[str]:
        """The fewest changes that make a parameter active; of those, the quickest to read."""
        ways = []
        for clause in self.parameters[name].condition:
            changes = []
            for parent, values in clause:
                if parent not in config:
                    changes += self._needs(parent, config)
                if config.get(parent, self.parameters[parent].default) not in values:
                    changes.append(f"{parent} = {' or '.join(values)}")
            ways.append(list(dict.fromkeys(changes)))
        return min(ways, key=lambda changes: (len(changes), len("".join(changes))))
