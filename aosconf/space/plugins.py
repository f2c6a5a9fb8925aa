"""Finds the plugins in users' code, and adds them to a target."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar, cast

from aosconf.algorithms.target import Target
from aosconf.control.catalogue import controllers_for, knob_parameters, tuned_controls
from aosconf.control.controls import PLUGINS
from aosconf.control.credit import learning_controls
from aosconf.control.declaration import KnobSpec
from aosconf.control.plugins import controller_types
from aosconf.control.plugins.declaration import Plugin
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Parameter
from aosconf.core.schema import Schema
from aosconf.core.usercode import Code, forget_if_edited, import_code
from aosconf.problems.instances import find_file

Source = str | os.PathLike | Plugin | Code
Sources = Source | Iterable[Source]
AnyTarget = TypeVar("AnyTarget", bound=Target)

_HOW = "Decorate a class with @plugin.controller(), or a function with @plugin.reward()."
_extended: dict[tuple[int, tuple[Plugin, ...]], tuple[Target, Target]] = {}  # before and after


def plugin_code(given: object, folder: Path) -> Code:
    """A file or a module, as a Code without a name; or one plugin, pickled for the workers."""
    if isinstance(given, Plugin):
        return Code.of(given, Path)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{given!r:.80} is no plugin. {_HOW}")
    if not (name := os.fspath(given)).endswith(".py"):
        if not name.replace(".", "_").isidentifier():
            raise InputError(f"{name}: name a whole file.py, or a module.")
        return Code(name, "")
    forget_if_edited(path := find_file(name, folder))
    return Code(path, "")


def load_plugins(given: Sources) -> tuple[Plugin, ...]:
    """Those that are given, and all that the given files and modules define or import."""
    found: list[Plugin] = []
    for item in [given] if isinstance(given, Source) else given:
        if isinstance(item, Plugin):
            found.append(item)
            continue
        code = item if isinstance(item, Code) else plugin_code(item, Path())
        if isinstance(code.source, bytes):
            found.append(code.load())
            continue
        members = vars(import_code(code.source)).values()
        if not (plugins := [member for member in members if isinstance(member, Plugin)]):
            raise InputError(f"{code.source} defines no plugin. {_HOW}")
        found += plugins
    return tuple(dict.fromkeys(found))


def with_plugins(target: AnyTarget, given: Sources) -> AnyTarget:
    """A copy of the target, on whose knobs the plugins can be used and tuned."""
    if not (plugins := load_plugins(given)):
        return target
    if (key := (id(target), plugins)) not in _extended:
        _extended[key] = target, _extend(target, plugins)
    return cast(AnyTarget, _extended[key][1])


def _extend(target: Target, plugins: Sequence[Plugin]) -> Target:
    added = controller_types(plugins)
    extended = (replace(knob, plugins=added) for knob in target.knobs)
    knobs = tuple(replace(knob, tuned_controls=tuned_controls(knob)) for knob in extended)
    parameters = dict(target.schema.parameters)
    for before, after in zip(target.knobs, knobs, strict=True):
        parameters = _with_knob(parameters, before, after)
    carried = {f"{knob.name}.{PLUGINS}": added for knob in knobs}

    def start(problem: Any, config: Config, *others: Any) -> Any:
        assert target.start
        return target.start(problem, config | carried, *others)

    schema = Schema(parameters.values(), target.schema.checks)
    return replace(target, knobs=knobs, schema=schema, start=target.start and start)


def _with_knob(
    parameters: dict[str, Parameter], before: KnobSpec, after: KnobSpec
) -> dict[str, Parameter]:
    """The target keeps what it changed in a knob's parameters: defaults, and when it is active."""
    control = f"{before.name}.control"
    wider = {
        (control, tuple(names(before))): (control, tuple(names(after)))
        for names in (learning_controls, controllers_for)
    }
    for plugin in after.plugins:
        if plugin.name in (own.name for own in before.own_controllers):
            raise InputError(f"{before.name} has a controller {plugin.name}. Rename your plugin.")

    def widened(p: Parameter) -> Parameter:
        """What is active under any controller, such as DE's `top`, is so under a plugin's too.

        So is the credit, which is active under any that learns.
        """
        condition = tuple(tuple(wider.get(term, term) for term in clause) for clause in p.condition)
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
