"""Grows a solution along its flows, by beam search.

Where each facility has few partners, a good solution is like a crystal: a swap breaks more than it
mends, but one placed piece shows where its neighbours belong. So the facilities are placed one at
a time, always the one with the most partners placed, and the cheapest partial solutions are kept.
"""

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats, IntMatrix, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer
from aosconf.core.rng import Rng, argmax, below
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Crossover
from aosconf.problems.qap.layers import Layers, add_multiple, layers_of
from aosconf.problems.qap.model import Qap

WIDTH = Integer(
    "grow.width",
    16,
    "The partial solutions that the beam search keeps.",
    valid=(1, 256),
    tune=(1, 128),
    log=True,
)

_TAKEN = 2**62  # added to the cost at a location that is not free
_PLACED = -np.inf  # the pull on a facility that has its location


class _Beam(Struct):
    """Partial solutions of the same facilities, from the cheapest up."""

    locations: IntMatrix  # by facility
    barred: IntMatrix  # by location: 0 or _TAKEN
    costs: Ints  # without that of the inherited facilities among themselves
    # How each came from the beam before:
    origins: Ints
    additions: Ints  # the location of the newest facility
    size: int = 0


class _Grower(Struct):
    rng: Rng
    flows: Layers
    distances: Layers
    own_flows: Ints  # the diagonals
    own_distances: Ints
    bonds: FloatMatrix  # 0 without a flow; else 1, and a little more for a larger flow
    beams: list[_Beam]  # two, which take turns
    pull: Floats  # on each facility: the sum of its bonds with those that are placed
    partners: Ints  # scratch
    prices: Ints  # scratch, by location


def grower(problem: Qap, rng: Rng, width: int) -> Crossover:
    n = problem.dimension
    flows, distances = layers_of(problem)
    strength = abs(flows).sum(axis=0, dtype=float)
    state = _Grower(
        rng=rng,
        flows=flows,
        distances=distances,
        own_flows=np.diag(problem.a).copy(),
        own_distances=np.diag(problem.b).copy(),
        bonds=(strength > 0) + strength / (1 + strength.sum(axis=0).max()),
        beams=[_new_beam(width, n), _new_beam(width, n)],
        pull=np.zeros(n),
        partners=np.zeros(n, np.int64),
        prices=np.zeros(n, np.int64),
    )
    return bind(_grow, state)


def _new_beam(width: int, n: int) -> _Beam:
    locations, barred = np.zeros((2, width, n), np.int64)
    costs, origins, additions = np.zeros((3, width), np.int64)
    return _Beam(
        locations=locations, barred=barred, costs=costs, origins=origins, additions=additions
    )


@kernel
def _grow(s: _Grower, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    steps = child.size - _inherit(s, s.beams[0], first, second)
    for step in range(steps):
        facility = argmax(s.rng, s.pull)
        _extend(s, s.beams[step % 2], facility, s.beams[1 - step % 2])
        _mark_placed(s, facility)
    copy_row(s.beams[steps % 2].locations[0], child)


@kernel
def _inherit(s: _Grower, beam: _Beam, first: Ints, second: Ints) -> int:
    """Begin with one solution: the facilities on which the parents agree. Returns their number."""
    beam.size, beam.costs[0], count = 1, 0, 0
    for i in range(first.size):
        s.pull[i], beam.barred[0, i], beam.locations[0, i] = 0.0, 0, first[i]
    for i in range(first.size):
        if first[i] == second[i]:
            beam.barred[0, first[i]] = _TAKEN
            _mark_placed(s, i)
            count += 1
    return count


@kernel
def _mark_placed(s: _Grower, facility: int) -> None:
    bonds = s.bonds[facility]
    for i in range(bonds.size):
        s.pull[i] += bonds[i]
    s.pull[facility] = _PLACED


@kernel
def _extend(s: _Grower, old: _Beam, facility: int, new: _Beam) -> None:
    """Fill the new beam with the cheapest ways to add a facility to a solution of the old."""
    prices, n, count = s.prices, s.prices.size, 0
    for k in range(n):
        s.partners[count] = k
        count += s.pull[k] == _PLACED and s.bonds[facility, k] > 0
    new.size, bar = 0, _TAKEN // 2
    for origin in range(old.size):
        copy_row(old.barred[origin], prices)
        add_multiple(prices, s.own_flows[facility], s.own_distances)
        for k in s.partners[:count]:
            for layer in range(s.flows.shape[0]):
                distances = s.distances[layer, old.locations[origin, k]]
                add_multiple(prices, s.flows[layer, k, facility], distances)
        start = below(s.rng, n)  # ties go to the first that is offered
        for location in range(start - n, start):
            if old.costs[origin] + prices[location] < bar:
                _insert(new, old.costs[origin] + prices[location], origin, location % n)
                bar = new.costs[-1] if new.size == new.costs.size else bar
    for row in range(new.size):
        copy_row(old.locations[new.origins[row]], new.locations[row])
        copy_row(old.barred[new.origins[row]], new.barred[row])
        new.locations[row, facility] = new.additions[row]
        new.barred[row, new.additions[row]] = _TAKEN


@kernel
def _insert(beam: _Beam, cost: int, origin: int, location: int) -> None:
    """Enter a way in the order of cost. If the beam is full, its dearest drops out."""
    beam.size = min(beam.size + 1, beam.costs.size)
    row = beam.size - 1
    while row > 0 and beam.costs[row - 1] > cost:
        beam.costs[row], beam.origins[row] = beam.costs[row - 1], beam.origins[row - 1]
        beam.additions[row] = beam.additions[row - 1]
        row -= 1
    beam.costs[row], beam.origins[row], beam.additions[row] = cost, origin, location
