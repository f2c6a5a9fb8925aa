"""A scenario as its file states it: the settings, the cells and their relations."""

from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aosconf.core.arrays import Bools, FloatMatrix, Ints
from aosconf.core.errors import InputError
from aosconf.core.textfile import UNREADABLE
from aosconf.problems.fap.cost259.settings import Settings, channels_of, read_settings, separations
from aosconf.problems.fap.cost259.syntax import (
    CELLS,
    GENERAL,
    RELATIONS,
    Block,
    by_key,
    read_blocks,
    shown,
    text_of,
)

MOST_TRANSCEIVERS = 100_000  # and as many cells
MOST_RELATIONS = 2_000_000
LARGEST_DEMAND = 64
UNSTATED = -1

_ROW = 7  # numbers that are kept of each relation


class Cell(NamedTuple):
    name: str
    site: str
    demand: int  # its transceivers: the BCCH, and then TCHs
    blocked: frozenset[int]


class Relations(NamedTuple):
    """A column for each field. A relation is of an ordered pair of cells, given by their places."""

    first: Ints
    second: Ints
    handover: Bools
    separation: Ints  # or UNSTATED
    rating: FloatMatrix  # of the same channel, and of adjacent ones


@dataclass(frozen=True)
class Scenario:
    path: Path
    settings: Settings
    cells: list[Cell]
    relations: Relations

    @property
    def demands(self) -> Ints:
        return np.array([cell.demand for cell in self.cells])

    @property
    def cell_of(self) -> Ints:
        """For each transceiver, the place of its cell."""
        return np.repeat(np.arange(len(self.cells)), self.demands)

    @property
    def ranks(self) -> Ints:
        """For each transceiver, its place in its cell. The BCCH has 0."""
        cell = self.cell_of
        return np.arange(cell.size) - np.searchsorted(cell, cell)


def read_scenario(path: Path) -> Scenario:
    settings, cells, rows = None, [], array("d")
    places: dict[str, int] = {}
    for block in read_blocks(path, "SCENARIO", (CELLS, RELATIONS)):
        if block.section == RELATIONS:
            rows.extend(_relation(block, places))
            if len(rows) > _ROW * MOST_RELATIONS:
                raise block.head.error(f"a scenario may have {MOST_RELATIONS:,} relations at most.")
        elif block.section == CELLS:
            cells.append(cell := _cell(block))
            if places.setdefault(cell.name, len(places)) != len(cells) - 1:
                raise block.head.error(f"cell {cell.name[:40]} is given twice. Keep one.")
            if len(cells) > MOST_TRANSCEIVERS:
                raise block.head.error(f"a scenario may have {MOST_TRANSCEIVERS:,} cells at most.")
        else:
            settings = read_settings(block)
    if settings is None:
        raise InputError(f"{path}: has no section {GENERAL}, as a COST 259 scenario must.")
    if not 1 <= (size := sum(cell.demand for cell in cells)) <= MOST_TRANSCEIVERS:
        raise InputError(
            f"{path}: the demands must add up to between 1 and {MOST_TRANSCEIVERS:,} "
            f"transceivers, not {size:,}."
        )
    return Scenario(path, settings, cells, _columns(path, rows, cells))


def _cell(block: Block) -> Cell:
    block.head.expect("cell", 1, 1)
    if len(block.statements) < 3 or any(len(r.fields) > 1 for r in block.statements[1:3]):
        raise block.head.error("a cell must start with `site; sector; demand;`.")
    site, _, demand, *rest = block.statements
    if UNREADABLE in text_of(block.head) + text_of(site):  # two such names could become one
        raise site.error("a name is not valid UTF-8 text. Save the file as UTF-8.")
    stated = by_key(rest)
    for key, record in stated.items():
        if key not in ("LOC", "LBC"):
            raise record.error(f"after its demand, a cell has LOC and LBC, not `{shown(record)}`.")
        if key == "LOC":
            record.expect("LOC (x, y);", 2, 2)
    return Cell(
        name=text_of(block.head),
        site=text_of(site),
        demand=demand.whole(0, "the demand", LARGEST_DEMAND),
        blocked=channels_of(stated.get("LBC")),
    )


def _relation(block: Block, places: dict[str, int]) -> tuple[float, ...]:
    """The line, and then the fields of `Relations`."""
    head = block.head
    head.expect("cell cell", 2, 2)
    try:
        first, second = places[head.fields[0].strip("|")], places[head.fields[1].strip("|")]
    except KeyError as error:
        raise head.error(f"{CELLS}, above, has no cell {error.args[0][:40]}.") from None
    if first == second:
        raise head.error("a cell is related to itself. Remove this relation.")
    handover, separation, same, adjacent = 0, UNSTATED, 0.0, 0.0
    for key, record in by_key(block.statements).items():
        if key == "DA":
            record.expect("DA same [adjacent]", 2, 3)
            same = record.real(1, "a rating", least=0)
            adjacent = record.real(2, "a rating", least=0) if len(record.fields) > 2 else 0.0
        elif key == "H":
            record.expect("H 1", 2, 2)
            handover = record.whole(1, "H", 1)
        elif key == "S":
            separation = separations(record, 1)[0]
        else:
            raise record.error(f"only H, S and DA are known in a relation, not `{shown(record)}`.")
    return head.line, first, second, handover, separation, same, adjacent


def _columns(path: Path, rows: "array[float]", cells: list[Cell]) -> Relations:
    table = np.array(rows).reshape(-1, _ROW)
    lines, first, second, handover, separation = table[:, :5].astype(np.int64).T
    keys = first * len(cells) + second
    order = keys.argsort(kind="stable")
    if (repeats := order[1:][np.diff(keys[order]) == 0]).size:
        k = repeats.min()
        pair = f"{cells[first[k]].name[:40]} {cells[second[k]].name[:40]}"
        raise InputError(f"{path}, line {lines[k]}: the relation {pair} is given twice. Keep one.")
    return Relations(first, second, handover > 0, separation, table[:, 5:].copy())
