"""Runs an algorithm that a user has declared with `@aosconf.algorithm`."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.declared.declaration import DeclaredTarget, target_of
from aosconf.algorithms.driver import solve
from aosconf.algorithms.result import Result
from aosconf.campaign.runners.algorithm import AlgorithmRunner, details
from aosconf.campaign.runners.objectives import OBJECTIVES, Yardstick
from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import OTHER_COST, WORST_COST, Outcome, Trial
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code
from aosconf.problems.problem import Instance
from aosconf.space.plugins import with_plugins


@dataclass(frozen=True)
class DeclaredRunner(AlgorithmRunner):
    code: Code
    companions: tuple[Path, ...] = ()
    family: str = field(default="declared", kw_only=True)

    @property
    def target(self) -> DeclaredTarget:
        return with_plugins(target_of(self.code.load()), self.plugins)

    @property
    def penalty(self) -> float:
        return WORST_COST  # since it may return a cost of any scale

    @property
    def facts(self) -> dict[str, Any]:
        return super().facts | self.code.facts("target")

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.code.files, *self.companions, *super().files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        companions = tuple(map(to, self.companions))
        return replace(super().moved(to), code=self.code.moved(to), companions=companions)

    def maximizes(self, instance: Instance) -> bool:
        return self.target.algorithm.maximize

    def dimension(self, instance: Instance) -> int:
        return self.target.algorithm.goal(python_argument(instance), self.budget).dimension

    def check(self, instance: Instance) -> None:
        goal = self.target.algorithm.goal(python_argument(instance), self.budget)
        if goal.optimum is None and OBJECTIVES[self.objective].needs_optimum:
            raise InputError(
                f"the objective {self.objective} needs the optimum of {instance.name}. Declare it "
                "with @aosconf.algorithm(optimum=...), or use the objective best or gap."
            )

    def prepare(self, trial: Trial) -> None:
        self.target.warm_up(self.target.schema.resolve(trial.config))

    def prepare_shared(self, trial: Trial) -> None:
        self.prepare(trial)

    def shell_command(self, trial: Trial, config_file: Path, folder: Path) -> str | None:
        return self._run_command(self.code, trial, folder, {"--config": config_file})

    def run_once(self, trial: Trial) -> Outcome:
        target, instance = self.target, python_argument(trial.instance)
        config = target.schema.resolve(trial.config)
        goal = target.algorithm.goal(instance, self.budget)
        result = solve(target, goal, config, self.budget, trial.seed, trial.trace)
        if (cost := result.cost) is None:
            evaluations = self.budget.evaluations_for(goal.dimension)
            reference = goal.optimum
            if reference is None and self.objective == "gap":
                reference = _reference_cost(self, instance, evaluations)
            yardstick = Yardstick(evaluations, self.budget.seconds, reference, goal.precision)
            cost = OBJECTIVES[self.objective].cost(result, yardstick)
        warning = self._warning(result, goal.dimension)
        if not (trial.is_test and result.history):
            return Outcome(cost, warning=warning)
        # COCO's figures go by dimension. Without one, the report measures gaps from the history.
        kept = result if goal.dimension else replace(result, hits=None)
        flags = {OTHER_COST: True} if result.cost_is_best is False else {}
        return Outcome(cost, details=details(kept, goal.dimension or None) | flags, warning=warning)

    def _warning(self, result: Result, dimension: int) -> str:
        """Runs that all solve their problem tie by their best cost, however long they took."""
        is_early = result.evaluations < (self.budget.evaluations_for(dimension) or 0)
        is_blind = result.cost is None and self.objective in ("best", "gap")
        if not (is_early and is_blind and self.budget.seconds is None):
            return ""
        return (
            f"runs end before their budget, and the objective {self.objective} gives no credit "
            'for that. To count the evaluations, declare optimum=... and use "evaluations".'
        )


@functools.lru_cache(maxsize=4096)
def _reference_cost(runner: DeclaredRunner, instance: str | None, evaluations: int | None) -> float:
    """What the declared defaults reach with seed 0, which is the same on every worker."""
    target = runner.target
    budget = Budget(evaluations) if evaluations else target.default_budget
    return solve(
        target, target.algorithm.goal(instance, budget), target.schema.resolve(), budget, 0
    ).best
