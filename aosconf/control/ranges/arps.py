"""Adaptive range parameter selection."""

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, is_numeric
from aosconf.control.generation import Generation
from aosconf.control.ranges import feedback
from aosconf.control.ranges.feedback import Feedback, new_feedback, rate
from aosconf.control.ranges.partition import Partition, cuts, draw, equal_parts, weigh
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    Integer("parts", 2, "How many intervals there are.", valid=(2, 32), tune=(2, 8)),
    Real("floor", 0.05, "The least weight of an interval.", valid=(0, 1), tune=(0, 0.3)),
    Real(
        "min_width",
        0.05,
        "The least width of an interval, as a share of the range.",
        valid=(1e-9, 0.5),
        tune=(0.005, 0.25),
        log=True,
    ),
)


class Arps(Struct):
    feedback: Feedback
    partition: Partition
    floor: float
    min_width: float
    # Room for one more interval, between the split and the merger.
    edges: Floats
    weights: Floats


def arps(setup: KnobSetup) -> ControllerKernels:
    """Halves the best interval each generation, and merges the worst into its worse neighbour."""
    parts = setup.config["parts"]
    state = Arps(
        feedback=new_feedback(setup),
        partition=equal_parts(parts),
        floor=setup.config["floor"],
        min_width=setup.config["min_width"],
        edges=np.zeros(parts + 2),
        weights=np.zeros(parts + 1),
    )
    return ControllerKernels(
        propose=bind(draw, state.partition),
        observe=bind(_observe, state),
        report=lambda: cuts(state.partition),
        chances=lambda progress: state.partition.weights,
    )


@kernel
def _observe(state: Arps, generation: Generation, draws: Floats) -> None:
    if not rate(state.feedback, generation):
        return
    edges, weights = state.partition.edges, state.partition.weights
    weigh(state.partition, draws, state.feedback.q)
    best = worst = 0
    for part in range(weights.size):
        weights[part] = max(weights[part], state.floor)
        best = part if weights[part] > weights[best] else best
        worst = part if weights[part] < weights[worst] else worst
    if best != worst and edges[best + 1] - edges[best] >= 2 * state.min_width:
        _split(state, best)
        _merge(state, worst + (worst > best))


@kernel
def _split(state: Arps, best: int) -> None:
    edges, weights = state.partition.edges, state.partition.weights
    for i in range(state.edges.size):
        state.edges[i] = edges[i - (i > best)]
    state.edges[best + 1] = (edges[best] + edges[best + 1]) / 2
    for i in range(state.weights.size):
        state.weights[i] = weights[i - (i > best)]


@kernel
def _merge(state: Arps, worst: int) -> None:
    weights = state.weights
    last = weights.size - 1
    leftwards = worst == last or (worst > 0 and weights[worst - 1] <= weights[worst + 1])
    gone = worst if leftwards else worst + 1
    for i in range(state.partition.edges.size):
        state.partition.edges[i] = state.edges[i + (i >= gone)]
    for i in range(last):
        state.partition.weights[i] = weights[i + (i >= worst)]


ARPS = ControllerType(
    build=arps,
    source="Aleti, Moser and Mostaghim 2012",
    fits=is_numeric,
    parameters=lambda spec: [*feedback.parameters(spec), *_PARAMETERS],
)
