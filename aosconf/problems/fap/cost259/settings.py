"""The section GENERAL_INFORMATION of a scenario."""

import difflib
import math
from dataclasses import dataclass

from aosconf.problems.fap.cost259.syntax import Block, by_key, pair_at, shown, text_of
from aosconf.problems.fap.network import MOST_CHANNELS
from aosconf.problems.fap.records import Record

HIGHEST_CHANNEL = 999_999
ID = "SCENARIO_ID"

_SPECTRUM, _BLOCKED, _MODEL = "SPECTRUM", "GLOBALLY_BLOCKED_CHANNELS", "DEMAND_MODEL"
_SITE, _CELL, _HANDOVER = "CO_SITE_SEPARATION", "DEFAULT_CO_CELL_SEPARATION", "HANDOVER_SEPARATION"
_LEAST, _MOST = "MINIMAL_SIGNIFICANT_INTERFERENCE", "MAXIMAL_TOLERABLE_INTERFERENCE"
_REQUIRED = (_SPECTRUM, _SITE, _CELL, _HANDOVER)
_KEYS = (*_REQUIRED, _BLOCKED, _MODEL, _LEAST, _MOST)
_ALIKE = 0.85  # an unknown key that is this similar to a known one is taken for a slip


@dataclass(frozen=True, kw_only=True)
class Settings:
    name: str  # empty if the file states none
    spectrum: range
    blocked: frozenset[int]
    co_site: int
    co_cell: int
    handover: list[int]  # BCCH→BCCH, BCCH→TCH, TCH→BCCH and TCH→TCH
    significant: float  # a lower rating counts as 0
    tolerable: float  # a higher rating is forbidden


def read_settings(block: Block) -> Settings:
    stated = by_key(block.statements)
    for key, record in stated.items():
        _check_key(key, record)
    if missing := [key for key in _REQUIRED if key not in stated]:
        raise block.head.error(f"add {', '.join(missing)} to this section.")
    if (model := stated.get(_MODEL)) and text_of(model, 1).upper() != "ABSOLUTE":
        raise model.error(f"only `{_MODEL} ABSOLUTE` is known, not `{shown(model)}`.")
    return Settings(
        name=text_of(stated[ID], 1) if ID in stated else "",
        spectrum=_spectrum(stated[_SPECTRUM]),
        blocked=channels_of(stated.get(_BLOCKED)),
        co_site=separations(stated[_SITE], 1)[0],
        co_cell=separations(stated[_CELL], 1)[0],
        handover=separations(stated[_HANDOVER], 4),
        significant=_rating(stated.get(_LEAST), 0.0),
        tolerable=_rating(stated.get(_MOST), math.inf),
    )


def channels_of(record: Record | None) -> frozenset[int]:
    """Those that follow a statement's key."""
    if record is None:
        return frozenset()
    places = range(1, len(record.fields))
    return frozenset(record.whole(k, "a channel", HIGHEST_CHANNEL) for k in places)


def separations(record: Record, count: int) -> list[int]:
    """Those that follow a statement's key."""
    record.expect(record.fields[0] + " separation" * count, count + 1, count + 1)
    return [record.whole(k + 1, "a separation", MOST_CHANNELS) for k in range(count)]


def _check_key(key: str, record: Record) -> None:
    """Names and notes are skipped, but no setting may be lost among them."""
    if swallowed := [field for field in record.fields[1:] if field.upper() in _KEYS]:
        raise record.error(f"a `;` is missing before {swallowed[0]}.")
    if key not in _KEYS and (alike := difflib.get_close_matches(key[:60], _KEYS, 1, _ALIKE)):
        raise record.error(f"{key[:60]} is unknown. Did you mean {alike[0]}?")


def _spectrum(record: Record) -> range:
    record.expect(f"{_SPECTRUM} (lowest, highest)", 2, 2)
    ends = pair_at(record, 1, "(lowest, highest)")
    lowest, highest = (ends.whole(k, "a channel", HIGHEST_CHANNEL) for k in range(2))
    if not 0 <= highest - lowest < MOST_CHANNELS:
        raise record.error(
            f"the spectrum must have from 1 to {MOST_CHANNELS} channels, the lowest first, "
            f"not those from {lowest} to {highest}."
        )
    return range(lowest, highest + 1)


def _rating(record: Record | None, default: float) -> float:
    if record is None:
        return default
    record.expect(f"{record.fields[0]} rating", 2, 2)
    return record.real(1, "a rating", least=0)
