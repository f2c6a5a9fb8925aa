"""Runs a built-in algorithm on a user's problem."""

import functools
import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.result import Result
from aosconf.campaign.runners.builtin import BuiltinRunner
from aosconf.campaign.runners.objectives import OBJECTIVES, Yardstick
from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import Trial
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code
from aosconf.problems.own.kinds import Continuous, Integers, OwnProblem, Permutation
from aosconf.problems.own.loading import load_problem
from aosconf.problems.problem import Instance, Problem

_SAMPLE = 25  # random solutions, whose median cost is typical of an instance
_STAND_INS = (Continuous(sum, [(0, 1)] * 2), Permutation(sum, 2), Integers(sum, 2))


@dataclass(frozen=True, kw_only=True)
class ProblemRunner(BuiltinRunner):
    code: Code
    companions: tuple[Path, ...] = ()
    has_optima: bool  # of all the instances

    @property
    def facts(self) -> dict[str, Any]:
        return super().facts | {"the problem": self.code.name} | self.code.facts("problem")

    @property
    def codes(self) -> tuple[Code, ...]:
        return (self.code, *super().codes)

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*self.code.files, *self.companions, *super().named_files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        companions = tuple(map(to, self.companions))
        return replace(super().moved(to), code=self.code.moved(to), companions=companions)

    def maximizes(self, instance: Instance) -> bool:
        return own_problem(self.code, instance).maximize

    def check(self, instance: Instance) -> None:
        needs_optimum = OBJECTIVES[self.objective].needs_optimum
        if own_problem(self.code, instance).optimum is None and needs_optimum:
            raise InputError(
                f"the objective {self.objective} needs the optimum of {instance.name}. Give "
                "the problem optimum=..., or use the objective scaled, best or gap."
            )

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str | None:
        options: dict[str, Code | Path] = {"--problem": self.code, "--config": config_file}
        return self._run_command(self.name, trial, scenario, options)

    def _load(self, instance: Instance, backend: str) -> Problem:
        return _minimised(own_problem(self.code, instance), instance.name)

    def _for_warming_up(self, problem: Problem) -> Problem:
        """The user's cost may be dear, and the algorithm's kernels do not depend on it."""
        return next(p for p in _STAND_INS if p.family == self.family).minimised("stand-in")

    def _solve(self, trial: Trial, problem: Problem) -> tuple[Result, bytes | None]:
        """A report has one kind of target, so errors serve only if every instance has them."""
        result, log = super()._solve(trial, problem)
        first = [cost for at, cost in result.history if at == 1]
        own_problem(self.code, trial.instance).check_optimum(first)
        return result if self.has_optima else replace(result, hits=None), log

    def _yardstick(self, instance: Instance, problem: Problem) -> Yardstick:
        yardstick = super()._yardstick(instance, problem)
        if yardstick.reference is not None and not math.isfinite(yardstick.reference):
            raise InputError(
                f"the defaults of {self.name} find no finite cost on {instance.name}, which the "
                f"objective {self.objective} needs. Give infeasible solutions a penalty instead."
            )
        if self.objective != "scaled":
            return yardstick
        return replace(yardstick, typical=_typical_cost(own_problem(self.code, instance)))


def own_problem(code: Code, instance: Instance) -> OwnProblem:
    return _loaded(code.load(), python_argument(instance))


_loaded = functools.lru_cache(maxsize=256)(load_problem)
_minimised = functools.lru_cache(maxsize=256)(OwnProblem.minimised)


@functools.lru_cache(maxsize=256)
def _typical_cost(problem: OwnProblem) -> float | None:
    finite = list(filter(math.isfinite, problem.random_costs(_SAMPLE)))
    return statistics.median(finite) if finite else None
