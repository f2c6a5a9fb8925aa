"""The interference of any plan and the constraints that it breaks, in real channel numbers."""

import itertools
import math
from typing import Any

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.problems.constraints import MOST_LISTED, Validity
from aosconf.problems.fap.cost259.pairs import REASONS, Pairs
from aosconf.problems.fap.cost259.scenario import Scenario

_DECIMALS = 12  # beyond them, a sum of decimal ratings shows only that floats are binary
_BARS = {
    "spectrum": "outside the spectrum",
    "globally blocked": "blocked in all cells",
    "locally blocked": "blocked in this cell",
}
_SEPARATIONS = {
    "stated": "the separation S of their relation",
    "interference": "the separation that keeps their interference tolerable",
}


def interference(pairs: Pairs, plan: Ints) -> float:
    distance = abs(plan[pairs.first] - plan[pairs.second])
    close = distance <= 1
    return round(math.fsum(pairs.rating[close, distance[close]]), _DECIMALS)


def validity(scenario: Scenario, pairs: Pairs, plan: Ints) -> Validity:
    """A transceiver on a channel that it may not use counts once, as does a pair too close."""
    channels, ranks = plan.tolist(), scenario.ranks
    cells = [scenario.cells[place] for place in scenario.cell_of]

    def bar(t: int) -> str | None:
        if channels[t] not in scenario.settings.spectrum:
            return "spectrum"
        if channels[t] in scenario.settings.blocked:
            return "globally blocked"
        return "locally blocked" if channels[t] in cells[t].blocked else None

    def violation(constraint: str, transceivers: list[int], fault: str) -> dict[str, Any]:
        who = " and ".join(
            f"{f'TCH {ranks[t]}' if ranks[t] else 'BCCH'} of cell {cells[t].name} on {channels[t]}"
            for t in transceivers
        )
        return {
            "constraint": constraint,
            "cells": [cells[t].name for t in transceivers],
            "channels": [channels[t] for t in transceivers],
            "message": f"{who}: {fault}.",
        }

    def too_close(k: int) -> dict[str, Any]:
        reason, least = REASONS[pairs.reason[k]], int(pairs.separation[k])
        fault = f"{_SEPARATIONS.get(reason, f'the {reason} separation')} is {least}"
        return violation(reason, [pairs.first[k], pairs.second[k]], fault) | {"separation": least}

    barred = {t: kind for t in range(plan.size) if (kind := bar(t))}
    close = np.flatnonzero(abs(plan[pairs.first] - plan[pairs.second]) < pairs.separation)
    listed = itertools.chain(
        (violation(kind, [t], f"the channel is {_BARS[kind]}") for t, kind in barred.items()),
        map(too_close, close[:MOST_LISTED].tolist()),
    )
    return Validity(len(barred) + close.size, list(itertools.islice(listed, MOST_LISTED)))
