"""Simulated annealing with moves and ejections, on a scale of temperature that it measures."""

import math

import numpy as np

from aosconf.core.arrays import Floats, IntMatrix, Ints
from aosconf.core.bitsets import SPAN, at_most, count_bits
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below, bits, uniform
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch
from aosconf.problems.fap.lists import Lists, any_of, lists, owners_of
from aosconf.problems.fap.network import MOST_COST, Network, due
from aosconf.problems.fap.problem import NOTHING_HARD, Fap
from aosconf.problems.fap.search.repair import after_repair
from aosconf.problems.fap.search.scale import Scale, measure, new_scale
from aosconf.problems.fap.table import Table, cost_at, follow, move, new_table, save

_PARTNERS = 16  # a transceiver ejects about this many others: those that it disturbs most
_QUENCH = 2  # final sweeps at temperature 0
_DEEP_BACKOFF = 1.5  # how much longer the next deep run waits, after one that set no record
# Under the growing schedule, deep runs come after 125 runs, 250, 500 and so on.
_FIRST_DEEP = 125
_FULL_DEPTH = 1000  # the run at which they are `deep` times as long as a short one
# The ratings of a real network span decades, so that most channels cost far more than the scale
# assumes. K and siemens1 freeze at about this many times its temperature.
_GROWING_HEAT = 4
_VISITS_PER_CALL = 200_000
_WORD_BITS = 64
# The quantiles of the exponential distribution: drawing one is cheaper than a logarithm.
_QUANTILES = 2048
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES)


class _Annealer(Struct):
    table: Table
    rng: Rng
    scale: Scale
    partners: Lists  # for each group, those from which it ejects
    penalty: IntMatrix  # with each partner; a copy this small stays in the cache
    exponential: Floats
    words: Ints  # a set of channels
    sweeps: int
    heat: float
    deep: int
    is_growing: bool
    gap: float  # the short runs between deep ones
    runs: int = 0
    waited: int = 0
    # The run in progress.
    left: int = 0
    temperature: float = 0.0
    cooling: float = 0.0
    best: int = 0


def anneal(
    problem: Fap, rng: Rng, sweeps: int, heat: float, deep: int, schedule: str | None
) -> LocalSearch:
    """A short simulated annealing in which a transceiver moves, or takes the channel of another."""
    network, is_constrained = problem.network, problem.hard != NOTHING_HARD
    is_growing = is_constrained if schedule is None else schedule == "growing"
    edges = _strongest_edges(network)
    state = _Annealer(
        table=new_table(network),
        rng=rng,
        scale=new_scale(problem.hard),
        partners=Lists(start=edges.start, items=network.related.items[edges.items]),
        penalty=network.penalty[edges.items],
        exponential=_EXPONENTIAL,
        words=np.zeros(math.ceil(network.channels / _WORD_BITS), np.int64),
        sweeps=sweeps,
        heat=heat,
        deep=deep,
        is_growing=is_growing,
        gap=_FIRST_DEEP if is_growing else deep,
    )
    search = bind(_search, state)
    return after_repair(state.table, problem.hard, rng, search) if is_constrained else search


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
def _search(s: _Annealer, plan: Ints, is_new: bool) -> bool:
    table = s.table
    if is_new:
        follow(table, plan)
        _start(s)
    for _ in range(min(s.left, 1 + _VISITS_PER_CALL // plan.size)):
        _sweep(s, s.temperature if s.left > _QUENCH else 0.0)
        s.temperature -= s.cooling
        s.left -= 1
        if table.total <= s.best:
            s.best = table.total
            save(table, plan)
    if s.left == 0:
        _conclude(s, plan)
    return s.left == 0


@kernel
def _start(s: _Annealer) -> None:
    """Plan a linear cooling. Until a plan has been measured, the temperature is 0."""
    hottest = s.heat * s.scale.temperature
    sweeps, hot, cold = s.sweeps, hottest * uniform(s.rng), 0.0
    s.runs += 1
    s.waited += 1
    if s.deep > 1 and s.waited >= s.gap:
        s.waited = 0
        sweeps, hot, cold = sweeps * s.deep, hottest, hottest / 2
        if s.is_growing:
            sweeps = math.ceil(sweeps * (s.runs / _FULL_DEPTH))
            hot, cold = _GROWING_HEAT * hottest, 0.0
    s.left, s.best = sweeps + _QUENCH, MOST_COST
    s.temperature, s.cooling = hot, (hot - cold) / sweeps


@kernel
def _conclude(s: _Annealer, plan: Ints) -> None:
    is_record = s.best < s.scale.cost
    if is_record:
        measure(s.scale, s.table.network, plan)
    if s.waited == 0 and s.is_growing:
        s.gap = s.runs
    elif s.waited == 0:
        s.gap = s.deep if is_record else s.gap * _DEEP_BACKOFF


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
