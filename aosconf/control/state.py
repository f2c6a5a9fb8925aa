"""The state of a search: the features that every algorithm has, and those that a user declares."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aosconf.control.generation import Generation, best_after
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct

MOST_FEATURES = 20  # that a user declares
COLUMN = "state:"  # begins the name of a feature in a trace
NO_FEATURE = "none"


class Feature(NamedTuple):
    """One number that describes the search, and the range in which it usually lies."""

    name: str
    low: float
    high: float
    log: bool = False


UNIVERSAL = (
    Feature("progress", 0, 1),  # the share of the budget spent
    Feature("success", 1e-3, 1, log=True),  # the share of recent offspring that beat their parents
    Feature("stagnation", 1, 1e4, log=True),  # the offspring since the best cost last improved
    Feature("spread", 1e-8, 1, log=True),  # the population's radius, over the largest so far
)
_PROGRESS, _SUCCESS, _STAGNATION, SPREAD, _DECLARED = range(len(UNIVERSAL) + 1)
_RECENT = 50  # offspring, which weigh as much in `success` as all before them


class SearchState(Struct):
    values: Floats  # of the universal features and then the declared ones; empty if none is read
    has_spread: bool  # it takes a pass over the population, so it is worked out only if it is read
    largest_inertia: float = 0.0


def new_state(declared: Sequence[Feature], has_spread: bool) -> SearchState:
    values = np.array([0, 0.5, 0, 1, *(feature.low for feature in declared)], float)
    return SearchState(values=values, has_spread=has_spread)


NO_STATE = SearchState(values=np.zeros(0), has_spread=False)


def features_by_name(declared: Sequence[Feature]) -> dict[str, tuple[int, Feature]]:
    """Each with its place in the state. A declared feature replaces a universal one of its name."""
    return {f.name: (place, f) for place, f in enumerate((*UNIVERSAL, *declared))}


def named_values(state: SearchState, declared: Sequence[Feature]) -> dict[str, float]:
    """The features as they were last read."""
    pairs = enumerate(zip((*UNIVERSAL, *declared), state.values.tolist(), strict=False))
    return {f.name: value for place, (f, value) in pairs if place != SPREAD or state.has_spread}


@kernel
def read_state(state: SearchState, generation: Generation) -> None:
    """Before a proposal."""
    values, declared = state.values, generation.declared
    values[_PROGRESS] = generation.progress
    for i in range(min(declared.size, values.size - _DECLARED)):
        values[_DECLARED + i] = declared[i]
    if state.has_spread:
        inertia = generation.inertia()
        if 0 <= inertia < math.inf:
            state.largest_inertia = max(state.largest_inertia, inertia)
            if state.largest_inertia > 0:
                values[SPREAD] = math.sqrt(inertia / state.largest_inertia)


@kernel
def note_outcome(state: SearchState, generation: Generation) -> None:
    """Once the offspring have their costs."""
    values, size = state.values, generation.size
    successes = 0
    for i in range(size):
        successes += generation.offspring[i] < generation.parents[i]
    values[_SUCCESS] = (_RECENT * values[_SUCCESS] + successes) / (_RECENT + size)
    has_improved = best_after(generation) < generation.best_so_far
    values[_STAGNATION] = 0.0 if has_improved else values[_STAGNATION] + size
