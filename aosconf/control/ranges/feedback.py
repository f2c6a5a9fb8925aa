"""The quality q in [0, 1] of each offspring, from which the range controllers learn."""

import math
from collections.abc import Callable

import numpy as np

from aosconf.control.declaration import KnobSetup, KnobSpec
from aosconf.control.generation import Generation, gain, per_effort
from aosconf.control.pooling import batch_parameter
from aosconf.core.arrays import Floats
from aosconf.core.components import Family, Settings
from aosconf.core.floats import divide, least, most
from aosconf.core.jit import kernel
from aosconf.core.parameters import Parameter
from aosconf.core.struct import Struct

FEEDBACKS = Family("feedback", "The quality of an offspring.")


@FEEDBACKS.add(source="Aleti and Moser 2013")
@kernel
def cost(p: Settings, generation: Generation, q: Floats) -> None:
    """(worst − cost) / (worst − best), within the generation."""
    costs = generation.offspring[: q.size]
    best, worst = least(costs), -math.inf
    for value in costs:
        if value < math.inf:
            worst = max(worst, value)
    for i in range(q.size):
        # Halves cannot overflow. With one finite cost, or a best of -inf, only the best scores.
        width = worst / 2 - best / 2
        if 0 < width < math.inf:
            q[i] = max(0.0, (worst / 2 - costs[i] / 2) / width)
        else:
            q[i] = costs[i] == best


@FEEDBACKS.add(source="")
@kernel
def improvement(p: Settings, generation: Generation, q: Floats) -> None:
    """The improvement over the parent, over the generation's largest."""
    for i in range(q.size):
        q[i] = gain(generation.parents[i], generation.offspring[i])
    divide(q, most(q))


def parameters(spec: KnobSpec) -> list[Parameter]:
    return [*FEEDBACKS.parameters("cost"), *batch_parameter(spec)]


class Feedback(Struct):
    rule: Callable[[Generation, Floats], None]
    q: Floats


def new_feedback(setup: KnobSetup) -> Feedback:
    return Feedback(
        rule=FEEDBACKS.chosen(setup.config).bind(setup.config), q=np.zeros(setup.capacity)
    )


@kernel
def rate(feedback: Feedback, generation: Generation) -> bool:
    """Fill `feedback.q`, and say whether the qualities differ, so that there is a lesson."""
    q = feedback.q[: generation.size]
    feedback.rule(generation, q)
    if generation.has_effort:
        for i in range(q.size):
            q[i] = per_effort(generation, i, q[i])
        divide(q, most(q))
    return least(q) < most(q)
