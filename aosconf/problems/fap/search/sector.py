"""The best channels for a whole sector, by branch and bound, with the rest held still."""

import numpy as np

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch
from aosconf.problems.fap.lists import Lists, listed
from aosconf.problems.fap.network import Network, due, edge_between
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.search.climb import climber
from aosconf.problems.fap.search.watch import Watch, new_watch, shift
from aosconf.problems.fap.table import FORBIDDEN, cost_at

MOST_NODES = 1_000_000  # of one sector's tree; after them it keeps the best assignment so far


class _Solver(Struct):
    watch: Watch
    sectors: Lists
    # By the place i of a transceiver in the sector at hand:
    edge: IntMatrix  # to each other place
    outside: IntMatrix  # what it pays on each channel to other sectors
    bound: IntMatrix  # the least that the places from i on pay, with i on each channel
    above: Ints  # the least of one row of `bound`, from each channel up
    spent: Ints  # what the places before i pay
    trial: Ints
    best: Ints


def sector(problem: Fap, rng: Rng) -> LocalSearch:
    """The best assignment of one sector after another, to a local optimum."""
    sizes = np.diff(problem.sectors.start)
    size, watch = sizes.max(), new_watch(problem.network)
    solver = _Solver(
        watch=watch,
        sectors=problem.sectors,
        edge=np.zeros((size, size), np.int64),
        outside=np.zeros((size, problem.alphabet), np.int64),
        bound=np.zeros((size, problem.alphabet), np.int64),
        above=np.full(problem.alphabet + 1, FORBIDDEN),
        spent=np.zeros(size, np.int64),
        trial=np.zeros(size, np.int64),
        best=np.zeros(size, np.int64),
    )
    improve = bind(_improve_sector, solver)
    return climber(watch, rng, problem.sectors, improve, np.zeros_like(sizes))


@kernel
def _improve_sector(s: _Solver, k: int) -> None:
    members = listed(s.sectors, k)
    paid = _isolate(s, members)
    _bound(s, members)
    _branch(s, members, paid)
    for i, t in enumerate(members):
        shift(s.watch, t, s.best[i])


@kernel
def _isolate(s: _Solver, members: Ints) -> int:
    """Fill `edge` and `outside`, take the present channels as `best`, and return their cost."""
    table, network = s.watch.table, s.watch.table.network
    paid = 0
    for i, t in enumerate(members):
        s.best[i] = table.plan[t]
        for c in range(network.channels):
            s.outside[i, c] = cost_at(table, t, c)
        for j, u in enumerate(members):
            if j != i:
                edge = s.edge[i, j] = edge_between(network, network.group[t], network.group[u])
                low, high = _near(network, table.plan[u])
                for c in range(low, high):
                    s.outside[i, c] -= due(network.penalty, edge, c - table.plan[u])
                if j < i:
                    paid += due(network.penalty, edge, table.plan[t] - table.plan[u])
        paid += s.outside[i, table.plan[t]]
    return paid


@kernel
def _bound(s: _Solver, members: Ints) -> None:
    """Dynamic programming that, within the sector, counts only each place with the next.
    Channels that are not near each other pay nothing, so running minima stand for them."""
    network, last = s.watch.table.network, members.size - 1
    copy_row(s.outside[last], s.bound[last])
    for i in range(last - 1, -1, -1):
        after, edge, below = s.bound[i + 1], s.edge[i, i + 1], FORBIDDEN
        for d in range(network.channels - 1, -1, -1):
            s.above[d] = min(after[d], s.above[d + 1])
        for c in range(network.channels):
            low, high = _near(network, c)
            first = _first_channel(s, members, i + 1, c)
            if first < low:
                below = min(below, after[low - 1])
            rest = min(below, s.above[high])
            for d in range(max(first, low), high):
                rest = min(rest, due(network.penalty, edge, c - d) + after[d])
            s.bound[i, c] = s.outside[i, c] + rest


@kernel
def _near(network: Network, channel: int) -> tuple[int, int]:
    """The range of the channels that can interfere with this one."""
    reach = network.penalty.shape[1] - 1
    return max(channel - reach + 1, 0), min(channel + reach, network.channels)


@kernel
def _first_channel(s: _Solver, members: Ints, i: int, previous: int) -> int:
    """Twins can trade channels for nothing, so they need only try them in rising order."""
    group = s.watch.table.network.group
    return previous if group[members[i]] == group[members[i - 1]] else 0


@kernel
def _branch(s: _Solver, members: Ints, least: int) -> None:
    """Search depth first for an assignment that costs less than `least`."""
    network, trial = s.watch.table.network, s.trial
    i, nodes, trial[0] = 0, 0, -1
    while i >= 0 and nodes < MOST_NODES:
        c = trial[i] = trial[i] + 1
        if c == network.channels:
            i -= 1
            continue
        spent = s.spent[i]
        if spent + s.bound[i, c] >= least:
            continue
        for j in range(i):
            spent += due(network.penalty, s.edge[i, j], c - trial[j])
        if spent + s.bound[i, c] >= least:
            continue
        nodes += 1
        spent += s.outside[i, c]
        if i + 1 < members.size:
            i += 1
            s.spent[i], trial[i] = spent, _first_channel(s, members, i, c) - 1
        else:
            least = spent
            for j in range(members.size):
                s.best[j] = trial[j]
