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
    shorter: tuple[Budget, ...] = field(default=(), kw_only=True)  # than `budget`, in rising order

    @property
    @abstractmethod
    def target(self) -> Target:
        """With the plugins added."""

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(file for plugin in self.plugins for file in plugin.files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(self, plugins=tuple(plugin.moved(to) for plugin in self.plugins))

    def within(self, budget: Budget) -> Self:
        """This runner, with another budget as its only one."""
        changes: dict[str, Any] = {"budget": budget, "shorter": ()}
        return replace(self, **changes)

    @property
    def limits(self) -> dict[str, Any]:
        """The budget as a scenario writes it, with a list for a limit that has several values."""
        budgets = [asdict(budget) for budget in (*self.shorter, self.budget)]
        return {
            name: last if last == budgets[0][name] else [budget[name] for budget in budgets]
            for name, last in budgets[-1].items()
        }

    @property
    def facts(self) -> dict[str, Any]:
        """What decides its results besides its files, for a campaign's fingerprint."""
        limits = {f"budget.{name}": value for name, value in self.limits.items()}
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

    def prepare_shared(self, trial: Trial) -> None:
        """The part of `prepare` that workers could not divide among them."""
        self.prepare(trial)

    def run(self, trial: Trial) -> Outcome:
        """With several budgets, the cost is the mean of a run within each.

        An algorithm may plan for its budget, so a long run does not show what a short one does.
        The record is the longest run's, with the cost of each in `budget_costs`.
        """
        outcome = self.run_once(trial)
        if not self.shorter:
            return outcome
        unrecorded = replace(trial, trace=False, coco_log=None)
        costs = [self.within(budget).run_once(unrecorded).cost for budget in self.shorter]
        costs.append(outcome.cost)
        cost = sum(costs) / len(costs)
        kept = {"budget_costs": list(map(float, costs))} if trial.is_test else {}
        return replace(outcome, cost=cost, details=outcome.details | kept)

    @abstractmethod
    def run_once(self, trial: Trial) -> Outcome:
        """One run within `budget`."""


def details(result: Result, dimension: int | None) -> dict[str, Any]:
    """What a campaign keeps of a test run."""
    return {name: getattr(result, name) for name in _DETAILS} | {"dimension": dimension}
