"""The cost of each channel for each transceiver, kept up to date move by move.

Twins share a row, which counts the interference from all transceivers, their own included;
`cost_at` takes the latter out. Rows lie end to end with gaps between them, so that a move is one
flat loop with no test for the ends of the spectrum. Gaps and forbidden channels cost `FORBIDDEN`.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import Ints
from aosconf.core.bitsets import SPAN
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.fap.lists import listed, owners_of
from aosconf.problems.fap.network import MOST_COST, Network

FORBIDDEN = 4 * MOST_COST


class Table(Struct):
    network: Network
    plan: Ints
    total: int  # the cost of `plan`
    cost: Ints
    row: Ints  # for each transceiver, where channel 0 is in `cost`
    own: Ints  # the penalties between twins, by the signed difference of their channels
    centre: Ints  # for each transceiver, where the difference 0 is in `own`
    # The footprint of group g: a member on channel c adds weight[k] to cost[cell[k] + c], for each
    # k from start[g] to start[g + 1]. Unsigned indices spare numba a test for negative ones.
    start: Ints
    cell: Annotated[NDArray[np.uint32], 1]
    weight: Ints


def new_table(network: Network, is_reweighted: bool = False) -> Table:
    """Groups with equal penalties between twins share them, unless weights are to change."""
    related, groups = network.related, network.members.start.size - 1
    reach = network.penalty.shape[1] - 1
    width = -(-(network.channels + reach) // SPAN) * SPAN
    row = reach + width * np.arange(groups)
    cost = np.full(reach + width * groups, FORBIDDEN)
    cost[row[owners_of(network.allowed)] + network.allowed.items] = 0

    owner = owners_of(related)
    loops = np.flatnonzero(owner == related.items)
    loop = np.full(groups, -1)
    loop[owner[loops]] = loops
    shapes, shape = np.unique(network.penalty[loop], axis=0, return_inverse=True)
    if is_reweighted:
        shapes, shape = shapes[shape], np.arange(groups)
    own = shapes[:, np.minimum(abs(np.arange(-width, width)), reach)].ravel()

    start = footprint_starts(network)[related.start]
    table = Table(
        network=network,
        plan=network.allowed.items[network.allowed.start[network.group]],
        total=0,
        cost=cost,
        row=row[network.group],
        own=own,
        centre=(2 * shape[network.group] + 1) * width,
        start=start,
        cell=np.empty(start[-1], np.uint32),
        weight=np.empty(start[-1], np.int64),
    )
    _fill(table, row)
    return table


def footprint_starts(network: Network) -> Ints:
    """Where each edge's part of the footprints begins. Its cells follow in rising order."""
    spread = np.count_nonzero(network.penalty, axis=1) * 2 - (network.penalty[:, 0] > 0)
    return np.append(0, np.cumsum(spread))


@kernel
def _fill(table: Table, row: Ints) -> None:
    """Work out the footprints, and add those of the first plan."""
    network = table.network
    reach, k = network.penalty.shape[1] - 1, 0
    for edge, h in enumerate(network.related.items):
        for offset in range(1 - reach, reach):
            if network.penalty[edge, abs(offset)]:
                table.cell[k] = row[h] + offset
                table.weight[k] = network.penalty[edge, abs(offset)]
                k += 1
    for g in range(row.size):
        for t in listed(network.members, g):
            table.total += table.cost[row[g] + table.plan[t]]
            for k in range(table.start[g], table.start[g + 1]):
                table.cost[table.cell[k] + table.plan[t]] += table.weight[k]


@kernel
def cost_at(table: Table, t: int, channel: int) -> int:
    """What transceiver t would pay on a channel, with all others where they are."""
    own = table.own[np.uint64(table.centre[t] + channel - table.plan[t])]
    return table.cost[np.uint64(table.row[t] + channel)] - own


@kernel
def move(table: Table, t: int, channel: int) -> None:
    g, cost, cell, weight = table.network.group[t], table.cost, table.cell, table.weight
    old, new = np.uint64(table.plan[t]), np.uint64(channel)
    table.total += cost_at(table, t, channel) - cost_at(table, t, table.plan[t])
    table.plan[t] = channel
    for k in range(np.uint64(table.start[g]), np.uint64(table.start[g + 1])):
        at, amount = cell[k], weight[k]
        cost[at + old] -= amount
        cost[at + new] += amount


@kernel
def follow(table: Table, plan: Ints) -> None:
    """Bring the table to another plan, by moving only the transceivers that differ."""
    for t in range(plan.size):
        if table.plan[t] != plan[t]:
            move(table, t, plan[t])


@kernel
def save(table: Table, plan: Ints) -> None:
    for t, channel in enumerate(table.plan):
        plan[t] = channel
