"""Simulated annealing with moves and ejections, on a scale of temperature that it measures."""

import math

import numpy as np

from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.bitsets import SPAN, at_most, count_bits
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, bits
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.lists import Lists, any_of, lists, owners_of
from aosconf.problems.fap.network import MOST_COST, Network, due
from aosconf.problems.fap.problem import NOTHING_HARD, Fap
from aosconf.problems.fap.search.freezing import Gauge, conclude, new_gauge, note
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
from aosconf.problems.fap.table import Table, cost_at, follow, move, new_table, save

_PARTNERS = 16  # a transceiver ejects about this many others: those that it disturbs most
_VISITS_PER_CALL = 200_000
_WORD_BITS = 64
# The quantiles of the exponential distribution: drawing one is cheaper than a logarithm.
_QUANTILES = 2048
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES)


class _Annealer(Struct):
    table: Table
    rng: Rng
    scale: Scale
    gauge: Gauge
    schedule: Schedule
    partners: Lists  # for each group, those from which it ejects
    penalty: IntMatrix  # with each partner; a copy this small stays in the cache
    exponential: Floats
    words: Ints  # a set of channels
    best: int = 0  # the lowest cost of the run in progress


def anneal(
    problem: Fap, rng: Rng, sweeps: int, heat: float, schedule: str, deep: int, share: float
) -> LocalSearch:
    """A short simulated annealing in which a transceiver moves, or takes the channel of another."""
    if schedule == "auto":
        schedule = "measured" if problem.hard == NOTHING_HARD else "growing"
    if schedule == "measured":
        return _annealer(problem, rng, measured(rng, sweeps, heat, share))
    of_depth = growing if schedule == "growing" else steady
    return _annealer(problem, rng, of_depth(rng, sweeps, heat, deep))


def melt(problem: Fap, rng: Rng, sweeps: int, heat: float) -> LocalSearch:
    """A long annealing with the moves of `anneal`, which melts the plan and cools it to 0."""
    return _annealer(problem, rng, melting(rng, sweeps, heat))


def _annealer(problem: Fap, rng: Rng, schedule: Schedule) -> LocalSearch:
    network = problem.network
    edges = _strongest_edges(network)
    state = _Annealer(
        table=new_table(network),
        rng=rng,
        scale=new_scale(problem.hard),
        gauge=new_gauge(problem, rng),
        schedule=schedule,
        partners=Lists(start=edges.start, items=network.related.items[edges.items]),
        penalty=network.penalty[edges.items],
        exponential=_EXPONENTIAL,
        words=np.zeros(math.ceil(network.channels / _WORD_BITS), np.int64),
    )
    return bind(_search, state)


def _strongest_edges(network: Network) -> Lists:
    related = network.related
    owner = owners_of(related)
    edges = np.lexsort((-network.penalty[:-1].sum(axis=1, dtype=float), owner))
    is_other = related.items[edges] != owner
    sizes = np.diff(network.members.start)[related.items[edges]] * is_other
    before = np.cumsum(sizes) - sizes
    kept = is_other & (before - before[related.start[owner]] < _PARTNERS)
    return lists(owner[kept], edges[kept], related.start.size - 1)


@kernel
def _search(s: _Annealer, plan: Ints, turn: Turn) -> bool:
    table, schedule = s.table, s.schedule
    if turn.is_new:
        follow(table, plan)
        begin_run(schedule, s.scale.temperature, s.gauge.freezing, turn)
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
            is_record = s.best < s.scale.cost
            if is_record:
                measure(s.scale, table.network, plan)
            end_run(schedule, is_record)
            return True
    return False


@kernel
def _sweep(s: _Annealer, temperature: float) -> None:
    """Offer each transceiver t another channel or, if it stays on its own, that of a partner u.
    Then u takes the channel of t, or any other that leaves the whole change tolerable."""
    table, rng, partners = s.table, s.rng, s.partners
    network, plan = table.network, table.plan
    for t in range(plan.size):
        a, g = plan[t], network.group[t]
        paid = cost_at(table, t, a)
        b = _channel_within(s, t, paid + _tolerance(s, temperature), True)
        if b != a:
            move(table, t, b)
        elif partners.start[g] < partners.start[g + 1]:
            k = partners.start[g] + below(rng, partners.start[g + 1] - partners.start[g])
            u = any_of(rng, network.members, partners.items[k])
            b, y = plan[u], a
            # The most that u may pay, once t has moved from a to b.
            level = _tolerance(s, temperature) + paid - cost_at(table, t, b)
            level += _after(s, u, b, k, a, b)
            if _after(s, u, y, k, a, b) > level >= cost_at(table, u, b):
                y = _channel_within(s, u, level, False)
            if _after(s, u, y, k, a, b) <= level and a != b:
                move(table, t, b)
                move(table, u, y)


@kernel
def _after(s: _Annealer, u: int, y: int, k: int, a: int, b: int) -> int:
    """What partner k's member u would pay on channel y, once the other has moved from a to b."""
    return cost_at(s.table, u, y) - due(s.penalty, k, y - a) + due(s.penalty, k, y - b)


@kernel
def _tolerance(s: _Annealer, temperature: float) -> int:
    """A rise in cost of Δ is within it with probability exp(−Δ / temperature)."""
    rise = temperature * s.exponential[bits(s.rng) % np.uint64(_QUANTILES)]
    return int(min(rise, MOST_COST))


@kernel
def _channel_within(s: _Annealer, t: int, level: int, may_stay: bool) -> int:
    """Slice sampling: any channel on which t would pay `level` at most, as it does on its own.
    Unless it may stay, its own is the last resort."""
    table, words = s.table, s.words
    row, own, channels = table.row[t], table.centre[t] - table.plan[t], table.network.channels
    count = 0
    for w in range(words.size):
        word = 0
        for c in range(w * _WORD_BITS, min((w + 1) * _WORD_BITS, channels), SPAN):
            word |= at_most(table.cost, row + c, table.own, own + c, level) << (c % _WORD_BITS)
        words[w] = word
        count += count_bits(word)
    if count == 1:
        return table.plan[t]
    if not may_stay:
        words[table.plan[t] // _WORD_BITS] ^= 1 << (table.plan[t] % _WORD_BITS)
        count -= 1
    rank, w = below(s.rng, count), 0
    while rank >= count_bits(words[w]):
        rank -= count_bits(words[w])
        w += 1
    word = words[w]
    for _ in range(rank):
        word &= word - 1
    return w * _WORD_BITS + count_bits(~word & (word - 1))
