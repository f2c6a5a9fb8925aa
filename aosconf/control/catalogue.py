"""Every controller, and the parameters that they give a knob."""

from dataclasses import replace

from aosconf.control import (
    hyper_heuristic,
    mixture,
    non_adaptive,
    policy,
    self_adaptation,
    success_history,
    success_rule,
)
from aosconf.control.aos import controller as aos
from aosconf.control.checks import check_knob
from aosconf.control.declaration import ControllerType, KnobSpec, Level
from aosconf.control.fuzzy import controller as fuzzy
from aosconf.control.options import option_parameters
from aosconf.control.ranges import arps, dmab, earpc, intervals
from aosconf.core.parameters import Choice, Config, Parameter, Real, branch, section
from aosconf.core.schema import Check

STATIC = "static"
CONTROLLERS = (
    non_adaptive.RANDOM,
    non_adaptive.SCHEDULE,
    non_adaptive.REDUCTION,
    aos.AOS,
    intervals.PM,
    intervals.AP,
    dmab.DMAB,
    arps.ARPS,
    earpc.EARPC,
    success_history.JADE,
    success_history.SHADE,
    fuzzy.FUZZY,
    hyper_heuristic.HYPER_HEURISTIC,
    success_rule.SUCCESS_RULE,
    self_adaptation.SELF_ADAPTIVE,
    mixture.MIXTURE,
    policy.POLICY,
)
_SPACING = Choice(
    "spacing",
    None,
    "Whether the controller works on the value or on its logarithm.",
    choices=("linear", "log"),
)


def controllers_for(spec: KnobSpec) -> dict[str, ControllerType]:
    """The controllers that can drive a knob, by name."""
    known = (*CONTROLLERS, *spec.own_controllers, *spec.plugins)
    return {d.name: d for d in known if d.fits(spec)}


def level_of(spec: KnobSpec, control: str) -> Level:
    """The level of `static`, or of one of the knob's controllers."""
    return "fixed" if control == STATIC else controllers_for(spec)[control].level


def knob_parameters(spec: KnobSpec) -> list[Parameter]:
    """The knob's static value, the choice of its controller, and each controller's parameters."""
    controller_types = controllers_for(spec)
    control = Choice(
        "control",
        spec.control,
        f"What sets {spec.name} during a run.",
        choices=(STATIC, *controller_types),
        tune=tuned_controls(spec),
    )
    below = {
        name: [
            *(_range(spec) if controller_type.uses_range else ()),
            *controller_type.parameters(spec),
            *(() if controller_type in spec.own_controllers else _domain(spec)),
        ]
        for name, controller_type in controller_types.items()
    }
    choice, *others = (_fitted(p, spec).under(spec.name) for p in branch(control, below))
    return [choice, spec.static.only_if(choice.name, STATIC), *others]


def knob_check(spec: KnobSpec) -> Check:
    def check(config: Config) -> None:
        if f"{spec.name}.control" in config:  # a knob may be inactive
            check_knob(spec, section(config, spec.name))

    return check


def tuned_controls(spec: KnobSpec) -> tuple[str, ...]:
    """What the tuner tries on a knob: its usual controllers, and every plugin that fits."""
    known = controllers_for(spec)
    ours = spec.tuned_controls or (STATIC, *(name for name in known if known[name].is_tuned))
    return tuple(dict.fromkeys([*ours, *(p.name for p in spec.plugins if p.name in known)]))


def _fitted(parameter: Parameter, spec: KnobSpec) -> Parameter:
    if isinstance(parameter, Real):
        parameter = replace(parameter, tune=spec.tuning.get(parameter.name, parameter.tune))
    return replace(parameter, default=spec.defaults.get(parameter.name, parameter.default))


def _domain(spec: KnobSpec) -> list[Parameter]:
    """Optional parameters, which say over what a controller ranges."""
    return option_parameters(spec) if spec.choices else [_SPACING]


def _range(spec: KnobSpec) -> list[Parameter]:
    if not isinstance(spec.static, Real):
        return []
    low, high = spec.bounds
    fixed = replace(spec.static, tune=None, levels=())
    return [
        replace(fixed, name="low", default=low, doc="The least value that a controller sets."),
        replace(fixed, name="high", default=high, doc="The largest value that a controller sets."),
    ]
