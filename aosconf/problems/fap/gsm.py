"""Measurement-based GSM networks (Luna et al. 2007): from their files to the model."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from aosconf.core.errors import InputError
from aosconf.core.filenames import beside
from aosconf.problems.fap import gsm_files
from aosconf.problems.fap.gsm_files import ENDINGS, REJECTION, THRESHOLD, WITHIN_SECTOR
from aosconf.problems.fap.lists import expand, lists
from aosconf.problems.fap.network import MOST_CELLS, new_network
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.records import Record
from aosconf.problems.fap.units import decimals_for
from aosconf.problems.instances import Find
from aosconf.problems.problem import Instance

# Two sectors, and the costs of the same channel and of adjacent ones.
_RELATION = np.dtype([("victim", np.int64), ("interferer", np.int64), ("cost", float, 2)])


def locate(name: str, find: Find) -> Instance:
    main = find(name)
    files = [main]
    for ending in ENDINGS[1:]:
        wanted = main.with_name(main.name[: -len(ENDINGS[0])] + ending)
        if not (sibling := beside(main, wanted.name)):
            raise InputError(f"{wanted}: no such file. It must be beside {main.name}.")
        files.append(sibling)
    return Instance(name, "fap", tuple(files))


def load(instance: Instance) -> Fap:
    trx_file, sector_file, ratio_file, option_file = instance.files
    options = gsm_files.read_options(option_file)
    sectors = gsm_files.read_sectors(sector_file)
    transceivers = gsm_files.read_transceivers(trx_file, sectors)
    relations = np.fromiter(_relations(ratio_file, sectors, options), _RELATION)

    twins = {twin: g for g, twin in enumerate(dict.fromkeys(transceivers))}
    group = np.array([twins[transceiver] for transceiver in transceivers])
    sector = np.array([twin.sector for twin in twins])
    is_bcch = np.array([twin.is_bcch for twin in twins])
    lowest = min(twin.channels[0] for twin in twins)
    channels = max(twin.channels[-1] for twin in twins) - lowest + 1
    groups = lists(sector, np.arange(sector.size), len(sectors))
    sizes = np.diff(groups.start)
    edges = sizes[relations["victim"]] @ sizes[relations["interferer"]]
    if max(group.size * channels, 2 * edges) > MOST_CELLS:
        raise InputError(
            f"{trx_file}: too large. Transceivers × channels ({group.size:,} × {channels}) and "
            f"2 × relations ({edges:,}) may each be {MOST_CELLS:,} at most."
        )
    allowed = np.zeros((sector.size, channels), bool)
    for twin, g in twins.items():
        allowed[g, np.array(twin.channels) - lowest] = True

    # Each relation of sectors becomes one for each ordered pair of their groups.
    relation, first = expand(groups, relations["victim"])
    place, second = expand(groups, relations["interferer"][relation])
    first, cost = first[place], relations["cost"][relation[place]]
    within = sector[first] == sector[second]
    penalties = np.array([[options[key] for key in keys] for keys in WITHIN_SECTOR])
    cost[within] = penalties[(is_bcch[first] | is_bcch[second])[within].astype(int)]
    cost[first == second] *= 2  # the one edge stands for both orders

    members = np.bincount(group)
    decimals = decimals_for(cost.max(axis=1) @ (members[first] * members[second]), option_file)
    by_group = group.argsort(kind="stable")
    return Fap(
        name=instance.name,
        network=new_network(
            group, allowed, first, second, np.rint(cost * 10**decimals).astype(int)
        ),
        sectors=lists(sector[group[by_group]], by_group, len(sectors)),
        lowest=lowest,
        decimals=decimals,
    )


def _relations(
    path: Path, sectors: dict[str, Record], options: dict[str, float]
) -> Iterator[tuple[int, int, tuple[float, float]]]:
    """Those in the file, and each sector with itself, which as yet costs nothing."""
    for victim, interferer, mean, deviation in gsm_files.read_ratios(path, sectors):
        if victim != interferer:
            margin = options[THRESHOLD] - mean
            adjacent = margin - options[REJECTION]
            yield victim, interferer, (_percent(margin, deviation), _percent(adjacent, deviation))
    for sector in range(len(sectors)):
        yield sector, sector, (0, 0)


def _percent(x: float, deviation: float) -> float:
    """100·Φ(x / σ), or its limit for σ = 0."""
    return 50 * math.erfc(-x / deviation / math.sqrt(2)) if deviation else 50 + 50 * np.sign(x)
