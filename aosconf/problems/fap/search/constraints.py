"""The constraints of a network, numbered so that each can have a weight of its own.

A *constraint* is one penalty between two groups, at all the channel distances where it is due. An
edge that rates equal channels at 5 and adjacent ones at 1 has two; one that rates both at 5, one.
"""

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.fap.lists import Lists, lists, owners_of
from aosconf.problems.fap.network import Network
from aosconf.problems.fap.table import footprint_starts


class Constraints(Struct):
    penalty: Ints
    entries: Lists  # of each, in the footprints of a table: those of one direction, then the other
    # For each entry.
    constraint: Ints
    edge: Ints
    offset: Ints  # from the channel of the edge's first group to that of its second
    # For each edge.
    first: Ints


def constraints_of(network: Network) -> Constraints:
    related, starts = network.related, footprint_starts(network)
    first = owners_of(related)
    edge = np.repeat(np.arange(starts.size - 1), np.diff(starts))
    mirror = np.lexsort((first, related.items))
    constraint, offset, penalty = (np.empty_like(edge) for _ in range(3))
    count = _number(network, starts, mirror, constraint, offset, penalty)
    return Constraints(
        penalty=penalty[:count].copy(),
        entries=lists(constraint, np.arange(edge.size), count),
        constraint=constraint,
        edge=edge,
        offset=offset,
        first=first,
    )


@kernel
def _number(
    network: Network, starts: Ints, mirror: Ints, constraint: Ints, offset: Ints, penalty: Ints
) -> int:
    """Fill the last three, and return how many constraints there are."""
    reach, count = network.penalty.shape[1] - 1, 0
    for edge in range(mirror.size):
        k, earliest = starts[edge], count
        for difference in range(1 - reach, reach):
            amount = network.penalty[edge, abs(difference)]
            if amount == 0:
                continue
            if mirror[edge] < edge:
                number = constraint[starts[mirror[edge]] + k - starts[edge]]
            else:
                number = earliest
                while number < count and penalty[number] != amount:
                    number += 1
                penalty[number], count = amount, max(count, number + 1)
            constraint[k], offset[k] = number, difference
            k += 1
    return count
