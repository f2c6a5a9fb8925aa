"""Simulated annealing with moves and ejections, on a scale of temperature that it measures."""

from typing import Any

import numpy as np

from aosconf.core.arrays import Floats, Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, bits
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.network import MOST_COST
from aosconf.problems.fap.problem import NOTHING_HARD, Fap
from aosconf.problems.fap.search.freezing import Gauge, conclude, new_gauge, note
from aosconf.problems.fap.search.moves import (
    NOWHERE,
    Moves,
    any_partner,
    channel_within,
    has_partners,
    landing,
    new_moves,
    strongest_edges,
)
from aosconf.problems.fap.search.scale import Scale, measure, new_scale
from aosconf.problems.fap.search.schedule import (
    Schedule,
    begin_run,
    end_run,
    growing,
    measured,
    melting,
    next_temperature,
    steady,
)
from aosconf.problems.fap.table import cost_at, follow, move, new_table, save

_VISITS_PER_CALL = 200_000
# The quantiles of the exponential distribution: drawing one is cheaper than a logarithm.
_QUANTILES = 2048
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES)


class Annealer(Struct):
    moves: Moves
    scale: Scale
    gauge: Gauge  # idle unless the schedule is `measured`
    schedule: Schedule
    exponential: Floats
    best: int = 0  # the lowest cost of the run in progress


def anneal(problem: Fap, rng: Rng, **values: Any) -> LocalSearch:
    """A short simulated annealing in which a transceiver moves, or takes the channel of another."""
    return bind(_search, new_annealer(problem, rng, schedule_for(problem, rng, **values)))


def melt(problem: Fap, rng: Rng, sweeps: int, heat: float) -> LocalSearch:
    """A long annealing with the moves of `anneal`, which melts the plan and cools it to 0."""
    return bind(_search, new_annealer(problem, rng, melting(rng, sweeps, heat)))


def schedule_for(
    problem: Fap, rng: Rng, sweeps: int, heat: float, schedule: str, deep: int, share: float
) -> Schedule:
    if schedule == "auto":
        schedule = "measured" if problem.hard == NOTHING_HARD else "growing"
    if schedule == "measured":
        return measured(rng, sweeps, heat, share)
    return (growing if schedule == "growing" else steady)(rng, sweeps, heat, deep)


def new_annealer(problem: Fap, rng: Rng, schedule: Schedule) -> Annealer:
    network = problem.network
    return Annealer(
        moves=new_moves(new_table(network), rng, strongest_edges(network)),
        scale=new_scale(problem.hard),
        gauge=new_gauge(problem, rng),
        schedule=schedule,
        exponential=_EXPONENTIAL,
    )


@kernel
def _search(s: Annealer, plan: Ints, turn: Turn) -> bool:
    if turn.is_new:
        plan_run(s, turn)
    return cool(s, plan, turn)


@kernel
def plan_run(s: Annealer, turn: Turn) -> None:
    begin_run(s.schedule, s.scale.temperature, s.gauge.freezing, turn)


@kernel
def cool(s: Annealer, plan: Ints, turn: Turn) -> bool:
    """Carry out the run that was planned, as a local search does."""
    table, schedule = s.moves.table, s.schedule
    if turn.is_new:
        follow(table, plan)
        s.best = MOST_COST
    for _ in range(1 + _VISITS_PER_CALL // plan.size):
        temperature = next_temperature(schedule, turn)
        _sweep(s, temperature)
        if schedule.is_gauged:
            note(s.gauge, table.plan, temperature)
        if table.total <= s.best:
            s.best = table.total
            save(table, plan)
        if schedule.left == 0:
            if schedule.is_gauged:
                conclude(s.gauge, table.plan)
            learn_from(s, plan, s.best)
            return True
    return False


@kernel
def learn_from(s: Annealer, plan: Ints, cost: int) -> None:
    """The planned run has ended on this plan."""
    is_record = cost < s.scale.cost
    if is_record:
        measure(s.scale, s.moves.table.network, plan)
    end_run(s.schedule, is_record)


@kernel
def _sweep(s: Annealer, temperature: float) -> None:
    """Offer each transceiver another channel or, if it stays on its own, an ejection."""
    moves, table = s.moves, s.moves.table
    for t, a in enumerate(table.plan):
        b = channel_within(moves, t, cost_at(table, t, a) + _tolerance(s, temperature), True)
        if b != a:
            move(table, t, b)
        elif has_partners(moves, t):
            u, tie = any_partner(moves, t)
            y = landing(moves, t, u, tie, _tolerance(s, temperature))
            if y != NOWHERE:
                move(table, t, table.plan[u])
                move(table, u, y)


@kernel
def _tolerance(s: Annealer, temperature: float) -> int:
    """A rise in cost of Δ is within it with probability exp(−Δ / temperature)."""
    rise = temperature * s.exponential[bits(s.moves.rng) % np.uint64(_QUANTILES)]
    return int(min(rise, MOST_COST))
