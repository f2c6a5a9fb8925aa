"""The temperature at which a good plan begins to melt, estimated from the penalties that it pays.

With a typical penalty w, each of the n·C choices of a channel is taken by mistake with a weight of
about exp(−w / T). These mistakes cost as much as the plan does at T = w / ln(n·C·w / cost).
"""

import math

import numpy as np

from aosconf.core.arrays import Floats, Ints
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.fap.lists import listed
from aosconf.problems.fap.network import MOST_COST, Network, due

_BINS_PER_OCTAVE = 4
_OUTLIERS = 0.02  # the dearest penalties are left out: they may be hard constraints


class Scale(Struct):
    count: Floats  # a histogram of the penalties, by their logarithm
    mass: Floats
    hard: int  # penalties from this on are known to be hard constraints, and are left out
    cost: int = MOST_COST  # of the plan that was measured last
    temperature: float = 0.0


def new_scale(hard: int) -> Scale:
    bins = _BINS_PER_OCTAVE * MOST_COST.bit_length()
    return Scale(count=np.zeros(bins), mass=np.zeros(bins), hard=hard)


@kernel
def measure(scale: Scale, network: Network, plan: Ints) -> None:
    count, mass, related = scale.count, scale.mass, network.related
    for k in range(count.size):
        count[k] = mass[k] = 0
    scale.cost, paid = 0, 0
    for t, g in enumerate(network.group):
        for edge in range(related.start[g], related.start[g + 1]):
            for u in listed(network.members, related.items[edge]):
                penalty = due(network.penalty, edge, plan[t] - plan[u])
                scale.cost += penalty * (u < t)
                if u < t and 0 < penalty < scale.hard:
                    k = int(_BINS_PER_OCTAVE * math.log2(penalty))
                    count[k] += 1
                    mass[k] += penalty
                    paid += 1
    total, cheaper = 0.0, 0.0
    for k in range(count.size):
        if cheaper < (1 - _OUTLIERS) * paid:
            total += mass[k]
        cheaper += count[k]
    w, choices = _penalty_at(scale, total / 2), plan.size * network.channels
    scale.temperature = w / math.log(math.e + choices * w / max(total, 1))


@kernel
def _penalty_at(scale: Scale, cost: float) -> float:
    """The penalty at which the sum of all, from the cheapest up, passes `cost`."""
    for k in range(scale.mass.size):
        cost -= scale.mass[k]
        if cost < 0:
            return scale.mass[k] / scale.count[k]
    return 0.0
