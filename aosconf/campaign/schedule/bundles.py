"""How many runs go to a worker in one message.

A message and a commit for each would take as long as a run of a millisecond does.
"""

import math
from collections.abc import Iterable

_SECONDS = 0.05  # that a bundle should take at most
_MOST_RUNS = 12
_FADING = 0.8  # of a slow run's weight, with each bundle


class BundleSize:
    """It is 1 until runs have proved short, and falls back at once after a slow one."""

    def __init__(self) -> None:
        self._run_seconds = _SECONDS

    @property
    def runs(self) -> int:
        return max(1, math.floor(min(_SECONDS / self._run_seconds, _MOST_RUNS)))

    def note(self, seconds: Iterable[float]) -> None:
        """Those of the runs of a bundle."""
        self._run_seconds = max(*seconds, _FADING * self._run_seconds, _SECONDS / _MOST_RUNS / 2)
