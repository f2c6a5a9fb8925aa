"""Problems with hard constraints, whose solutions may be invalid."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

MOST_LISTED = 10_000


@dataclass(frozen=True)
class Validity:
    """Which hard constraints a solution breaks.

    Attributes:
        broken: How many they are.
        violations: The first `MOST_LISTED` of them. Each has its kind as `constraint`, a sentence
            as `message`, and whatever else its problem knows.
    """

    broken: int
    violations: list[dict[str, Any]]

    def fields(self) -> dict[str, Any]:
        """As a run's result and `evaluate` name them."""
        return {"valid": not self.broken, "broken": self.broken, "violations": self.violations}


class Constrained(ABC):
    """A problem whose `cost` leaves the hard constraints out, and takes invalid solutions too."""

    @property
    @abstractmethod
    def ceiling(self) -> float:
        """More than any valid solution costs. A search pays it for each broken constraint."""

    @abstractmethod
    def validity(self, solution: Any) -> Validity: ...


def breaks(broken: int) -> str:
    """Such as `breaks 2 hard constraints`."""
    return f"breaks {broken:,} hard constraint{'s' * (broken != 1)}"
