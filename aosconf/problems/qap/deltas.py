"""The change in cost of every swap, kept up to date in O(n²) a move (Taillard 1991).

Taillard works out afresh the 2n swaps that involve a moved facility, in O(n) each. Here a table
of what each facility would cost at each location gives them in O(1).
"""

import numpy as np

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.qap.layers import Layers, add_multiple, layers_of
from aosconf.problems.qap.model import Qap

# In place of the delta of twins: two facilities, or two locations, that nothing tells apart.
# Their swap never changes the cost, and a tabu search would otherwise do nothing else.
USELESS = 2**62
WORK = 2 * 10**7  # swaps times n² between looks at the clock: about 10 ms


class Deltas(Struct):
    flows: Layers
    distances: Layers
    own_flows: Ints  # the diagonals
    own_distances: Ints
    facility_kinds: Ints  # equal for twins
    location_kinds: Ints
    p: Ints
    placed: (
        IntMatrix  # [i, l]: the cost of facility i at location l, with the others where they are
    )
    delta: IntMatrix  # [u, v] for u < v
    least: Ints  # of each row of `delta`
    scratch: IntMatrix


def new_deltas(problem: Qap) -> Deltas:
    n = problem.dimension
    flows, distances = layers_of(problem)
    return Deltas(
        flows=flows,
        distances=distances,
        own_flows=np.diag(problem.a).copy(),
        own_distances=np.diag(problem.b).copy(),
        facility_kinds=_kinds(problem.a),
        location_kinds=_kinds(problem.b),
        p=np.zeros(n, np.int64),
        placed=np.zeros((n, n), np.int64),
        delta=np.zeros((n, n), np.int64),
        least=np.zeros(n, np.int64),
        scratch=np.zeros((3, n), np.int64),
    )


@kernel
def reset(deltas: Deltas, p: Ints) -> None:
    """Start from a permutation, in O(n³)."""
    n = p.size
    for i in range(n):
        deltas.p[i] = p[i]
        placed = deltas.placed[i]
        for location in range(n):
            placed[location] = deltas.own_flows[i] * deltas.own_distances[location]
        for layer in range(deltas.flows.shape[0]):
            for k in range(n):
                add_multiple(placed, deltas.flows[layer, k, i], deltas.distances[layer, p[k]])
    for u in range(n):
        _renew(deltas, u, u + 1)
    _find_least(deltas)


@kernel
def swap(deltas: Deltas, r: int, s: int) -> None:
    """Exchange the locations of two facilities."""
    p, n = deltas.p, deltas.p.size
    x, y, z = deltas.scratch[0], deltas.scratch[1], deltas.scratch[2]
    for layer in range(deltas.flows.shape[0]):
        flows, distances = deltas.flows[layer], deltas.distances[layer]
        _subtract(flows[r], flows[s], x)
        _subtract(distances[p[s]], distances[p[r]], y)
        for i in range(n):
            z[i] = y[p[i]]
        for u in range(n):
            add_multiple(deltas.placed[u], x[u], y)
            row, xs, zs, xu, zu = deltas.delta[u, u + 1 :], x[u + 1 :], z[u + 1 :], x[u], z[u]
            for v in range(row.size):
                row[v] += (xu - xs[v]) * (zs[v] - zu)
    p[r], p[s] = p[s], p[r]
    _renew(deltas, r, 0)
    _renew(deltas, s, 0)
    _find_least(deltas)


@kernel
def follow(deltas: Deltas, p: Ints) -> None:
    """Go to another permutation by the fewest swaps."""
    for r in range(p.size):
        if deltas.p[r] != p[r]:
            s = r + 1
            while deltas.p[s] != p[r]:
                s += 1
            swap(deltas, r, s)


@kernel
def _renew(deltas: Deltas, u: int, start: int) -> None:
    """Work out the deltas of `u` with each facility from `start` on."""
    p, placed, flows, distances = deltas.p, deltas.placed, deltas.flows, deltas.distances
    facilities, locations, here = deltas.facility_kinds, deltas.location_kinds, p[u]
    for v in range(start, p.size):
        there = p[v]
        delta = placed[u, there] + placed[v, here] - placed[u, here] - placed[v, there]
        for layer in range(flows.shape[0]):  # the table counts the pair's own flow wrongly
            both_ways = distances[layer, here, there] + distances[-1 - layer, here, there]
            delta += flows[layer, u, v] * both_ways
        are_twins = facilities[u] == facilities[v] or locations[here] == locations[there]
        deltas.delta[min(u, v), max(u, v)] = USELESS if are_twins else delta


@kernel
def _find_least(deltas: Deltas) -> None:
    for u in range(deltas.p.size):
        row, least = deltas.delta[u, u + 1 :], USELESS
        for v in range(row.size):
            least = min(least, row[v])
        deltas.least[u] = least


@kernel
def _subtract(left: Ints, right: Ints, difference: Ints) -> None:
    for i in range(difference.size):
        difference[i] = left[i] - right[i]


def _kinds(matrix: IntMatrix) -> Ints:
    """For each index, the first with which it can be exchanged, leaving the matrix as it is."""
    return np.array([_first_twin(matrix, u) for u in range(len(matrix))])


@kernel
def _first_twin(matrix: IntMatrix, u: int) -> int:
    for v in range(u):
        for k in range(matrix.shape[0]):
            swapped = u + v - k if k in (u, v) else k
            if matrix[u, k] != matrix[v, swapped] or matrix[k, u] != matrix[swapped, v]:
                break
        else:
            return v
    return u
