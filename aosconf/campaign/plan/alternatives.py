"""The ways of setting one knob, while all else stays as in a given configuration, its context."""

import numpy as np

from aosconf.algorithms.target import Target
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.control.catalogue import STATIC
from aosconf.core.parameters import Choice, Config, Integer, Real
from aosconf.space.configspace import nearest_configuration, space_of, values_of
from aosconf.space.narrowing import narrow, reachable
from aosconf.space.presets import adaptive_controls

RANDOM, WORST = "random", "worst"
_PROBES = 5  # of a numeric knob, evenly spaced from end to end


def controls_of(target: Target, knob: str) -> tuple[str, ...]:
    """`static`, the controllers that the tuner may try, and random choice if there are any."""
    control = target.schema.parameters.get(f"{knob}.control")
    tuned = (control.tune or control.choices) if isinstance(control, Choice) else ()
    controllers = [name for name in tuned if name != STATIC]
    return tuple(dict.fromkeys([STATIC, *controllers, *[RANDOM] * bool(controllers)]))


def adaptive_alternatives(target: Target, knob: str) -> list[str]:
    """Those of its controllers that learn from the costs."""
    controls = controls_of(target, knob)
    return [name for name in controls if adaptive_controls(target, _control(target, knob, name))]


def is_active(knob: str, context: Config) -> bool:
    return knob in context or f"{knob}.control" in context


def alternative_space(
    target: Target, knob: str, control: str, context: Config, winners: list[Config]
) -> ArmSpace:
    """What may be tuned with this control: the knob's own parameters, and any that it wakes.

    It starts from its defaults, and from each of the `winners` that sets the knob in this way.
    If the context does, that is the only start: a short tuning could mistake another for better.
    """
    fix = _control(target, knob, control)
    fix |= {n: v for n, v in context.items() if not (_is_of(knob, n) or _stays(target, n, v))}
    kept = reachable(target, fix)
    dimensions, _ = narrow(target, "full", {n: v for n, v in fix.items() if n in kept})
    held = {
        n: d.values[0] for n, d in dimensions.items() if len(d.values) == 1 and () in d.condition
    }
    free = {name: dimension for name, dimension in dimensions.items() if name not in held}
    space = space_of(f"{knob}-{control}", free)
    if not free:
        return ArmSpace(space, [], _with_untuned(target, context, held))
    alike = [w for w in winners if w.get(f"{knob}.control", STATIC) == control]
    origins = [context] if context in alike else [*alike, {}]
    starts = [nearest_configuration(space, config) for config in origins]
    distinct = {repr(values_of(start)): start for start in starts}
    return ArmSpace(space, list(distinct.values()), _with_untuned(target, context, held))


def probes(target: Target, knob: str, context: Config) -> list[Config]:
    """The context with the knob fixed at each of its choices, or at values all over its range."""
    fixed = _control(target, knob, STATIC)
    return [target.schema.resolve(context, fixed | {knob: v}) for v in probe_values(target, knob)]


def probe_values(target: Target, knob: str) -> list[object]:
    parameter = target.schema[knob]
    if isinstance(parameter, Choice):
        return list(parameter.tune or parameter.choices)
    assert isinstance(parameter, Real)
    spaced = np.geomspace if parameter.log else np.linspace
    values = parameter.levels or spaced(*(parameter.tune or parameter.valid), _PROBES).tolist()
    return list(dict.fromkeys(map(round, values) if isinstance(parameter, Integer) else values))


def _control(target: Target, knob: str, control: str) -> Config:
    return {name: control for name in [f"{knob}.control"] if name in target.schema.parameters}


def _is_of(knob: str, name: str) -> bool:
    return name == knob or name.startswith(f"{knob}.")


def _stays(target: Target, name: str, value: object) -> bool:
    """Whether a parameter has this value without being held: no tuner moves it from its default."""
    parameter = target.schema[name]
    return isinstance(parameter, Real) and not parameter.tune and value == parameter.default


def _with_untuned(target: Target, context: Config, held: Config) -> Config:
    """Values that no space holds, such as a controller's range, carry over from the context."""
    untuned = {
        name: value
        for name, value in context.items()
        if isinstance(p := target.schema[name], Real) and not p.tune and p.is_active(held)
    }
    return untuned | held
