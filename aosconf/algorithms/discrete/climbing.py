"""Hill climbing by first improvement, for all the candidates of a generation side by side.

A climber goes round its neighbourhood in strides of a random length that reaches every move. So
it needs no list of moves, and a whole round without an improvement proves a local optimum.
"""

import math

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, uniform
from aosconf.core.struct import Struct
from aosconf.problems.black_box import Neighbourhood


class Climbers(Struct):
    neighbourhood: Neighbourhood
    rng: Rng
    # For each climber:
    move: Ints  # the number of its last move
    stride: Ints
    untried: Ints  # moves, from where it stands
    allowance: Ints  # of moves


def new_climbers(neighbourhood: Neighbourhood, count: int, rng: Rng) -> Climbers:
    move, stride, untried, allowance = np.zeros((4, count), np.int64)
    return Climbers(
        neighbourhood=neighbourhood,
        rng=rng,
        move=move,
        stride=stride,
        untried=untried,
        allowance=allowance,
    )


@kernel
def set_out(climbers: Climbers, i: int) -> None:
    size = climbers.neighbourhood.size
    climbers.allowance[i] = climbers.neighbourhood.allowance
    if climbers.allowance[i]:
        climbers.move[i], stride = int(uniform(climbers.rng) * size), 0
        while math.gcd(stride, size) != 1:
            stride = int(uniform(climbers.rng) * size)
        climbers.stride[i] = stride


@kernel
def arrive(climbers: Climbers, i: int) -> None:
    """The climber stands on a new solution."""
    climbers.untried[i] = climbers.neighbourhood.size


@kernel
def next_neighbour(climbers: Climbers, i: int, genes: Ints, neighbour: Ints) -> bool:
    """Fill in the next neighbour of `genes` to try, or return False if the climb is over."""
    if not climbers.allowance[i]:
        return False
    copy_row(genes, neighbour)
    while climbers.untried[i] and climbers.allowance[i]:
        climbers.untried[i] -= 1
        climbers.allowance[i] -= 1
        move = (climbers.move[i] + climbers.stride[i]) % climbers.neighbourhood.size
        climbers.move[i] = move
        if climbers.neighbourhood.apply(neighbour, move % genes.size, 1 + move // genes.size):
            return True
    return False
