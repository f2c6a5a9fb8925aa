"""Real costs are counted in whole units of 10^−decimals, so that incremental costs are exact."""

from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.problems.fap.network import MOST_COST

MOST_DECIMALS = 9


def decimals_for(worst: float, path: Path) -> int:
    """As many as leave room for the cost of the worst plan."""
    for decimals in range(MOST_DECIMALS, 0, -1):
        if worst * 10**decimals <= MOST_COST:
            return decimals
    raise InputError(f"{path}: the penalties add up to more than 2^58 / 10. Scale them down.")
