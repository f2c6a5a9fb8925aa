"""The constraints that a plan breaks, kept up to date move by move, and which is most urgent."""

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct

_LOW_BITS = 32


class Breaches(Struct):
    # For each constraint.
    penalty: Ints
    pairs: Ints  # of transceivers, that break it
    raises: Ints  # of its weight, that are in force
    place: Ints  # in `keys`
    # The first `size` stand for the broken constraints. Each has the urgency in its high bits and
    # the constraint in its low ones, so that finding the most urgent takes vector instructions.
    keys: Ints
    size: int = 0
    cost: int = 0  # of the plan


def no_breaches(penalty: Ints) -> Breaches:
    pairs, raises, place, keys = (np.zeros_like(penalty) for _ in range(4))
    return Breaches(penalty=penalty, pairs=pairs, raises=raises, place=place, keys=keys)


@kernel
def count_pairs(s: Breaches, constraint: int, more: int) -> None:
    """Note that `more` pairs break a constraint, or fewer if it is negative. It is not 0."""
    s.cost += more * s.penalty[constraint]
    if s.pairs[constraint] == 0:
        s.place[constraint], s.keys[s.size] = s.size, _key(s, constraint)
        s.size += 1
    s.pairs[constraint] += more
    if s.pairs[constraint] == 0:
        s.size -= 1
        last = s.keys[s.size]
        s.keys[s.place[constraint]] = last
        s.place[_constraint_in(last)] = s.place[constraint]


@kernel
def count_raises(s: Breaches, constraint: int, more: int) -> None:
    s.raises[constraint] += more
    if s.pairs[constraint]:
        s.keys[s.place[constraint]] = _key(s, constraint)


@kernel
def most_urgent(s: Breaches, rng: Rng, sample: int) -> int:
    """Of `sample` broken constraints from a random place in the list on. There must be one."""
    begin = below(rng, s.size)
    end, top = begin + min(sample, s.size), 0
    for k in range(np.uint64(begin), np.uint64(min(end, s.size))):
        top = max(top, s.keys[k])
    for k in range(np.uint64(max(end - s.size, 0))):
        top = max(top, s.keys[k])
    return _constraint_in(top)


@kernel
def _key(s: Breaches, constraint: int) -> int:
    """The urgency is penalty / (½ + raises). The bits of positive floats sort as they do."""
    urgency = np.float32(s.penalty[constraint] / (0.5 + s.raises[constraint]))
    return (int(np.float32(urgency).view(np.int32)) << _LOW_BITS) | constraint


@kernel
def _constraint_in(key: int) -> int:
    return key & ((1 << _LOW_BITS) - 1)
