"""Local searches over swaps."""

import numpy as np

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.components import Family
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.parameters import Real
from aosconf.core.rng import Rng, below, uniform
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.qap.concentric import ROUNDS, concentric
from aosconf.problems.qap.deltas import USELESS, WORK, Deltas, new_deltas, reset, swap
from aosconf.problems.qap.model import Qap

LOCAL_SEARCHES = Family("local_search", "What improves each offspring.")
LENGTH = Real(
    "tabu.length", 2.0, "The moves of a search, over n.", valid=(0, 10**4), tune=(0.5, 50), log=True
)
TENURE = Real(
    "tabu.tenure",
    0.4,
    "The mean moves for which a return is forbidden, over n.",
    valid=(0, 100),
    tune=(0.05, 2),
    log=True,
)


class _Tabu(Struct):
    rng: Rng
    deltas: Deltas
    length: int
    tenure: float
    free_at: IntMatrix  # [i, l]: the move from which facility i may return to location l
    moves: int = 0
    excess: int = 0  # of the current cost over the best of this search


@LOCAL_SEARCHES.add(LENGTH, TENURE, source="Taillard 1991")
def tabu(problem: Qap, rng: Rng, length: float, tenure: float) -> LocalSearch:
    """Robust tabu search: the best swap that does not put both facilities where they just were."""
    n = problem.dimension
    state = _Tabu(
        rng=rng,
        deltas=new_deltas(problem),
        length=round(length * n),
        tenure=tenure * n,
        free_at=np.zeros((n, n), np.int64),
    )
    return bind(_tabu, state)


@kernel
def _tabu(state: _Tabu, best: Ints, turn: Turn) -> bool:
    deltas, p, n = state.deltas, state.deltas.p, best.size
    if turn.is_new:
        reset(deltas, best)
        state.moves = state.excess = 0
        for i in range(n):
            for location in range(n):
                state.free_at[i, location] = 0
    for _ in range(min(state.length - state.moves, WORK // n**2)):
        r, s = _best_allowed(state)
        state.moves += 1
        if r == s:
            continue
        for i in (r, s):
            tenure = state.tenure * (0.9 + 0.2 * uniform(state.rng))
            state.free_at[i, p[i]] = state.moves + int(tenure)
        state.excess += deltas.delta[r, s]
        swap(deltas, r, s)
        if state.excess <= 0:
            state.excess = 0
            copy_row(p, best)
    return state.moves == state.length


@kernel
def _best_allowed(state: _Tabu) -> tuple[int, int]:
    """A swap that beats the best cost is always allowed. If none is, both numbers are 0."""
    deltas, p, free_at = state.deltas, state.deltas.p, state.free_at
    r, s, least = 0, 0, USELESS
    for u in range(p.size):
        if deltas.least[u] >= least:
            continue
        for v in range(u + 1, p.size):
            delta = deltas.delta[u, v]
            if delta < least and (
                min(free_at[u, p[v]], free_at[v, p[u]]) <= state.moves or state.excess + delta < 0
            ):
                r, s, least = u, v, delta
    return r, s


class _Climber(Struct):
    rng: Rng
    deltas: Deltas


@LOCAL_SEARCHES.add(source="")
def first_improvement(problem: Qap, rng: Rng) -> LocalSearch:
    """Makes the first improving swap that it finds from a random place, until there is none."""
    return bind(_climb, _Climber(rng=rng, deltas=new_deltas(problem)))


@kernel
def _climb(state: _Climber, p: Ints, turn: Turn) -> bool:
    deltas, n = state.deltas, p.size
    if turn.is_new:
        reset(deltas, p)
    for _ in range(WORK // n**2):
        r = _first_negative(deltas.least, below(state.rng, n))
        if r < 0:
            return True
        s = r + 1 + _first_negative(deltas.delta[r, r + 1 :], below(state.rng, n - r - 1))
        swap(deltas, r, s)
        p[r], p[s] = p[s], p[r]
    return False


@kernel
def _first_negative(values: Ints, start: int) -> int:
    """The first such index from `start`, going round; or −1."""
    for i in range(start - values.size, start):
        if values[i] < 0:
            return i % values.size
    return -1


LOCAL_SEARCHES.add(ROUNDS, source="after Drezner 2002")(concentric)
