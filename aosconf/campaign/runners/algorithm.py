"""What the runners of built-in and of declared algorithms have in common."""

from abc import ABC, abstractmethod
from dataclasses import asdict
from typing import Any

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.campaign.runners.trial import Trial
from aosconf.problems.problem import Instance

_DETAILS = ("best", "error", "evaluations", "hits", "history", "trace")


class AlgorithmRunner(ABC):
    """Runs an algorithm whose knobs are known, within a budget, and measures it by an objective."""

    family: str
    budget: Budget
    objective: str

    @property
    @abstractmethod
    def target(self) -> Target: ...

    @property
    def facts(self) -> dict[str, Any]:
        """What decides its results besides its files, for a campaign's fingerprint."""
        limits = {f"budget.{name}": value for name, value in asdict(self.budget).items()}
        return {"objective": self.objective} | limits

    @abstractmethod
    def check(self, instance: Instance) -> object:
        """Refuse an instance that cannot be read, or on which the objective has no meaning."""

    @abstractmethod
    def prepare(self, trial: Trial) -> None: ...


def details(result: Result, dimension: int | None) -> dict[str, Any]:
    """What a campaign keeps of a test run."""
    return {name: getattr(result, name) for name in _DETAILS} | {"dimension": dimension}
