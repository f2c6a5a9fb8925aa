"""Runs an algorithm whose knobs a user has declared."""

import functools
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.declared.declaration import DeclaredTarget, Goal, target_of
from aosconf.algorithms.declared.objectives import HYPERVOLUME, IGD_PLUS
from aosconf.algorithms.driver import solve
from aosconf.algorithms.result import Result
from aosconf.campaign.runners.algorithm import AlgorithmRunner, details, trace_alone
from aosconf.campaign.runners.objectives import OBJECTIVES, Yardstick
from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import OTHER_COST, WORST_COST, Outcome, Trial
from aosconf.core.errors import InputError
from aosconf.core.pareto import spread_out
from aosconf.core.usercode import Code
from aosconf.problems.problem import Instance
from aosconf.space.plugins import with_plugins

_KEPT_POINTS = 100  # of a test run's front, for the report


@dataclass(frozen=True, kw_only=True)
class DeclarationRunner(AlgorithmRunner):
    """Measures the runs of a user's algorithm, in whatever language."""

    family: str = "declared"
    companions: tuple[Path, ...] = ()

    @property
    @abstractmethod
    def target(self) -> DeclaredTarget: ...

    def target_on(self, instance: Instance) -> DeclaredTarget:
        return self.target

    @property
    def penalty(self) -> float:
        return WORST_COST  # since it may return a cost of any scale

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*self.companions, *super().named_files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(super().moved(to), companions=tuple(map(to, self.companions)))

    def maximizes(self, instance: Instance) -> bool:
        return self.target.algorithm.maximize and not self.target.algorithm.objectives

    def dimension(self, instance: Instance) -> int:
        return self._goal(instance).dimension

    def check(self, instance: Instance) -> None:
        goal = self._goal(instance)
        if self.objective == IGD_PLUS and goal.indicators and goal.indicators.front is None:
            raise InputError(
                f"the objective igd+ needs the known front of {instance.name}. Declare it as "
                "front, or use the objective hypervolume."
            )
        if goal.optimum is None and OBJECTIVES[self.objective].needs_optimum and not self.cutoff:
            where = "target.optimum" if self.is_program else "@aosconf.algorithm(optimum=...)"
            raise InputError(
                f"the objective {self.objective} needs the optimum of {instance.name}. Declare it "
                f"with {where}, or use the objective best or gap."
            )

    def prepare(self, trial: Trial) -> None:
        super().prepare(trial)
        self.target.warm_up(self.target.schema.resolve(trial.config))

    def prepare_shared(self, trial: Trial) -> None:
        self.prepare(trial)

    def run_once(self, trial: Trial) -> Outcome:
        goal, result = self._goal(trial.instance), self._solve(trial)
        if (cost := result.cost) is None or self.cutoff:
            evaluations = self.budget.evaluations_for(goal.dimension)
            reference = goal.optimum
            if reference is None and self.objective == "gap":
                reference = _reference_cost(self, trial.instance, evaluations)
            elif self.objective == HYPERVOLUME:
                reference = -self._full_volume(goal, trial.instance, evaluations)
            yardstick = Yardstick(evaluations, self.budget.seconds, reference, goal.precision)
            cost = self._cost(trial, result, yardstick)
        warning = self._warning(result, goal.dimension)
        if not (trial.is_test and result.history):
            return Outcome(cost, details=trace_alone(result), warning=warning)
        # COCO's figures go by dimension. Without one, the report measures gaps from the history.
        kept = result if goal.dimension else replace(result, hits=None)
        more: dict[str, Any] = {OTHER_COST: True} if result.cost_is_best is False else {}
        if result.front and result.indicators:
            more |= result.indicators | {"front": _thinned(result.front)}
        return Outcome(cost, details=details(kept, goal.dimension or None) | more, warning=warning)

    def _full_volume(self, goal: Goal, instance: Instance, evaluations: int | None) -> float:
        """The hypervolume that costs 0: the known front's, or else what the defaults reach."""
        assert goal.indicators
        volume = goal.indicators.best_volume or -_reference_cost(self, instance, evaluations)
        if not volume > 0:
            raise InputError(
                f"on {instance.name} the defaults find no solution that beats the reference point "
                "in every objective, so the hypervolume has no scale. Move that point outwards."
            )
        return volume

    def _target_for(self, trial: Trial) -> DeclaredTarget:
        return self.target

    def _goal(self, instance: Instance) -> Goal:
        goal = self.target_on(instance).algorithm.goal(python_argument(instance), self.budget)
        return replace(goal, indicator=self.objective) if goal.indicators else goal

    def _solve(self, trial: Trial) -> Result:
        target, goal = self._target_for(trial), self._goal(trial.instance)
        config = target.schema.resolve(trial.config)
        return solve(target, goal, config, self.budget, trial.seed, trial.trace, cap=trial.bound)

    def _warning(self, result: Result, dimension: int) -> str:
        """Runs that all solve their problem tie by their best cost, however long they took."""
        if self.objective == HYPERVOLUME and result.cost is None and result.best == 0:
            return (
                "runs find no solution that beats the reference point in every objective, so they "
                "tie at a hypervolume of 0. Move that point outwards, or use the objective igd+."
            )
        is_early = result.evaluations < (self.budget.evaluations_for(dimension) or 0)
        is_blind = result.cost is None and self.objective in ("best", "gap")
        if not (is_early and is_blind and self.budget.seconds is None):
            return ""
        return (
            f"runs end before their budget, and the objective {self.objective} gives no credit "
            'for that. To count the evaluations, declare optimum=... and use "evaluations".'
        )


@dataclass(frozen=True, kw_only=True)
class DeclaredRunner(DeclarationRunner):
    """Runs a function that is declared with `@aosconf.algorithm`."""

    code: Code

    @property
    def target(self) -> DeclaredTarget:
        return with_plugins(target_of(self.code.load()), self.plugins)

    @property
    def facts(self) -> dict[str, Any]:
        return super().facts | self.code.facts("target")

    @property
    def codes(self) -> tuple[Code, ...]:
        return (self.code, *super().codes)

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*self.code.files, *super().named_files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(super().moved(to), code=self.code.moved(to))

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str | None:
        return self._run_command(self.code, trial, scenario, {"--config": config_file})


def _thinned(front: list[dict[str, Any]]) -> list[list[float]]:
    points = np.array([member["costs"] for member in front])
    return [[float(f"{v:.7g}") for v in row] for row in points[spread_out(points, _KEPT_POINTS)]]


@functools.lru_cache(maxsize=4096)
def _reference_cost(
    runner: DeclarationRunner, instance: Instance, evaluations: int | None
) -> float:
    """What the declared defaults reach with seed 0, which is the same on every worker."""
    budget = Budget(evaluations) if evaluations else runner.target.default_budget
    return runner.within(budget)._solve(Trial({}, instance, 0)).best
