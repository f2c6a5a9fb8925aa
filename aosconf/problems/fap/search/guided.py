"""Guided local search (Voudouris and Tsang 1999), with weights that outlive an offspring.

It descends on the weights of the constraints, and keeps the plan with the least true cost that it
meets. After each descent, the most urgent broken constraint gains weight.
"""

from typing import Any

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.search.agenda import add_in_turn, take
from aosconf.problems.fap.search.breaches import most_urgent
from aosconf.problems.fap.search.moves import (
    NOWHERE,
    any_partner,
    channel_within,
    has_partners,
    landing,
)
from aosconf.problems.fap.search.weights import Weights, forget, new_weights, raise_weight, relocate
from aosconf.problems.fap.table import cost_at, save

# Nobody is told of a channel that has become free, so each descent also visits a few in turn.
_IN_TURN = 6
# A move that gains nothing disturbs others too. On a crowded network such moves would never die
# down, so only the first visits of a descent may make one.
_IDLE_VISITS = 16
_EJECTIONS = 2  # that a visit tries
_STEPS_PER_CALL = 10_000


class Guide(Struct):
    weights: Weights
    steps: int  # of a run
    memory: float  # the most raises in force
    sample: int
    # The run in progress.
    left: int = 0  # steps
    best: int = 0


def guided(problem: Fap, rng: Rng, **values: Any) -> LocalSearch:
    """Guided local search: a constraint that stays broken gains weight until the plan gives way."""
    return bind(search, new_guide(problem, rng, **values))


def new_guide(problem: Fap, rng: Rng, steps: int, base: int, memory: float, sample: int) -> Guide:
    weights = new_weights(problem.network, rng, base)
    return Guide(
        weights=weights,
        steps=steps * problem.dimension,
        memory=memory * weights.constraints.penalty.size,
        sample=sample,
    )


@kernel
def search(s: Guide, plan: Ints, turn: Turn) -> bool:
    weights = s.weights
    table, breaches = weights.moves.table, weights.breaches
    if turn.is_new:
        add_in_turn(weights.agenda, plan.size)
        for t, channel in enumerate(plan):
            if table.plan[t] != channel:
                relocate(weights, t, channel)
        s.left, s.best = s.steps, breaches.cost
    for _ in range(_STEPS_PER_CALL):
        _descend(weights)
        if breaches.cost < s.best:
            s.best = breaches.cost
            save(table, plan)
        s.left -= 1
        if s.left == 0 or breaches.size == 0:
            return True
        if weights.raises >= s.memory:
            forget(weights)
        raise_weight(weights, most_urgent(breaches, weights.moves.rng, s.sample))
    return False


@kernel
def _descend(weights: Weights) -> None:
    agenda, visits = weights.agenda, 0
    add_in_turn(agenda, _IN_TURN)
    while agenda.size:
        _visit(weights, take(agenda), visits >= _IDLE_VISITS)
        visits += 1


@kernel
def _visit(weights: Weights, t: int, must_gain: bool) -> None:
    """Move t to any of its lightest channels or, if it stays and pays, try ejections."""
    moves, table = weights.moves, weights.moves.table
    level = paid = cost_at(table, t, table.plan[t])
    channel = channel_within(moves, t, level, True)
    while cost_at(table, t, channel) < level:
        level = cost_at(table, t, channel)
        channel = channel_within(moves, t, level, True)
    if channel != table.plan[t] and level <= paid - must_gain:
        relocate(weights, t, channel)
    elif level and has_partners(moves, t):
        for _ in range(_EJECTIONS):
            u, tie = any_partner(moves, t)
            channel = landing(moves, t, u, tie, -int(must_gain))
            if channel != NOWHERE:
                relocate(weights, t, table.plan[u])
                relocate(weights, u, channel)
                return
