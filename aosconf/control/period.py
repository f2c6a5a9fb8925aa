"""Periods of evaluations, for the controllers that judge a value by the progress that it made."""

from aosconf.control.generation import LARGEST_GAIN, Generation, best_after, gain
from aosconf.core.arrays import Floats
from aosconf.core.floats import ratio, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.struct import Struct

DEPTH = Integer("depth", 2, "k: the past periods that count.", valid=(1, 100), tune=(1, 10))
PARENT_WEIGHT = Real(
    "parent_weight", 0.0, "Of the gains over parents, beside those of the best cost.", valid=(0, 1)
)


class Period(Struct):
    """It ends with the generation that completes its length."""

    length: int
    parent_weight: float
    spent: int = 0
    effort: float = 0.0
    gained: float = 0.0


@kernel
def ends(period: Period, generation: Generation) -> bool:
    """Add a generation to the period, and say whether it is the last."""
    period.spent += generation.size
    period.effort += (
        total(generation.effort[: generation.size]) if generation.has_effort else generation.size
    )
    period.gained += gain(generation.best_so_far, best_after(generation))
    for i in range(generation.size if period.parent_weight else 0):
        period.gained += period.parent_weight * gain(generation.parents[i], generation.offspring[i])
    return period.spent >= period.length


@kernel
def restart(period: Period) -> float:
    """Begin the next period. Returns what the last one gained, over its offspring's mean effort."""
    mean_effort = ratio(period.effort, period.spent)
    gained = min(period.gained / mean_effort, LARGEST_GAIN) if mean_effort > 0 else period.gained
    period.spent, period.effort, period.gained = 0, 0.0, 0.0
    return gained


@kernel
def remember(newest_first: Floats, value: float) -> None:
    for i in range(newest_first.size - 1, 0, -1):
        newest_first[i] = newest_first[i - 1]
    newest_first[0] = value


@kernel
def recency_mean(newest_first: Floats, weights: Floats) -> float:
    """The mean of the values that have a weight, each also weighing one more than the next."""
    known = 0
    for weight in weights:
        known += weight > 0
    return mean_of_newest(newest_first, weights, known)


@kernel
def mean_of_newest(newest_first: Floats, weights: Floats, known: int) -> float:
    """The same over the `known` newest values, whose weights may be 0."""
    weighted = whole = 0.0
    for i in range(known):
        weighted += (known - i) * weights[i] * newest_first[i]
        whole += (known - i) * weights[i]
    return ratio(weighted, whole)
