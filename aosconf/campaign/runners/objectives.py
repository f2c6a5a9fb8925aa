"""From the result of a run to a cost that can be averaged over instances. Lower is better."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from aosconf.algorithms.result import Result
from aosconf.campaign.runners.trial import WORST_COST
from aosconf.problems.gap import relative_gap

SOLVED = 1e-8


@dataclass(frozen=True)
class Yardstick:
    """What a run on one instance is measured against."""

    evaluations: int | None
    seconds: float | None
    reference: float | None  # the optimal, best-known or reference cost
    precision: float = SOLVED  # the error at which a problem is solved
    typical: float | None = None  # the median cost of random solutions


def error(result: Result, yardstick: Yardstick) -> float:
    """log10 of the final error.

    A solved run costs log10(precision) - 1, plus the share of the budget that it took.
    """
    assert result.error is not None
    if result.error > yardstick.precision:
        return math.log10(result.error)
    solved_at = result.history[-1][0]
    if yardstick.evaluations:
        share = solved_at / yardstick.evaluations
    else:
        assert yardstick.seconds
        share = solved_at / result.evaluations * result.seconds / yardstick.seconds
    return math.log10(yardstick.precision) - 1 + min(share, 1)


def ecdf_area(result: Result, yardstick: Yardstick) -> float:
    """The share of the area above the run's ECDF, on a logarithmic axis of evaluations."""
    assert result.hits and yardstick.evaluations
    axis = math.log(yardstick.evaluations + 1)
    return sum(math.log(hit) / axis if hit else 1 for hit in result.hits) / len(result.hits)


def targets(result: Result, yardstick: Yardstick) -> float:
    """The share of the 51 targets that the run missed."""
    assert result.hits
    return result.hits.count(None) / len(result.hits)


def evaluations(result: Result, yardstick: Yardstick) -> float:
    """The evaluations until the optimum was reached.

    A run that misses it costs the budget, times 1 plus the share of its first error that is left.
    """
    assert yardstick.evaluations and yardstick.reference is not None
    errors = {at: cost - yardstick.reference for at, cost in result.history}
    for at, left in errors.items():
        if left <= yardstick.precision:
            return at
    share_left = min(errors.values()) / max(errors.values()) if errors else 1
    return yardstick.evaluations * (1 + share_left)


def seconds(result: Result, yardstick: Yardstick) -> float:
    """The time until the optimum was reached or the time was up. Infinite if it ended otherwise.

    Without an optimum, a run has finished if it ends by itself within its budget.
    """
    if yardstick.reference is None:
        has_finished = result.evaluations < (yardstick.evaluations or math.inf)
    else:
        best = min(result.best, math.inf if result.cost is None else result.cost)
        has_finished = best - yardstick.reference <= yardstick.precision
    is_stopped = result.seconds >= (yardstick.seconds or math.inf)
    return result.seconds if has_finished or is_stopped else math.inf


def gap(result: Result, yardstick: Yardstick) -> float:
    """(best - reference) / |reference|, or the plain difference if the reference is 0."""
    assert yardstick.reference is not None
    return relative_gap(result.best, yardstick.reference)


def scaled(result: Result, yardstick: Yardstick) -> float:
    """(best - reference) / (typical - reference): 0 at the reference, and 1 for a random solution.

    Unlike the gap, it stays the same when an instance's costs are shifted. It falls back on the
    gap where random solutions are no worse than the reference.
    """
    reference, typical = yardstick.reference, yardstick.typical
    assert reference is not None
    if typical is None or typical <= reference:
        return gap(result, yardstick)
    return (result.best - reference) / (typical - reference)


def best(result: Result, yardstick: Yardstick) -> float:
    """The best cost found, as it is."""
    return result.best


@dataclass(frozen=True)
class Objective:
    cost: Callable[[Result, Yardstick], float]
    penalty: float  # the cost of a failed run
    needs_optimum: bool = False
    needs_evaluations: bool = False  # in the budget
    needs_targets: bool = False  # which only a continuous problem has
    needs_several: bool = False  # objectives, and no other suits those
    is_bounded: bool = False  # its costs have one narrow range on all instances


OBJECTIVES = {
    "error": Objective(error, 30.0, needs_optimum=True, is_bounded=True),
    "ecdf_area": Objective(
        ecdf_area,
        2.0,
        needs_optimum=True,
        needs_evaluations=True,
        needs_targets=True,
        is_bounded=True,
    ),
    "targets": Objective(targets, 2.0, needs_optimum=True, needs_targets=True, is_bounded=True),
    "evaluations": Objective(evaluations, WORST_COST, needs_optimum=True, needs_evaluations=True),
    "seconds": Objective(seconds, WORST_COST, needs_optimum=True),
    "gap": Objective(gap, 1e6),
    "scaled": Objective(scaled, 1e6),
    "best": Objective(best, WORST_COST),
    # The best cost of a run with several objectives is its negated hypervolume, or its IGD+.
    "hypervolume": Objective(gap, WORST_COST, needs_several=True),
    "igd+": Objective(best, WORST_COST, needs_several=True),
}
