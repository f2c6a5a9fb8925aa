"""What a scenario asks of each two transceivers: a separation, and the cost of being close."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aosconf.core.arrays import FloatMatrix, Ints
from aosconf.core.errors import InputError
from aosconf.problems.fap.cost259.scenario import UNSTATED, Scenario
from aosconf.problems.fap.lists import expand, lists

MOST_PAIRS = 5_000_000
REASONS = ("co-cell", "co-site", "handover", "stated", "interference")
_CO_CELL, _CO_SITE, _HANDOVER, _STATED, _INTERFERENCE = range(len(REASONS))


class Pairs(NamedTuple):
    """A column for each field. Both orders of a pair are in one row, the lower number first."""

    first: Ints
    second: Ints
    separation: Ints  # the least distance between their channels
    reason: Ints  # for that separation, as a place in REASONS
    rating: FloatMatrix  # of the same channel, and of adjacent ones


def transceiver_pairs(scenario: Scenario) -> Pairs:
    """Those that must keep apart or that interfere, in rising order of their cells."""
    cells, demands = _cell_pairs(scenario), scenario.demands
    _check_size(scenario, int(demands[cells.first] @ demands[cells.second]))
    cell = scenario.cell_of
    members = lists(cell, np.arange(cell.size), demands.size)
    row, first = expand(members, cells.first)
    place, second = expand(members, cells.second[row])
    row, first = row[place], first[place]
    is_tch = np.minimum(scenario.ranks, 1)
    at = row, is_tch[first], is_tch[second]
    pairs = Pairs(first, second, cells.separation[at], cells.reason[at], cells.rating[row])
    kept = (first < second) & ((pairs.separation > 0) | pairs.rating.any(axis=1))
    return Pairs._make(column[kept] for column in pairs)


def _cell_pairs(scenario: Scenario) -> Pairs:
    """As for transceivers, but a separation is a 2 × 2 table: by each one's being a TCH."""
    settings, relations, count = scenario.settings, scenario.relations, len(scenario.cells)
    ends = np.sort([relations.first, relations.second], axis=0)
    keys = np.append(ends[0] * count + ends[1], _keys_within_sites(scenario))
    keys, rows = np.unique(keys, return_inverse=True)
    of_relation, of_site = np.split(rows, [relations.first.size])
    separation, reason = np.zeros((2, keys.size, 2, 2), np.int64)

    def require(rows: Ints, least: ArrayLike, why: int) -> None:
        before = separation[rows]
        np.maximum.at(separation, rows, least)
        reason[rows] = np.where(separation[rows] > before, why, reason[rows])

    require(np.flatnonzero(keys // count == keys % count), settings.co_cell, _CO_CELL)
    require(of_site, settings.co_site, _CO_SITE)
    handover, is_rising = np.reshape(settings.handover, (2, 2)), relations.first < relations.second
    require(of_relation[relations.handover & is_rising], handover, _HANDOVER)
    require(of_relation[relations.handover & ~is_rising], handover.T, _HANDOVER)
    stated = relations.separation != UNSTATED
    separation[of_relation[stated]] = 0  # it replaces the above, even where they are larger
    require(of_relation[stated], relations.separation[stated, None, None], _STATED)
    for distance, ratings in enumerate(relations.rating.T):
        require(of_relation[ratings > settings.tolerable], distance + 1, _INTERFERENCE)

    rating = np.zeros((keys.size, 2))
    np.add.at(rating, of_relation, relations.rating * (relations.rating >= settings.significant))
    return Pairs(keys // count, keys % count, separation, reason, rating)


def _keys_within_sites(scenario: Scenario) -> Ints:
    """Of each two cells of one site, and of each cell with itself."""
    numbers: dict[str, int] = {}
    site = np.array([numbers.setdefault(cell.site, len(numbers)) for cell in scenario.cells])
    _check_size(scenario, int(np.square(np.bincount(site)).sum() // 2))
    first, second = expand(lists(site, np.arange(site.size), len(numbers)), site)
    keys: Ints = first * site.size + second
    return keys[first <= second]


def _check_size(scenario: Scenario, pairs: int) -> None:
    if pairs > MOST_PAIRS:
        raise InputError(
            f"{scenario.path}: too large. Its sites and relations make about {pairs:,} pairs of "
            f"transceivers, and the limit is {MOST_PAIRS:,}."
        )
