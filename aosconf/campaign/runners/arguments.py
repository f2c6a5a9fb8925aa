"""Which argument of a plain function gets the configuration, the instance and the seed."""

from dataclasses import dataclass
from inspect import BoundArguments, Parameter, Signature
from typing import Any

# A name that holds one of these says what its argument is for.
_TELLING = {
    "config": ("conf", "cfg", "param"),
    "instance": ("inst", "problem"),
    "seed": ("seed", "rng", "random_state"),
    "bound": (),  # only an argument of this very name gets it
}
_PLACEHOLDER_SEEDS = (None, 0, 1, 42)


@dataclass(frozen=True)
class Binding:
    arguments: BoundArguments
    doubts: list[str]  # about arguments that have a default, and a name that does not tell


def bind(signature: Signature, values: dict[str, Any], keeps_defaults: bool) -> Binding:
    """An argument with one of the three names gets that value, and others get the rest in order.

    So SMAC's `(config, seed, instance)` works too, and so does its `(config, seed)`. If it
    `keeps_defaults`, a default gives way only to a value that it may well stand for.

    Raises:
        TypeError: If the function cannot be called so.
    """
    parameters = signature.parameters
    if list(parameters) == ["run"]:
        raise TypeError("it takes a run, so the decorator is missing")
    rest = [role for role in values if role not in parameters]
    positional, named, doubts = list[Any](), dict[str, Any](), list[str]()
    for name, parameter in parameters.items():
        if parameter.kind is parameter.VAR_POSITIONAL:
            positional += map(values.__getitem__, rest)
            rest = []
        elif parameter.kind is not parameter.VAR_KEYWORD:
            is_named = parameter.kind is parameter.KEYWORD_ONLY
            role = (
                name
                if name in values
                else None
                if is_named
                else _next(parameter, rest, keeps_defaults)
            )
            value = _value(parameter, role, values, keeps_defaults, doubts)
            if is_named:
                named[name] = value
            else:
                positional.append(value)
    return Binding(signature.bind(*positional, **named), doubts)


def _next(parameter: Parameter, rest: list[str], keeps_defaults: bool) -> str | None:
    """Take the next of the remaining roles, or the one that an optional argument's name tells."""
    is_optional = keeps_defaults and parameter.default is not parameter.empty
    told = (role for role in rest if is_optional and _tells(parameter, role))
    if role := next(told, rest[0] if rest else None):
        rest.remove(role)
    return role


def _value(
    parameter: Parameter,
    role: str | None,
    values: dict[str, Any],
    keeps_defaults: bool,
    doubts: list[str],
) -> Any:
    name, default = parameter.name, parameter.default
    if default is parameter.empty:
        if role is None:
            raise TypeError(f"there is no value for its argument {name}")
        return values[role]
    if role is None or (values[role] is None and (keeps_defaults or default is None)):
        return default
    if _tells(parameter, role):
        return values[role]
    if keeps_defaults and not _may_stand_for(default, role):
        doubts.append(
            f"keeps {name}={default!r:.40}, and gets no {role}. If it needs the {role}, give it "
            f"an argument named {role}"
        )
        return default
    doubts.append(
        f"gets the {role} in place of its default {name}={default!r:.40}. Rename {name} to {role}, "
        f"or to keep the default, add an argument named {role}"
    )
    return values[role]


def _tells(parameter: Parameter, role: str) -> bool:
    is_flag = isinstance(parameter.default, bool)
    words = (word in parameter.name.lower() for word in _TELLING[role])
    return parameter.name == role or (any(words) and not is_flag)


def _may_stand_for(default: object, role: str) -> bool:
    if role == "seed":
        return type(default) in (type(None), int) and default in _PLACEHOLDER_SEEDS
    return not isinstance(default, bool)
