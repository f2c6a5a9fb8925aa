"""The declarations as tables, for `aosconf list` and for the reference in the docs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from aosconf.algorithms.target import Target
from aosconf.control.aos.controller import FAMILIES
from aosconf.control.catalogue import CONTROLLERS, STATIC, knob_parameters
from aosconf.control.declaration import ControllerType, KnobSpec
from aosconf.control.plugins import controller_types
from aosconf.control.plugins.declaration import Plugin
from aosconf.control.ranges.feedback import FEEDBACKS
from aosconf.core.components import Component, Family
from aosconf.core.parameters import Choice, Integer, Parameter, Real, merge
from aosconf.space.presets import presets_of
from aosconf.space.targets import TARGET_NAMES, variants

# Knobs of each kind, to show what the controllers ask of them.
_KNOB = "knob"
_LATER_KNOT = re.compile(
    r"\w+\.(at|second_at|value|shift|weight|factor)[2-9](_[ab])?"
)  # of a policy
_EXAMPLES = {
    "numeric": KnobSpec(Real(_KNOB, 0.5, "", valid=(0, 1), tune=(0, 1))),
    "categorical": KnobSpec(Choice(_KNOB, "a", "", choices=("a", "b"))),
    "small integer": KnobSpec(Integer(_KNOB, 1, "", valid=(1, 15))),
    "population size": KnobSpec(Integer(_KNOB, 100, "", valid=(4, 100_000)), is_size=True),
}


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[str, ...]]


def target_table() -> Table:
    rows: list[tuple[str, ...]] = [
        (label(target), target.doc, ", ".join(knob.name for knob in target.knobs))
        for target in all_targets()
    ]
    return Table("Targets", ("target", "what it is", "knobs"), rows)


def controller_table(plugins: Sequence[Plugin] = ()) -> Table:
    rows: list[tuple[str, ...]] = [("static", "any", "One value for the whole run.", "")]
    known = {d.name: d for d in (*CONTROLLERS, *controller_types(plugins))}.values()
    rows += [(d.name, _kinds(d), _described(d).doc, d.source) for d in known]
    own = {
        d.name: (d.name, f"{knob.name} of {target.name}", _described(d).doc, d.source)
        for target in all_targets()
        for knob in target.knobs
        for d in knob.own_controllers
    }
    rows += own.values()
    return Table("Controllers", ("name", "knobs", "what it does", "source"), rows)


def controller_parameter_table(plugins: Sequence[Plugin] = ()) -> Table:
    found: dict[str, Parameter] = {}
    for spec in _EXAMPLES.values():
        for parameter in knob_parameters(replace(spec, plugins=controller_types(plugins)))[2:]:
            found[parameter.name] = _either(found.get(parameter.name), parameter)
    found = {name: p for name, p in found.items() if not _LATER_KNOT.fullmatch(name)}
    title = "Parameters of the controllers, for a knob on [0, 1]"
    return parameter_table(title, found.values(), hide=f"{_KNOB}.")


def control_families() -> tuple[Family, ...]:
    return (*FAMILIES, FEEDBACKS)


def family_table(family: Family, plugins: Sequence[Plugin] = ()) -> Table:
    members = [*family, *(plugin.component for plugin in plugins if plugin.kind == family.name)]
    rows: list[tuple[str, ...]] = [
        (c.name, c.doc, ", ".join(p.name for p in c.parameters), c.source) for c in members
    ]
    return Table(f"Choices of {family.name}", ("name", "what it is", "parameters", "source"), rows)


def own_parameter_table(target: Target) -> Table:
    """A target's parameters, without those of the controllers of its knobs."""
    plain = [replace(knob, own_controllers=(), control=STATIC) for knob in target.knobs]
    of_controllers = {p.name for knob in plain for p in knob_parameters(knob)[2:]}
    own = [p for name, p in target.schema.parameters.items() if name not in of_controllers]
    return parameter_table(f"Parameters of {label(target)}", own)


def parameter_table(title: str, parameters: Iterable[Parameter], hide: str = "") -> Table:
    rows: list[tuple[str, ...]] = []
    for p in parameters:
        clauses = [[f"{parent} = {', '.join(values)}" for parent, values in c] for c in p.condition]
        when = "; or ".join(" and ".join(terms) for terms in clauses)
        default = f"{p.default:.4g}" if isinstance(p.default, float) else str(p.default)
        valid, tuned = _ranges(p)
        if p.default is None:
            default, tuned = "not set", "no"
        cells = (p.name, default, valid, tuned, when, p.doc)
        rows.append(tuple(cell.replace(hide, "") for cell in cells))
    return Table(title, ("name", "default", "valid", "tuned", "active if", "meaning"), rows)


def preset_table(target: Target) -> Table:
    rows: list[tuple[str, ...]] = [(name, p.source) for name, p in presets_of(target).items()]
    return Table(f"Presets of {label(target)}", ("name", "source"), rows)


def all_targets() -> list[Target]:
    return [target for name in TARGET_NAMES for target in variants(name)]


def label(target: Target) -> str:
    return f"{target.name} on {target.variant}" if target.variant else target.name


def _ranges(parameter: Parameter) -> tuple[str, str]:
    if isinstance(parameter, Choice):
        return ", ".join(parameter.choices), ", ".join(parameter.tune or ("all",))
    assert isinstance(parameter, Real)
    valid = "{:.4g} to {:.4g}".format(*parameter.valid)
    if parameter.tune is None:
        return valid, "no"
    tuned = ", ".join(map(str, parameter.levels)) or "{:.4g} to {:.4g}".format(*parameter.tune)
    return valid, tuned + ", log" * parameter.log


def _either(first: Parameter | None, second: Parameter) -> Parameter:
    """The first declaration, active wherever either is."""
    if first is None:
        return second
    return merge([first, replace(first, condition=second.condition)])[0]


def _kinds(controller_type: ControllerType) -> str:
    kinds = [kind for kind, spec in _EXAMPLES.items() if controller_type.fits(spec)]
    if len(kinds) == len(_EXAMPLES):
        return "any"
    return "numeric" if "numeric" in kinds else ", ".join(kinds)


def _described(controller_type: ControllerType) -> Component:
    return Component(controller_type.name, controller_type.build, (), controller_type.source)
