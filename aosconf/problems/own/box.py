"""The bounds of a continuous problem, as users write them."""

from typing import Any

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError

_LARGEST_BOUND = 1e300  # so that no mutant overflows


def read_box(bounds: Any) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, from (low, high) pairs or an object with `lb` and `ub`."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs = np.array(bounds, dtype=float)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not pairs.size:
        raise InputError("bounds must be a (low, high) pair for each variable, or a Bounds.")
    for i, (low, high) in enumerate(pairs.tolist()):
        if not -_LARGEST_BOUND <= low <= high <= _LARGEST_BOUND:
            raise InputError(f"bounds[{i}] = ({low}, {high}) must be finite, with low ≤ high.")
    return pairs[:, 0].copy(), pairs[:, 1].copy()
