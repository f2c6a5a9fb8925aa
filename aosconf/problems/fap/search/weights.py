"""A table of changeable weights in place of penalties, which also knows its plan's true cost.

A constraint weighs its base, plus 1 for each raise. The bases follow the penalties only up to a
typical one, so that a huge penalty is no wall.
"""

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct
from aosconf.problems.fap.lists import listed
from aosconf.problems.fap.network import Network
from aosconf.problems.fap.search.agenda import Agenda, add, new_agenda
from aosconf.problems.fap.search.breaches import Breaches, count_pairs, count_raises, no_breaches
from aosconf.problems.fap.search.constraints import Constraints, constraints_of
from aosconf.problems.fap.search.moves import Moves, new_moves, strongest_edges
from aosconf.problems.fap.table import new_table

_TYPICAL = 0.75  # the quantile of the penalties that gets the whole base
_FORGOTTEN = 4  # one raise in so many is taken back at a time
_NO_TIE = -1


class Weights(Struct):
    moves: Moves  # with the table, whose `total` is not kept
    constraints: Constraints
    breaches: Breaches
    agenda: Agenda  # those that a move or a raise has disturbed
    users: Ints  # for each cell of the table, the members of its group that are on its channel
    tie: Ints  # of each edge
    changed: Ints  # scratch, for the entries of one footprint
    raises: int = 0  # in force


def new_weights(network: Network, rng: Rng, base: int) -> Weights:
    constraints, edges = constraints_of(network), strongest_edges(network)
    table = new_table(_with_bases(network, constraints.penalty, base), is_reweighted=True)
    tie = np.full(network.related.items.size, _NO_TIE)
    tie[edges.items] = np.arange(edges.items.size)
    weights = Weights(
        moves=new_moves(table, rng, edges),
        constraints=constraints,
        breaches=no_breaches(constraints.penalty),
        agenda=new_agenda(network.group.size),
        users=np.zeros_like(table.cost),
        tie=tie,
        changed=np.zeros(np.diff(table.start).max(), np.int64),
    )
    _fill(weights)
    return weights


def _with_bases(network: Network, penalties: Ints, base: int) -> Network:
    typical = np.quantile(penalties, _TYPICAL, method="lower") if penalties.size else 1
    return Network(
        channels=network.channels,
        group=network.group,
        members=network.members,
        allowed=network.allowed,
        related=network.related,
        penalty=np.ceil(base * np.minimum(network.penalty / typical, 1)).astype(np.int64),
    )


@kernel
def _fill(s: Weights) -> None:
    table = s.moves.table
    for t, g in enumerate(table.network.group):
        for k in range(table.start[g], table.start[g + 1]):
            pairs = s.users[table.cell[k] + table.plan[t]]
            if pairs:
                count_pairs(s.breaches, s.constraints.constraint[k], pairs)
        s.users[table.row[t] + table.plan[t]] += 1


@kernel
def relocate(s: Weights, t: int, channel: int) -> None:
    """Move t. The walk over its footprint that updates the table also finds what it breaks."""
    table, users, changed = s.moves.table, s.users, s.changed
    g, cost, cell, weight = table.network.group[t], table.cost, table.cell, table.weight
    old, new = np.uint64(table.plan[t]), np.uint64(channel)
    users[table.row[t] + table.plan[t]] -= 1
    table.plan[t], count = channel, 0
    for k in range(np.uint64(table.start[g]), np.uint64(table.start[g + 1])):
        at, amount = cell[k], weight[k]
        cost[at + old] -= amount
        cost[at + new] += amount
        changed[np.uint64(count)] = k
        count += users[at + old] != users[at + new]
    for k in changed[:count]:
        more = users[cell[k] + new] - users[cell[k] + old]
        count_pairs(s.breaches, s.constraints.constraint[k], more)
        if more > 0:
            _note_disturbed(s, t, k)
    users[table.row[t] + channel] += 1


@kernel
def _note_disturbed(s: Weights, t: int, k: int) -> None:
    """Those that lie under entry k of the footprint of t."""
    network, plan = s.moves.table.network, s.moves.table.plan
    for u in listed(network.members, network.related.items[s.constraints.edge[k]]):
        if plan[u] == plan[t] + s.constraints.offset[k] and u != t:
            add(s.agenda, u)


@kernel
def raise_weight(s: Weights, constraint: int) -> None:
    """Those that break the constraint become due for a visit, either side first."""
    table, constraints = s.moves.table, s.constraints
    _reweigh(s, constraint, 1)
    entries, is_reversed = listed(constraints.entries, constraint), below(s.moves.rng, 2)
    for i in range(entries.size):
        k = entries[entries.size - 1 - i if is_reversed else i]
        for t in listed(table.network.members, constraints.first[constraints.edge[k]]):
            if s.users[table.cell[k] + table.plan[t]]:
                add(s.agenda, t)


@kernel
def forget(s: Weights) -> None:
    """Take back a share of each constraint's raises, rounded up."""
    for constraint, raises in enumerate(s.breaches.raises):
        if raises:
            _reweigh(s, constraint, -raises // _FORGOTTEN)


@kernel
def _reweigh(s: Weights, constraint: int, more: int) -> None:
    table, constraints = s.moves.table, s.constraints
    s.raises += more
    count_raises(s.breaches, constraint, more)
    for k in listed(constraints.entries, constraint):
        edge, offset = constraints.edge[k], constraints.offset[k]
        g = constraints.first[edge]
        members = listed(table.network.members, g)
        table.weight[k] += more
        for t in members:
            table.cost[table.cell[k] + table.plan[t]] += more
        if s.tie[edge] != _NO_TIE:
            s.moves.penalty[s.tie[edge], abs(offset)] = table.weight[k]
        elif table.network.related.items[edge] == g:
            table.own[table.centre[members[0]] + offset] = table.weight[k]
