"""The success rule: the one-fifth rule, for any share of successes and in either direction."""

import math
from dataclasses import replace

from aosconf.control.declaration import (
    ControllerKernels,
    ControllerType,
    KnobSetup,
    KnobSpec,
    is_numeric,
)
from aosconf.control.generation import Generation
from aosconf.core.arrays import Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Parameter, Real
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    # Theory's best shares are 0.27 for a step on the sphere, and 1/e for a rate on LeadingOnes.
    Real(
        "success_rate",
        0.33,
        "The share of successes at which the value stays; 0.2 is the one-fifth rule.",
        valid=(0.001, 0.999),
        tune=(0.1, 0.6),
    ),
    Real(
        "factor",
        1.05,
        "F: by which a failure moves the value.",
        valid=(1, 100),
        tune=(1.01, 1.3),
        log=True,
    ),
    Choice("on_success", "increase", "What a success does.", choices=("increase", "decrease")),
    Choice(
        "ties",
        "success",
        "What an offspring is that costs the same as its parent.",
        choices=("success", "failure"),
    ),
)
_LEAST_SHARE = 1e-3  # of a range that reaches down to 0 or below, which no factor can


class Rule(Struct):
    size: float  # the value, less the origin from which it is scaled
    smallest: float
    largest: float
    after_success: float
    after_failure: float
    ties_succeed: bool


def success_rule(setup: KnobSetup) -> ControllerKernels:
    """Multiplies the value after a success and divides it after a failure, to hold their ratio."""
    config = setup.config
    low, high = config["low"], config["high"]
    origin = 0 if low > 0 else low - _LEAST_SHARE * (high - low)
    factor = config["factor"] if config["on_success"] == "increase" else 1 / config["factor"]
    rule = Rule(
        size=min(max(config["initial"], low), high) - origin,
        smallest=low - origin,
        largest=high - origin,
        after_success=math.log(factor) * (1 / config["success_rate"] - 1),
        after_failure=-math.log(factor),
        ties_succeed=config["ties"] == "success",
    )
    return ControllerKernels(propose=bind(_propose, rule), observe=bind(_observe, rule), exact=True)


@kernel
def _propose(rule: Rule, generation: Generation, draws: Floats) -> None:
    fill(draws, rule.size - rule.smallest)


@kernel
def _observe(rule: Rule, generation: Generation, draws: Floats) -> None:
    """A generation moves the value by the geometric mean of its offspring's factors."""
    successes = 0
    for i in range(generation.size):
        parent, cost = generation.parents[i], generation.offspring[i]
        successes += cost < parent or (rule.ties_succeed and cost == parent < math.inf)
    share = successes / generation.size
    change = share * rule.after_success + (1 - share) * rule.after_failure
    rule.size = min(max(rule.size * math.exp(min(change, 700.0)), rule.smallest), rule.largest)


def initial_value(spec: KnobSpec) -> list[Parameter]:
    """The value from which a numeric knob's controller sets out: by default, the static one."""
    if not isinstance(spec.static, Real):
        return []
    low, high = spec.bounds
    return [
        replace(
            spec.static,
            name="initial",
            default=min(max(spec.static.default, low), high),
            doc="The first value.",
            tune=spec.bounds,
            log=spec.static.log and low > 0,
            levels=(),
        )
    ]


SUCCESS_RULE = ControllerType(
    build=success_rule,
    source="Rechenberg 1973; Doerr, Doerr and Lengler 2019",
    fits=is_numeric,
    parameters=lambda spec: (*initial_value(spec), *_PARAMETERS),
    each_offspring=False,
    is_tuned=False,
)
