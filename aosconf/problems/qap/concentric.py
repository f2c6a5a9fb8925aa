"""Concentric tabu search: a walk that must lead ever further from its centre.

Ring d holds the best solution found so far that differs from the centre in d facilities. The rings
are expanded from the inside out, and a swap from ring d may enter ring d + 1 or d + 2. A round ends
at a random radius, and the solution in its last ring is the next centre. A new best solution of the
search becomes the centre at once.
"""

import numpy as np

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer
from aosconf.core.rng import Rng, uniform
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.qap.deltas import USELESS, WORK, Deltas, follow, new_deltas, reset
from aosconf.problems.qap.model import Qap

ROUNDS = Integer(
    "concentric.rounds",
    2,
    "The rounds in a row without a new best solution after which it stops.",
    valid=(1, 10**4),
    tune=(1, 30),
    log=True,
)

_NEAREST, _FURTHEST = 0.3, 0.9  # the radius of a round, over n
_EMPTY = USELESS // 2  # the cost of a ring that no swap has reached


class _Rings(Struct):
    rng: Rng
    # For the even rings and the odd ones. Most swaps skip a ring, so each has little way to go.
    deltas: list[Deltas]
    rounds: int
    solutions: IntMatrix  # by ring; the first is the centre
    costs: Ints  # over that of the solution from which the search began
    ring: int = 0
    radius: int = 0
    best: int = 0
    failures: int = 0


def concentric(problem: Qap, rng: Rng, rounds: int) -> LocalSearch:
    """Concentric tabu search: only swaps that lead further from a central solution are allowed."""
    n = problem.dimension
    state = _Rings(
        rng=rng,
        deltas=[new_deltas(problem), new_deltas(problem)],
        rounds=rounds,
        solutions=np.zeros((n + 3, n), np.int64),
        costs=np.zeros(n + 3, np.int64),
    )
    return bind(_search, state)


@kernel
def _search(s: _Rings, best: Ints, turn: Turn) -> bool:
    if turn.is_new:
        reset(s.deltas[0], best)
        reset(s.deltas[1], best)
        s.best = s.failures = 0
        _centre_on(s, best, 0)
    for _ in range(WORK // best.size**2):
        deltas = s.deltas[s.ring % 2]
        follow(deltas, s.solutions[s.ring])
        if _improves(s, deltas, best):
            s.failures = 0
            _centre_on(s, best, s.best)
            continue
        _expand(s, deltas)
        following = s.ring + (1 if s.costs[s.ring + 1] < _EMPTY else 2)
        if following <= s.radius and s.costs[following] < _EMPTY:
            s.ring = following
            continue
        s.failures += 1
        if s.failures == s.rounds:
            return True
        _centre_on(s, deltas.p, s.costs[s.ring])
    return False


@kernel
def _centre_on(s: _Rings, p: Ints, cost: int) -> None:
    copy_row(p, s.solutions[0])
    for ring in range(s.costs.size):
        s.costs[ring] = _EMPTY
    s.ring, s.costs[0] = 0, cost
    s.radius = max(2, int(p.size * (_NEAREST + (_FURTHEST - _NEAREST) * uniform(s.rng))))


@kernel
def _improves(s: _Rings, deltas: Deltas, best: Ints) -> bool:
    """Take the best swap, in whatever direction, if it beats the best solution."""
    u = 0
    for i in range(best.size):
        if deltas.least[i] < deltas.least[u]:
            u = i
    if s.costs[s.ring] + deltas.least[u] >= s.best:
        return False
    v = u + 1
    while deltas.delta[u, v] != deltas.least[u]:
        v += 1
    s.best = s.costs[s.ring] + deltas.least[u]
    _copy_swapped(deltas.p, u, v, best)
    return True


@kernel
def _expand(s: _Rings, deltas: Deltas) -> None:
    """Offer the next two rings each swap that leads into them."""
    p, centre, costs, ring = deltas.p, s.solutions[0], s.costs, s.ring
    for u in range(p.size):
        bar = max(costs[ring + 1], costs[ring + 2]) - costs[ring]
        if deltas.least[u] >= bar:
            continue
        for v in range(u + 1, p.size):
            if deltas.delta[u, v] < bar:
                leaving = int(p[u] == centre[u]) + int(p[v] == centre[v])
                returning = int(p[v] == centre[u]) + int(p[u] == centre[v])
                reached, cost = ring + leaving - returning, costs[ring] + deltas.delta[u, v]
                if reached > ring and cost < costs[reached]:
                    costs[reached] = cost
                    _copy_swapped(p, u, v, s.solutions[reached])


@kernel
def _copy_swapped(p: Ints, u: int, v: int, target: Ints) -> None:
    copy_row(p, target)
    target[u], target[v] = p[v], p[u]
