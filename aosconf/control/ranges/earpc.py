"""Entropy-based adaptive range parameter control."""

import math

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, is_numeric
from aosconf.control.generation import Generation
from aosconf.control.ranges import feedback
from aosconf.control.ranges.feedback import Feedback, new_feedback, rate
from aosconf.control.ranges.partition import Partition, cuts, draw, equal_parts, weigh
from aosconf.core.arrays import Floats, Ints
from aosconf.core.floats import least, most
from aosconf.core.jit import kernel
from aosconf.core.parameters import Real
from aosconf.core.sorting import argsort
from aosconf.core.struct import Struct, bind

_MOST_ROUNDS = 100  # of k-means, which settles in a few
_SIDE_FLOOR = Real(
    "side_floor",
    0.0,
    "A side's least weight over the other's, after offspring that all have one quality.",
    valid=(0, 1),
)


class Earpc(Struct):
    feedback: Feedback
    partition: Partition
    floor: float
    order: Ints
    n_log_n: Floats
    tabulated: int = 1  # the largest n so far


def earpc(setup: KnobSetup) -> ControllerKernels:
    """Cuts the range where it best parts good offspring from bad, and favours the better side."""
    state = Earpc(
        feedback=new_feedback(setup),
        partition=equal_parts(2),
        floor=setup.config["side_floor"],
        order=np.zeros(setup.capacity, np.int64),
        n_log_n=np.zeros(setup.capacity + 1),
    )
    return ControllerKernels(
        propose=bind(draw, state.partition),
        observe=bind(_observe, state),
        report=lambda: cuts(state.partition),
        chances=lambda progress: state.partition.weights,
    )


@kernel
def _observe(state: Earpc, generation: Generation, draws: Floats) -> None:
    if rate(state.feedback, generation):
        q = state.feedback.q[: draws.size]
        cut = _least_entropy_cut(state, draws, q, _two_means_boundary(q))
        if not math.isnan(cut):
            state.partition.edges[1] = cut
            weigh(state.partition, draws, q)  # equation 3
    else:  # a side of weight 0 would never be tried again, however badly the other did
        weights = state.partition.weights
        for side in range(2):
            weights[side] = max(weights[side], state.floor * weights[1 - side])


@kernel
def _two_means_boundary(q: Floats) -> float:
    """The q above which k-means, started from the extremes, puts an offspring in the good class."""
    boundary = (least(q) + most(q)) / 2
    for _ in range(_MOST_ROUNDS):
        good = good_sum = bad_sum = 0.0
        for value in q:
            is_good = 1.0 if value > boundary else 0.0
            good += is_good
            good_sum += is_good * value
            bad_sum += (1 - is_good) * value
        if not 0 < good < q.size:
            break
        moved = (good_sum / good + bad_sum / (q.size - good)) / 2
        if moved == boundary:
            break
        boundary = moved
    return boundary


@kernel
def _least_entropy_cut(state: Earpc, draws: Floats, q: Floats, boundary: float) -> float:
    """Equation 2, over the midpoints of adjacent draws. NaN if all draws are equal."""
    size, f = draws.size, state.n_log_n
    while state.tabulated < size:
        n = state.tabulated = state.tabulated + 1
        f[n] = n * math.log2(n)
    order = state.order[:size]
    argsort(draws, order)
    good = 0
    for value in q:
        good += value > boundary
    cut, lowest, good_left = math.nan, math.inf, 0
    for left in range(1, size):
        good_left += q[order[left - 1]] > boundary
        right, good_right = size - left, good - good_left
        # A side of n offspring, g of them good, has n times its entropy in f(n) − f(g) − f(n − g).
        entropy = f[left] - f[good_left] - f[left - good_left]
        entropy += f[right] - f[good_right] - f[right - good_right]
        below, above = draws[order[left - 1]], draws[order[left]]
        if entropy < lowest and below < above:
            cut, lowest = (below + above) / 2, entropy
    return cut


EARPC = ControllerType(
    build=earpc,
    source="Aleti and Moser 2013, Algorithm 1",
    fits=is_numeric,
    parameters=lambda spec: [*feedback.parameters(spec), _SIDE_FLOOR],
)
