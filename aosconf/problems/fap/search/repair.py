"""Mends a plan's broken separations before a local search improves it.

A transceiver in conflict goes to the channel where its conflicts weigh least. If none is better
than its own, its present conflicts grow heavier, so that it or a neighbour gives way in the end.
This is the breakout method of Morris (1993). Transceivers without a conflict never move.
"""

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn, leave_alone
from aosconf.problems.fap.lists import Lists, listed, lists, owners_of
from aosconf.problems.fap.problem import NOTHING_HARD, Fap
from aosconf.problems.fap.table import Table, cost_at, follow, move, new_table, save

# Work is counted in looks at a transceiver.
_STEP = 50  # to weigh its channels and move it
_ALLOWANCE = 5000  # of one repair, for each transceiver
_WORK_PER_CALL = 2_000_000


class _Repair(Struct):
    table: Table
    rng: Rng
    hard: int
    rivals: Lists  # for each group, those from which it must keep apart
    # Beside `rivals.items`:
    separation: Ints
    mirror: Ints  # where the same two groups stand the other way round
    weight: Ints
    load: Ints  # by channel, the weight of one transceiver's conflicts
    # The repair in progress.
    left: int = 0
    best: int = 0


def breakout(problem: Fap, rng: Rng) -> LocalSearch:
    """A transceiver in conflict moves to where its conflicts weigh least, and those that last
    grow heavier."""
    if problem.hard == NOTHING_HARD:
        return leave_alone(problem, rng)
    table, hard = new_table(problem.network), problem.hard
    related = table.network.related
    separation = (table.network.penalty[:-1] >= hard).sum(axis=1)
    edges = np.flatnonzero(separation)
    owner, rival = owners_of(related)[edges], related.items[edges]
    state = _Repair(
        table=table,
        rng=rng,
        hard=hard,
        rivals=lists(owner, rival, related.start.size - 1),
        separation=separation[edges],
        mirror=np.lexsort((owner, rival)),
        weight=np.ones_like(edges),
        load=np.zeros(table.network.channels, np.int64),
    )
    return bind(_search, state)


@kernel
def _search(s: _Repair, plan: Ints, turn: Turn) -> bool:
    table = s.table
    if turn.is_new:
        follow(table, plan)
        for k in range(s.weight.size):
            s.weight[k] = 1
        s.left, s.best = _ALLOWANCE * plan.size, table.total
    pause = s.left - _WORK_PER_CALL
    while s.left > 0 and table.total >= s.hard:
        if s.left <= pause:
            return False
        s.left -= plan.size
        for t in range(plan.size):
            if cost_at(table, t, table.plan[t]) >= s.hard:
                _give_way(s, t)
                s.left -= _STEP
        if table.total < s.best:
            s.best = table.total
            save(table, plan)
    return True


@kernel
def _give_way(s: _Repair, t: int) -> None:
    """Among channels of equal load, t takes the one with the least interference."""
    table, load = s.table, s.load
    _weigh(s, t)
    own = best = table.plan[t]
    allowed = listed(table.network.allowed, table.network.group[t])
    turn = below(s.rng, allowed.size)  # ties break at random
    for k in range(allowed.size):
        c = allowed[k - turn]
        if c != own and load[c] <= load[best]:
            is_better = load[c] < load[best] or cost_at(table, t, c) < cost_at(table, t, best)
            best = c if is_better or best == own else best
    if load[best] == load[own]:
        _aggravate(s, t)
    if best != own:
        move(table, t, best)


@kernel
def _weigh(s: _Repair, t: int) -> None:
    network, plan, load = s.table.network, s.table.plan, s.load
    for c in range(load.size):
        load[c] = 0
    g = network.group[t]
    for k in range(s.rivals.start[g], s.rivals.start[g + 1]):
        for u in listed(network.members, s.rivals.items[k]):
            if u != t:
                lowest, beyond = plan[u] - s.separation[k] + 1, plan[u] + s.separation[k]
                for c in range(max(lowest, 0), min(beyond, load.size)):
                    load[c] += s.weight[k]


@kernel
def _aggravate(s: _Repair, t: int) -> None:
    """Add 1 to the weight of each conflict of t."""
    network, plan = s.table.network, s.table.plan
    g = network.group[t]
    for k in range(s.rivals.start[g], s.rivals.start[g + 1]):
        for u in listed(network.members, s.rivals.items[k]):
            if u != t and abs(plan[t] - plan[u]) < s.separation[k]:
                s.weight[k] = s.weight[s.mirror[k]] = s.weight[k] + 1
