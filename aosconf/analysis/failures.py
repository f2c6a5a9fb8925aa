"""What a failed run costs."""

import numpy as np

from aosconf.core.arrays import FloatMatrix


def judged(costs: FloatMatrix, failed: np.ndarray, penalty: float | None) -> FloatMatrix:
    """The costs, with a stated penalty for each failure, or else more than any success costs."""
    successes = costs[~failed]
    if penalty is None:
        penalty = successes.max() + (np.ptp(successes) or 1) if successes.size else 0.0
    return np.where(failed, penalty, costs)
