"""The two moves of `anneal` and `guided`: to another channel, and an ejection.

In an ejection, a transceiver t takes the channel of a *partner* u, which then moves away.
"""

import math

import numpy as np

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.bitsets import SPAN, at_most, count_bits
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct
from aosconf.problems.fap.lists import Lists, any_of, lists, owners_of
from aosconf.problems.fap.network import Network, due
from aosconf.problems.fap.table import Table, cost_at

NOWHERE = -1  # in place of a channel
_PARTNERS = 16  # a transceiver ejects about this many others: those that it disturbs most
_WORD_BITS = 64


class Moves(Struct):
    table: Table
    rng: Rng
    partners: Lists  # for each group, those from which it ejects; a position in it is a *tie*
    penalty: IntMatrix  # of each tie; a copy this small stays in the cache
    words: Ints  # a set of channels


def new_moves(table: Table, rng: Rng, edges: Lists) -> Moves:
    """`edges` lead from each group to its partners."""
    network = table.network
    return Moves(
        table=table,
        rng=rng,
        partners=Lists(start=edges.start, items=network.related.items[edges.items]),
        penalty=network.penalty[edges.items],
        words=np.zeros(math.ceil(network.channels / _WORD_BITS), np.int64),
    )


def strongest_edges(network: Network) -> Lists:
    related = network.related
    owner = owners_of(related)
    edges = np.lexsort((-network.penalty[:-1].sum(axis=1, dtype=float), owner))
    is_other = related.items[edges] != owner
    sizes = np.diff(network.members.start)[related.items[edges]] * is_other
    before = np.cumsum(sizes) - sizes
    kept = is_other & (before - before[related.start[owner]] < _PARTNERS)
    return lists(owner[kept], edges[kept], related.start.size - 1)


@kernel
def channel_within(s: Moves, t: int, level: int, may_stay: bool) -> int:
    """Slice sampling: any channel on which t would pay `level` at most. There must be one.
    Unless it may stay, its own is the last resort, and must be within the level."""
    table, words = s.table, s.words
    row, own, channels = table.row[t], table.centre[t] - table.plan[t], table.network.channels
    count = 0
    for w in range(words.size):
        word = 0
        for c in range(w * _WORD_BITS, min((w + 1) * _WORD_BITS, channels), SPAN):
            word |= at_most(table.cost, row + c, table.own, own + c, level) << (c % _WORD_BITS)
        words[w] = word
        count += count_bits(word)
    if count == 1 and cost_at(table, t, table.plan[t]) <= level:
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


@kernel
def has_partners(s: Moves, t: int) -> bool:
    g = s.table.network.group[t]
    return s.partners.start[g] < s.partners.start[g + 1]


@kernel
def any_partner(s: Moves, t: int) -> tuple[int, int]:
    """A random partner of t, and their tie."""
    network, start = s.table.network, s.partners.start
    g = network.group[t]
    tie = start[g] + below(s.rng, start[g + 1] - start[g])
    return any_of(s.rng, network.members, s.partners.items[tie]), tie


@kernel
def landing(s: Moves, t: int, u: int, tie: int, tolerance: int) -> int:
    """Where u may go once t has taken its channel, so that the cost rises by `tolerance` at most.
    That is the channel of t if it will do, or else a random one. It may be NOWHERE."""
    table = s.table
    a, b = table.plan[t], table.plan[u]
    # The most that u may pay, once t has moved from a to b.
    level = tolerance + cost_at(table, t, a) - cost_at(table, t, b) + _after(s, u, b, tie, a, b)
    y = a
    if _after(s, u, y, tie, a, b) > level >= cost_at(table, u, b):
        y = channel_within(s, u, level, False)
    return y if _after(s, u, y, tie, a, b) <= level and a != b else NOWHERE


@kernel
def _after(s: Moves, u: int, y: int, tie: int, a: int, b: int) -> int:
    """What u would pay on channel y, once the other end of the tie has moved from a to b."""
    return cost_at(s.table, u, y) - due(s.penalty, tie, y - a) + due(s.penalty, tie, y - b)
