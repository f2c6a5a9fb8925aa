"""Random networks in each format: sectors on a plane, of which the nearest interfere."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from aosconf.core.arrays import Floats, Ints
from aosconf.core.errors import InputError, unknown
from aosconf.problems.fap.gsm_files import ENDINGS, REJECTION, THRESHOLD, WITHIN_SECTOR

HARD = 10**8
MOST_TRANSCEIVERS = 100_000
MOST_ENDS = 10_000_000  # of constraints, two for each
_GSM_DEMAND = (2, 5)
_COST259_DEMAND = (1, 3)
_HANDOVERS = 0.1  # the share of the relations, the strongest, that have one
_SECTORS_PER_SITE = 3
_SHADOWING = 0.25  # the deviation of the logarithm of a path's effective length


@dataclass(frozen=True)
class Style:
    """A kind of fixed-spectrum network, shaped like a family of FAP08."""

    demand: tuple[int, int]  # the fewest and the most transceivers of a sector
    widest: int  # the largest s, which holds within a sector
    wider: float  # the share of the constraints with some s that have a larger one
    penalties: tuple[int, int] = (1, 1)
    hard: bool = False  # whether the constraints with s > 0 cost HARD


STYLES = {
    "cells": Style(demand=(2, 3), widest=2, wider=0.27),
    "links": Style(demand=(1, 1), widest=4, wider=0.62),
    "weighted": Style(demand=(1, 1), widest=2, wider=0.2, penalties=(1, 100)),
    "hard": Style(demand=(4, 5), widest=2, wider=0.09, penalties=(100, 14_000), hard=True),
}


def fixed_spectrum(size: int, neighbours: int, kind: str, seed: int) -> str:
    """The text of a `.ctr` file."""
    if kind not in STYLES:
        raise unknown("kind", kind, STYLES)
    style, rng = STYLES[kind], np.random.default_rng(seed)
    sectors = _sectors(size, neighbours, style.demand, rng)
    first, second, rank = _interference(sectors, neighbours, rng)
    separation = (
        (np.log(rank) / math.log(style.wider)).astype(int).clip(0, style.widest - style.hard)
    )
    least, most = style.penalties
    strength = np.clip((1 - rank) ** 1.5 + rng.normal(0, 0.1, rank.size), 0, 1)
    penalty = np.round(least * (most / least) ** strength)
    own = [(k, k, style.widest, most) for k in range(len(sectors))]
    lines = [
        f"{a} {b} R > {s} {HARD if style.hard and s else p:.0f}\n"
        for g, h, s, p in (*own, *zip(first, second, separation, penalty, strict=True))
        for a in sectors[g]
        for b in sectors[h]
        if a < b
    ]
    if len(sectors[-1]) == 1 and len(sectors) - 1 not in second:
        lines.append(f"{size - 2} {size - 1} R > 0 {least}\n")  # the last one named gives the size
    return "".join(lines)


def measured_gsm(size: int, neighbours: int, channels: int, seed: int) -> dict[str, str]:
    """The text of each of a GSM network's four files, by its ending."""
    if not 1 <= channels <= 124:
        raise InputError(f"a GSM band has from 1 to 124 channels, not {channels}.")
    rng = np.random.default_rng(seed)
    sectors = _sectors(size, neighbours, _GSM_DEMAND, rng)
    first, second, rank = _interference(sectors, neighbours, rng)
    # In both directions, the C/I ratio in dB rises as the interference weakens.
    means = 6 + 30 * np.sqrt(np.tile(rank, 2)) + rng.normal(0, 3, 2 * rank.size)
    deviations = rng.uniform(4, 9, means.size)
    ratios = zip(np.append(first, second), np.append(second, first), means, deviations, strict=True)
    band = _counted(range(1, channels + 1))
    tables = (
        ["id type sector site count channels"]
        + [
            f"{t} {'TCH' if t > members.start else 'BCCH'} {k} {k // _SECTORS_PER_SITE} {band}"
            for k, members in enumerate(sectors)
            for t in members
        ],
        ["sector separation count transceivers"]
        + [f"{k} 2 {_counted(members)}" for k, members in enumerate(sectors)],
        ["victim interferer mean deviation"]
        + [f"{g} {h} {mean:.2f} {deviation:.2f}" for g, h, mean, deviation in sorted(ratios)],
        ["key value", f"{THRESHOLD} 6", f"{REJECTION} 18"]
        + [f"{key} 100000" for keys in WITHIN_SECTOR for key in keys],
    )
    return {ending: "\n".join(lines) + "\n" for ending, lines in zip(ENDINGS, tables, strict=True)}


def cost259_scenario(size: int, neighbours: int, channels: int, seed: int) -> str:
    """The text of a `.scen` file, with the separations of K and ratings like those of siemens1."""
    if not 1 <= channels <= 374:
        raise InputError(f"a GSM 1800 band has from 1 to 374 channels, not {channels}.")
    rng = np.random.default_rng(seed)
    cells = _sectors(size, neighbours, _COST259_DEMAND, rng)
    first, second, rank = _interference(cells, neighbours, rng)
    rank = np.tile(rank, 2)
    ratings = np.minimum(0.3 * 10 ** (rng.normal(0, 0.3, rank.size) - 3 * rank), 1)
    relations = zip(np.append(first, second), np.append(second, first), rank, ratings, strict=True)
    sections = {
        "FORMAT": ["TYPE SCENARIO;", "VERSION 1.0;"],
        "GENERAL_INFORMATION": [
            f"SCENARIO_ID generated_{seed};",
            f"SPECTRUM (1, {channels});",
            "CO_SITE_SEPARATION 2;",
            "DEFAULT_CO_CELL_SEPARATION 4;",
            "HANDOVER_SEPARATION 2 1 2 1;",
            "MINIMAL_SIGNIFICANT_INTERFERENCE 0.0001;",
            "DEMAND_MODEL ABSOLUTE;",
        ],
        "CELLS": [
            f"{k} {{ S{k // _SECTORS_PER_SITE}; {k % _SECTORS_PER_SITE + 1}; {len(members)}; }}"
            for k, members in enumerate(cells)
        ],
        "CELL_RELATIONS": [
            f"{g} {h} {{ {'H 1; ' if place <= _HANDOVERS else ''}DA {co:.6f} {co / 20:.6f}; }}"
            for g, h, place, co in sorted(relations)
        ],
    }
    return "".join("\n  ".join([f"{name} {{", *body]) + "\n}\n" for name, body in sections.items())


def _counted(numbers: range) -> str:
    return " ".join(map(str, (len(numbers), *numbers)))


def _sectors(
    size: int, neighbours: int, demand: tuple[int, int], rng: np.random.Generator
) -> list[range]:
    """The transceivers of each sector."""
    if not (2 <= size <= MOST_TRANSCEIVERS and 1 <= neighbours <= MOST_ENDS / size):
        raise InputError(
            f"the size must be from 2 to {MOST_TRANSCEIVERS:,}, the neighbours at least 1, and "
            f"their product at most {MOST_ENDS:,}, not {size:,} × {neighbours:,}."
        )
    ends = np.cumsum(rng.integers(*demand, size, endpoint=True))
    cuts = [0, *ends[ends < size].tolist(), size]
    return list(map(range, cuts, cuts[1:]))


def _interference(
    sectors: list[range], neighbours: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """The pairs of sectors that interfere, and their ranks in (0, 1], the strongest first."""
    count = len(sectors)
    degree = max(neighbours * count / sectors[-1].stop - 1, 1)
    places = rng.random((count, 2))
    nearest = KDTree(places).query(places, range(1, min(count, math.ceil(3 * degree)) + 1))[1]
    pairs = np.sort(np.column_stack([np.indices(nearest.shape)[0].ravel(), nearest.ravel()]))
    first, second = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0).T
    length = np.hypot(*(places[first] - places[second]).T)
    length *= rng.lognormal(0, _SHADOWING, length.size)
    kept = np.argsort(length)[: math.ceil(count * degree / 2)]
    return first[kept], second[kept], np.arange(1, kept.size + 1) / max(kept.size, 1)
