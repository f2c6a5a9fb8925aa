"""Probability matching and adaptive pursuit, made of the AOS framework's own rules."""

import numpy as np

from aosconf.control.aos.policy import Policy, learn, new_policy
from aosconf.control.aos.probability import PROBABILITIES
from aosconf.control.aos.quality import QUALITIES
from aosconf.control.declaration import (
    ControllerKernels,
    ControllerType,
    KnobSetup,
    KnobSpec,
    over_options,
)
from aosconf.control.generation import Generation
from aosconf.control.ranges import feedback
from aosconf.control.ranges.feedback import Feedback, new_feedback, rate
from aosconf.control.weights import draw_options
from aosconf.core.arrays import Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Parameter
from aosconf.core.struct import Struct, bind

_QUALITY = "weighted_sum"


class Intervals(Struct):
    feedback: Feedback
    policy: Policy
    uses: Floats


def pm(setup: KnobSetup) -> ControllerKernels:
    """Probability matching: an option is drawn in proportion to its offspring's recent quality."""
    return _controller(setup, "matching")


def ap(setup: KnobSetup) -> ControllerKernels:
    """Adaptive pursuit: the option of the best recent quality gains on all the others."""
    return _controller(setup, "pursuit")


def _controller(setup: KnobSetup, probability: str) -> ControllerKernels:
    config = setup.config | {"quality": _QUALITY, "probability": probability}
    state = Intervals(
        feedback=new_feedback(setup),
        policy=new_policy(config, setup.options),
        uses=np.zeros(setup.options),
    )
    return ControllerKernels(
        propose=bind(_propose, state),
        observe=bind(_observe, state),
        options=setup.options,
        chances=lambda progress: state.policy.estimates.probability,
    )


@kernel
def _propose(state: Intervals, generation: Generation, draws: Floats) -> None:
    draw_options(generation.rng, state.policy.estimates.probability, draws)


@kernel
def _observe(state: Intervals, generation: Generation, draws: Floats) -> None:
    """An option's reward is its mean q. One that was not drawn keeps its last reward."""
    if rate(state.feedback, generation):
        reward, uses = state.policy.estimates.reward, state.uses
        fill(uses, 0.0)
        for i in range(draws.size):
            option = int(draws[i])
            uses[option] += 1
            reward[option] += (state.feedback.q[i] - reward[option]) / uses[option]
        learn(state.policy, generation.rng)


def _parameters(spec: KnobSpec, probability: str) -> list[Parameter]:
    rules = QUALITIES[_QUALITY].parameters + PROBABILITIES[probability].parameters
    return over_options(spec, [*feedback.parameters(spec), *rules])


PM = ControllerType(
    build=pm, source="Igel and Kreutz 2003", parameters=lambda spec: _parameters(spec, "matching")
)
AP = ControllerType(
    build=ap, source="Thierens 2005", parameters=lambda spec: _parameters(spec, "pursuit")
)
