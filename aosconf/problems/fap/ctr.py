"""Fixed-spectrum instances: `GSM2-184.ctr@39` is a file of constraints and a number of channels."""

import itertools
import re
from array import array
from pathlib import Path

import numpy as np

from aosconf.core.arrays import IntMatrix
from aosconf.core.errors import InputError
from aosconf.core.filenames import beside, plain_name
from aosconf.core.textfile import is_title
from aosconf.problems.fap.lists import Lists, owners_of
from aosconf.problems.fap.network import MOST_CELLS, MOST_CHANNELS, MOST_COST, new_network
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.published import PUBLISHED, best_known
from aosconf.problems.fap.records import Record, read_records
from aosconf.problems.fap.twins import with_twins_grouped
from aosconf.problems.instances import Find
from aosconf.problems.problem import Instance

MOST_TRANSCEIVERS = 1_000_000
LARGEST_SECTOR = 4  # the file names no sectors, so up to this many twins count as one
_FORM = "a b R > s [p]"


def locate(name: str, find: Find) -> Instance:
    path = find(_parse_name(name)[0])
    published = beside(path, PUBLISHED)
    return Instance(name, "fap", (path, published) if published else (path,))


def load(instance: Instance) -> Fap:
    path, *published = instance.files
    channels = _parse_name(instance.name)[1]
    first, second, separation, penalty = _read_constraints(path).T
    size = int(max(first.max(), second.max())) + 1
    reach = min(int(separation.max()) + 1, channels)
    if max(size * channels, first.size * reach) > MOST_CELLS:
        raise InputError(
            f"{path}: too large. Transceivers × channels ({size:,} × {channels}) and constraints × "
            f"separation ({first.size:,} × {reach}) may each be {MOST_CELLS:,} at most."
        )
    if penalty.sum(dtype=float) > MOST_COST:
        raise InputError(f"{path}: the penalties add up to more than 2^58. Scale them down.")
    by_distance = penalty[:, None] * (np.arange(reach) <= separation[:, None])
    allowed = np.ones((size, channels), bool)
    network = with_twins_grouped(new_network(np.arange(size), allowed, first, second, by_distance))
    return Fap(
        name=instance.name,
        network=network,
        sectors=_cut(network.members),
        optimum=best_known(published[0], path.name, channels) if published else None,
    )


def _parse_name(name: str) -> tuple[str, int]:
    file, count = (name, "") if plain_name(name).endswith(".ctr") else name.rsplit("@", 1)
    if not count:
        raise InputError(
            f"{file}: the number of channels is missing, and a .ctr file does not hold it. "
            f"Write it after the name, as in {file}@39."
        )
    if not (re.fullmatch("[0-9]{1,9}", count) and 1 <= int(count) <= MOST_CHANNELS):
        raise InputError(
            f"{file}: the number of channels after @ must be from 1 to {MOST_CHANNELS}, "
            f"not {count!r}."
        )
    return file, int(count)


def _read_constraints(path: Path) -> IntMatrix:
    """A row a, b, s, p for each line."""
    numbers = array("q")
    for record in itertools.dropwhile(_is_title, read_records(path)):
        record.expect(_FORM, 5, 6)
        if record.fields[2].upper() != "R" or record.fields[3] != ">":
            raise record.error(f"only constraints of the form `{_FORM}` are known.")
        a = record.whole(0, "a transceiver", MOST_TRANSCEIVERS - 1)
        b = record.whole(1, "a transceiver", MOST_TRANSCEIVERS - 1)
        if a == b:
            raise record.error(f"transceiver {a} is constrained against itself. Remove the line.")
        separation = record.whole(4, "the separation", MOST_CHANNELS)
        penalty = record.whole(5, "the penalty", MOST_COST) if len(record.fields) > 5 else 1
        numbers.extend((a, b, separation, penalty))
    if not numbers:
        raise InputError(f"{path}: holds no constraints. Each line should be `{_FORM}`.")
    return np.frombuffer(numbers, np.int64).reshape(-1, 4)


def _is_title(record: Record) -> bool:
    """Whether it starts with a word, and has no number where a constraint has its separation."""
    fields = record.fields
    return is_title(fields[0]) and not (">" in fields[:-1] and fields[-1].isdigit())


def _cut(groups: Lists) -> Lists:
    rank = np.arange(groups.items.size) - groups.start[owners_of(groups)]
    starts = np.flatnonzero(rank % LARGEST_SECTOR == 0)
    return Lists(start=np.append(starts, rank.size), items=groups.items)
