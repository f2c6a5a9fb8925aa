"""A run is a series of stages: epochs of a population, and searches from a single point."""

from dataclasses import dataclass
from typing import Protocol

from aosconf.algorithms.tracker import Tracker
from aosconf.core.parameters import Config
from aosconf.core.rng import Rng
from aosconf.problems.problem import ContinuousProblem, Objective


@dataclass(frozen=True, kw_only=True)
class Shared:
    """What all stages of a run have in common."""

    problem: ContinuousProblem
    objective: Objective
    config: Config
    tracker: Tracker
    rng: Rng


class Stage(Protocol):
    def advance(self, until: int) -> None:
        """Take some steps, and none after the meter shows `until` evaluations."""

    @property
    def is_over(self) -> bool: ...

    def sample(self) -> dict[str, float]:
        """One row of the trace."""
