"""The knobs and the other parameters of the meta-hyper-heuristic. The defaults are the paper's."""

import itertools
from collections.abc import Iterable
from dataclasses import replace

from aosconf.algorithms.de.bounds import BOUNDS
from aosconf.algorithms.hmhh import (
    diversity,
    epochs,
    islands,
    local_search,
    opening,
    series,
    species,
)
from aosconf.algorithms.hmhh.allocation import ALLOCATION
from aosconf.algorithms.hmhh.constituents import CONSTITUENTS, KNOBS_OF
from aosconf.control.catalogue import controllers_for, knob_check, knob_parameters
from aosconf.core.parameters import ALWAYS, Choice, Condition, Integer, Parameter
from aosconf.core.schema import Schema

_LINEUPS = tuple(
    "+".join(names)
    for size in range(len(CONSTITUENTS.names), 1, -1)
    for names in itertools.combinations(CONSTITUENTS.names, size)
)
_OF_SEVERAL = (
    Choice("constituents", _LINEUPS[0], "The constituents that take part.", choices=_LINEUPS),
    Integer(
        "period", 5, "k: iterations between allocations.", valid=(1, 10**9), tune=(1, 50), log=True
    ),
    *islands.PARAMETERS,
)
KNOBS = (ALLOCATION, epochs.NP, epochs.RIVAL_NP, *itertools.chain(*KNOBS_OF.values()))


def _only(condition: Condition, group: Iterable[Parameter]) -> list[Parameter]:
    """A group of parameters whose roots are active only under a condition."""
    return [replace(p, condition=condition) if p.condition == ALWAYS else p for p in group]


def _of_constituent(name: str) -> list[Parameter]:
    lineups = tuple(lineup for lineup in _LINEUPS if name in lineup.split("+"))
    ways = (("allocation", (name,)), ("constituents", lineups), (epochs.RIVAL.name, (name,)))
    of_knobs = [parameter for knob in KNOBS_OF[name] for parameter in knob_parameters(knob)]
    return _only(tuple((way,) for way in ways), [*of_knobs, *CONSTITUENTS[name].parameters])


SCHEMA = Schema(
    [
        *knob_parameters(ALLOCATION),
        *_only(((("allocation.control", tuple(controllers_for(ALLOCATION))),),), _OF_SEVERAL),
        *knob_parameters(epochs.NP),
        *(parameter for name in CONSTITUENTS.names for parameter in _of_constituent(name)),
        *local_search.PARAMETERS,
        *species.PARAMETERS,
        diversity.ALPHA,
        *BOUNDS.parameters("reflect"),
        *epochs.PARAMETERS,
        *_only((((epochs.RIVAL.name, CONSTITUENTS.names),),), knob_parameters(epochs.RIVAL_NP)),
        *opening.PARAMETERS,
        *series.PARAMETERS,
    ],
    map(knob_check, KNOBS),
)
