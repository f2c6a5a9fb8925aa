"""Finds the plugins in users' code, and adds them to a target."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import controllers_for, knob_parameters
from aosconf.control.controls import PLUGINS
from aosconf.control.declaration import KnobSpec
from aosconf.control.plugins import controller_types
from aosconf.control.plugins.declaration import Plugin, plugin_of
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Parameter
from aosconf.core.schema import Schema
from aosconf.core.usercode import Code, forget_if_edited, import_code

_extended: dict[tuple[int, tuple[Plugin, ...]], tuple[Target, Target]] = {}  # before and after


def plugin_code(given: object, find: Callable[[str], Path]) -> Code:
    """From a file, the name of a module, or a decorated object. `find` locates a file."""
    if not isinstance(given, str | Path):
        if plugin_of(given) is None:
            raise InputError(f"{given!r:.80} is no plugin. Decorate it, as with plugin.controller.")
        return Code.of(given, find)
    if not str(given).endswith(".py"):
        return Code(str(given), "")
    forget_if_edited(path := find(str(given)))
    return Code(path, "")


def plugins_in(codes: Iterable[Code]) -> tuple[Plugin, ...]:
    """All that the files and modules define or import, in order."""
    found: list[Plugin] = []
    for code in codes:
        is_object = isinstance(code.source, bytes)
        members = [code.load()] if is_object else vars(import_code(code.source)).values()  # type: ignore[arg-type]
        if not (plugins := [plugin for plugin in map(plugin_of, members) if plugin]):
            raise InputError(
                f"{code.name or code.source} defines no plugin. "
                "Decorate a class with plugin.controller, or a function with plugin.reward."
            )
        found += plugins
    return tuple(dict.fromkeys(found))


def with_plugins(target: Target, plugins: Sequence[Plugin]) -> Target:
    """A copy of the target, on whose knobs the plugins can be used and tuned."""
    if not plugins:
        return target
    if (key := (id(target), tuple(plugins))) not in _extended:
        _extended[key] = target, _extend(target, plugins)
    return _extended[key][1]


def _extend(target: Target, plugins: Sequence[Plugin]) -> Target:
    added = controller_types(plugins)
    knobs = tuple(replace(knob, plugins=added) for knob in target.knobs)
    parameters = dict(target.schema.parameters)
    for before, after in zip(target.knobs, knobs, strict=True):
        parameters = _with_knob(parameters, before, after)
    carried = {f"{knob.name}.{PLUGINS}": added for knob in knobs}

    def start(problem: Any, config: Config, *others: Any) -> Any:
        return target.start(problem, config | carried, *others)

    schema = Schema(parameters.values(), target.schema.checks)
    return replace(target, knobs=knobs, schema=schema, start=start)


def _with_knob(
    parameters: dict[str, Parameter], before: KnobSpec, after: KnobSpec
) -> dict[str, Parameter]:
    """The target keeps what it changed in a knob's parameters: defaults, and when it is active."""
    control = f"{before.name}.control"
    known, all_now = tuple(controllers_for(before)), tuple(controllers_for(after))
    for plugin in after.plugins:
        if plugin.name in (own.name for own in before.own_controllers):
            raise InputError(f"{before.name} has a controller {plugin.name}. Rename your plugin.")

    def widened(p: Parameter) -> Parameter:
        """What is active under any controller, such as DE's `top`, is so under a plugin's too."""
        condition = tuple(
            tuple((control, all_now) if term == (control, known) else term for term in clause)
            for clause in p.condition
        )
        return replace(p, condition=condition)

    result = {name: widened(p) for name, p in parameters.items()}
    choice, _, *others = knob_parameters(after)
    assert isinstance(choice, Choice)
    result[control] = replace(
        choice, default=result[control].default, condition=result[control].condition
    )
    for p in others:
        result[p.name] = replace(p, default=result.get(p.name, p).default)
    return result
