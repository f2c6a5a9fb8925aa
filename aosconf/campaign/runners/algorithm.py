"""What the runners of built-in and of declared algorithms have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.campaign.runners.trial import Outcome, Trial
from aosconf.core.usercode import Code
from aosconf.problems.problem import Instance

_DETAILS = ("best", "error", "evaluations", "hits", "history", "trace")


class _Measured:
    """Each kind of runner has these among its own fields, in an order of its own."""

    family: str
    budget: Budget
    objective: str


@dataclass(frozen=True)
class AlgorithmRunner(_Measured, ABC):
    """Runs an algorithm whose knobs are known, within a budget, and measures it by an objective."""

    plugins: tuple[Code, ...] = field(default=(), kw_only=True)

    @property
    @abstractmethod
    def target(self) -> Target:
        """With the plugins added."""

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(file for plugin in self.plugins for file in plugin.files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(self, plugins=tuple(plugin.moved(to) for plugin in self.plugins))

    @property
    def facts(self) -> dict[str, Any]:
        """What decides its results besides its files, for a campaign's fingerprint."""
        limits = {f"budget.{name}": value for name, value in asdict(self.budget).items()}
        facts = {"objective": self.objective} | limits
        for plugin in self.plugins:
            facts |= plugin.facts(f"plugin {plugin.name}")
            if isinstance(plugin.source, str):
                facts[f"the plugin {plugin.source}"] = "a module"
        return facts

    def maximizes(self, instance: Instance) -> bool:
        """Whether its costs on an instance are the negatives of the user's values."""
        return False

    @abstractmethod
    def dimension(self, instance: Instance) -> int:
        """What a budget for each dimension is multiplied by."""

    @abstractmethod
    def check(self, instance: Instance) -> object:
        """Refuse an instance that cannot be read, or on which the objective has no meaning."""

    @abstractmethod
    def prepare(self, trial: Trial) -> None: ...

    @abstractmethod
    def run(self, trial: Trial) -> Outcome: ...


def details(result: Result, dimension: int | None) -> dict[str, Any]:
    """What a campaign keeps of a test run."""
    return {name: getattr(result, name) for name in _DETAILS} | {"dimension": dimension}
