"""From a scenario to the sparse model, in which a broken separation is one more penalty."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import Bools, IntMatrix, Ints
from aosconf.core.errors import InputError
from aosconf.problems.constraints import Constrained, Validity
from aosconf.problems.discrete import genes_from
from aosconf.problems.fap.cost259 import checking
from aosconf.problems.fap.cost259.pairs import Pairs, transceiver_pairs
from aosconf.problems.fap.cost259.scenario import Scenario
from aosconf.problems.fap.cost259.settings import HIGHEST_CHANNEL
from aosconf.problems.fap.lists import lists
from aosconf.problems.fap.network import MOST_CELLS, MOST_CHANNELS, new_network
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.units import decimals_for


@dataclass(frozen=True, kw_only=True)
class Cost259(Fap, Constrained):
    """A gene is a place in `channels`, where each wide gap of blocked channels is narrowed."""

    scenario: Scenario
    pairs: Pairs
    channels: Ints

    @property
    def ceiling(self) -> float:
        return self.unit * self.hard

    def decode(self, genes: Ints) -> list[int]:
        solution: list[int] = self.channels[genes].tolist()
        return solution

    def cost(self, solution: Any) -> float:
        return checking.interference(self.pairs, self._plan(solution))

    def validity(self, solution: Any) -> Validity:
        return checking.validity(self.scenario, self.pairs, self._plan(solution))

    def _plan(self, solution: Any) -> Ints:
        return genes_from(solution, self.dimension, HIGHEST_CHANNEL + 1, "channel")


def new_problem(name: str, scenario: Scenario) -> Cost259:
    pairs = transceiver_pairs(scenario)
    cell, spectrum = scenario.cell_of, scenario.settings.spectrum
    reach = max(2, min(int(pairs.separation.max(initial=0)), len(spectrum)))
    if max(cell.size * len(spectrum), pairs.first.size * reach) > MOST_CELLS:
        raise InputError(
            f"{scenario.path}: too large. Transceivers × channels ({cell.size:,} × "
            f"{len(spectrum)}) and pairs × separation ({pairs.first.size:,} × {reach}) may each "
            f"be {MOST_CELLS:,} at most."
        )
    is_leader = _leaders(scenario, pairs)
    group = np.cumsum(is_leader) - 1
    allowed = _allowed(scenario, cell[is_leader])
    kept = _without_wide_gaps(allowed, reach)
    decimals, hard, penalty = _penalties(scenario, pairs, reach)
    # One pair stands for all of two groups, or for all within a group.
    first, second = group[pairs.first], group[pairs.second]
    edges = np.unique(first * group.size + second, return_index=True)[1]
    sector = np.cumsum(scenario.ranks == 0) - 1
    return Cost259(
        name=name,
        network=new_network(group, allowed[:, kept], first[edges], second[edges], penalty[edges]),
        sectors=lists(sector, np.arange(cell.size), sector[-1] + 1),
        decimals=decimals,
        hard=hard,
        scenario=scenario,
        pairs=pairs,
        channels=spectrum.start + kept,
    )


def _leaders(scenario: Scenario, pairs: Pairs) -> Bools:
    """Which transceivers start a group of twins.

    A cell's TCHs are twins. Its BCCH is one of them, unless its type changes a separation.
    """
    cell, ranks = scenario.cell_of, scenario.ranks
    t, u = np.append(pairs.first, pairs.second), np.append(pairs.second, pairs.first)
    keys = np.ravel_multi_index(
        (cell[t], u, np.tile(pairs.separation, 2)), (cell[-1] + 1, cell.size, MOST_CHANNELS + 1)
    )
    # Each separation from another cell must come up twice: for the BCCH and for the first TCH.
    compared = np.flatnonzero((ranks[t] < 2) & (cell[t] != cell[u]))
    _, places, counts = np.unique(keys[compared], return_index=True, return_counts=True)
    is_split = np.isin(cell, cell[t[compared[places[counts == 1]]]])
    is_leader: Bools = (ranks == 0) | ((ranks == 1) & is_split)
    return is_leader


def _allowed(scenario: Scenario, cells: Ints) -> NDArray[np.bool_]:
    """By group and by place in the spectrum. `cells` has the cell of each group."""
    spectrum = scenario.settings.spectrum
    usable = ~np.isin(spectrum, list(scenario.settings.blocked))
    allowed = np.tile(usable, (cells.size, 1))
    for row, cell in zip(allowed, (scenario.cells[place] for place in cells), strict=True):
        row[[channel - spectrum.start for channel in cell.blocked if channel in spectrum]] = False
        if not row.any():
            raise InputError(f"{scenario.path}: every channel is blocked in cell {cell.name[:40]}.")
    return allowed


def _without_wide_gaps(allowed: NDArray[np.bool_], reach: int) -> Ints:
    """The channels to keep: of a gap, only so many that no penalty reaches across it."""
    used = np.flatnonzero(allowed.any(axis=0))
    channels = np.arange(used[0], used[-1] + 1)
    previous = used[np.searchsorted(used, channels, side="right") - 1]
    return channels[channels - previous < reach]


def _penalties(scenario: Scenario, pairs: Pairs, reach: int) -> tuple[int, int, IntMatrix]:
    """The decimals, the penalty of a broken separation, and each pair's by channel distance."""
    is_broken = np.arange(reach) < pairs.separation[:, None]
    ceiling = (pairs.rating * ~is_broken[:, :2]).max(axis=1).sum() + 1
    worst = ceiling * (is_broken[:, 0].sum() + 1) + pairs.rating.sum()
    decimals = decimals_for(worst, scenario.path)
    penalty = np.zeros(is_broken.shape, np.int64)
    penalty[:, :2] = np.rint(pairs.rating * 10**decimals)
    hard = int((penalty * ~is_broken).max(axis=1).sum()) + 10**decimals
    return decimals, hard, penalty + hard * is_broken
