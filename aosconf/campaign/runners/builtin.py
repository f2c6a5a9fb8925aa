"""Runs a built-in algorithm."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.campaign.runners.algorithm import AlgorithmRunner, details, trace_alone
from aosconf.campaign.runners.objectives import OBJECTIVES, SOLVED, Yardstick
from aosconf.campaign.runners.trial import Outcome, Trial, run_trial
from aosconf.core.errors import InputError
from aosconf.problems import instances
from aosconf.problems.constraints import Constrained
from aosconf.problems.problem import Instance, Problem
from aosconf.runs.warm_up import warm_up, warm_up_core
from aosconf.space.plugins import with_plugins
from aosconf.space.targets import get_target

TUNING_BACKEND = "compiled"
_INVALID = "a run on {} found no valid solution. Such a run costs more than any that finds one."

_load = functools.lru_cache(maxsize=256)(instances.load)
_warm: set[tuple[str, str, str]] = set()


@dataclass(frozen=True)
class BuiltinRunner(AlgorithmRunner):
    name: str
    test_backend: str = "cocoex"
    has_original_defaults: bool = False  # for what a trial leaves open
    precision: float | None = None  # the error at which a run ends, in place of the problem's

    @property
    def target(self) -> Target:
        return with_plugins(get_target(self.name, self.family), self.plugins)

    @property
    def facts(self) -> dict[str, Any]:
        stated = {} if self.precision is None else {"precision": self.precision}
        return super().facts | {"test_backend": self.test_backend} | stated

    def as_begun(self, fingerprint: Mapping[str, Any], store_format: int | None) -> Self:
        return replace(self, has_original_defaults=store_format == 1)

    def prepare_shared(self, trial: Trial) -> None:
        problem = self._problem(trial)
        warm_up_core(get_target(self.name, self.family), self._for_warming_up(problem))
        self._yardstick(trial.instance, problem)

    def prepare(self, trial: Trial) -> None:
        super().prepare(trial)
        problem = self._problem(trial)
        if (key := (self.name, self.family, self._backend(trial))) not in _warm:
            warm_up(get_target(self.name, self.family), self._for_warming_up(problem))
            _warm.add(key)
        self._yardstick(trial.instance, problem)

    def prepare_alone(self, trial: Trial) -> None:
        """Load only the kernels that this configuration needs."""
        self.check(trial.instance)
        run_trial(self.within(Budget(1)), trial)

    def run_once(self, trial: Trial) -> Outcome:
        problem = self._problem(trial)
        result, log = self._solve(trial, problem)
        kept, warning = details(result, problem.dimension), ""
        if isinstance(problem, Constrained):
            kept["broken"] = result.broken
            if result.broken:  # fewer are better, which leads the tuner towards valid solutions
                result = replace(result, best=result.best + result.broken * problem.ceiling)
                kept["best"], warning = None, _INVALID.format(trial.instance.name)
        cost = self._cost(trial, result, self._yardstick(trial.instance, problem))
        if not trial.is_test:
            return Outcome(cost, details=trace_alone(result), warning=warning)
        return Outcome(cost, details=kept, coco_log=log, warning=warning)

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str | None:
        return self._run_command(self.name, trial, scenario, {"--config": config_file})

    def dimension(self, instance: Instance) -> int:
        return self._load(instance, TUNING_BACKEND).dimension

    def check(self, instance: Instance) -> None:
        """Read an instance, and refuse it if the objective cannot measure a run on it."""
        problem = _load(instance, TUNING_BACKEND)
        if problem.optimum is None and OBJECTIVES[self.objective].needs_optimum:
            raise InputError(
                f"{instance.name} has no known optimum, so it has no error. Use the objective gap."
            )

    def _solve(self, trial: Trial, problem: Problem) -> tuple[Result, bytes | None]:
        defaults = self.target.original_defaults if self.has_original_defaults else {}
        config = self.target.schema.resolve(defaults, trial.config)

        def search(problem: Problem) -> Result:
            limits = {"cap": trial.bound, "precision": self.precision}
            return solve(
                self.target, problem, config, self.budget, trial.seed, trial.trace, **limits
            )

        if trial.coco_log is None:
            return search(problem), None
        from aosconf.problems.bbob.logs import logged

        return logged(trial.instance, trial.coco_log, search)

    def _backend(self, trial: Trial) -> str:
        return self.test_backend if trial.is_test else TUNING_BACKEND

    def _problem(self, trial: Trial) -> Problem:
        return self._load(trial.instance, self._backend(trial))

    def _load(self, instance: Instance, backend: str) -> Problem:
        return _load(instance, backend)

    def _for_warming_up(self, problem: Problem) -> Problem:
        return problem

    def _yardstick(self, instance: Instance, problem: Problem) -> Yardstick:
        evaluations = self.budget.evaluations_for(problem.dimension)
        reference = problem.optimum
        if reference is None and self.objective in ("gap", "scaled"):
            usual = self.target.default_budget.evaluations_for(problem.dimension)
            spent = min(filter(None, (evaluations, usual)))
            reference = _reference_cost(self, instance, spent)
        precision = self.precision or problem.precision or SOLVED
        return Yardstick(evaluations, self.budget.seconds, reference, precision)


@functools.cache
def _reference_cost(runner: BuiltinRunner, instance: Instance, evaluations: int) -> float:
    """What the original defaults reach with seed 0: the same on every worker, in every release."""
    target = get_target(runner.name, runner.family)
    problem = runner._load(instance, TUNING_BACKEND)
    config = target.schema.resolve(target.original_defaults)
    return solve(target, problem, config, Budget(evaluations), 0).best
