"""What a failed run costs when arms are compared. This needs numpy alone."""

import numpy as np
from numpy.typing import NDArray

_RANGES = 10  # as in PAR10, where a timeout counts as ten times the limit
SECONDS = "seconds"  # the objective of running time


def result_statuses(objective: str) -> tuple[str, ...]:
    """Those of runs that did not fail. Where time is the cost, running out of it is a result."""
    return ("ok", "capped", "timeout") if objective == SECONDS else ("ok",)


def judged(
    costs: NDArray[np.float64], failed: NDArray[np.bool_], penalty: float | None = None
) -> NDArray[np.float64]:
    """The costs of some runs, in which each failed run has the `failure_cost` of them all."""
    return np.where(failed, failure_cost(costs, failed, penalty), costs)


def failure_cost(
    costs: NDArray[np.float64], failed: NDArray[np.bool_], penalty: float | None = None
) -> float:
    """The cost of a failed run, which is worse than that of any successful one.

    It is the scenario's penalty, if there is one and it is worse than every success. Otherwise it
    is the worst success plus ten times the range of the successes, or the cost that was recorded
    for the failures if that lies in between. A stand-in such as 1e30 would swamp every mean.

    Args:
        costs: The recorded costs, in an array of any shape.
        failed: Which of these runs failed.
        penalty: The cost of a failed run, if the scenario states one.
    """
    successes, recorded = costs[~failed], costs[failed & np.isfinite(costs)]
    worst = successes.max(initial=-np.inf)
    if penalty is not None and penalty > worst:
        return penalty
    limits = recorded[recorded > worst].tolist()
    if successes.size:
        limits.append(worst + _RANGES * (np.ptp(successes) or abs(worst) or 1))
    return float(min(limits, default=np.nan))
