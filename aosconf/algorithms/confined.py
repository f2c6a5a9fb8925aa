"""A user's bounds are constraints, while bbob's only say where the optimum is."""

from dataclasses import dataclass
from typing import Any

from aosconf.core.parameters import Choice
from aosconf.core.schema import Schema


@dataclass(frozen=True, kw_only=True)
class _Repair(Choice):
    def parse(self, value: object) -> Any:
        """So that the presets with `none` still serve."""
        return self.default if value == "none" else super().parse(value)


def confined(schema: Schema) -> Schema:
    """The same parameters, of which no configuration lets a point leave the bounds."""
    bounds = schema["bounds"]
    assert isinstance(bounds, Choice)
    repair = _Repair(
        bounds.name,
        bounds.default,
        f"{bounds.doc} On a user's problem, none stands for the default.",
        choices=tuple(choice for choice in bounds.choices if choice != "none"),
    )
    return Schema((schema.parameters | {repair.name: repair}).values(), schema.checks)
