"""What the runners of built-in and of declared algorithms have in common."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.campaign.runners.objectives import OBJECTIVES, Yardstick
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.trial import TIMEOUT, Outcome, Runner, Trial, failure
from aosconf.core.commandline import command_line
from aosconf.core.filenames import path_from
from aosconf.core.usercode import Code
from aosconf.problems.problem import Instance

_DETAILS = ("best", "error", "evaluations", "hits", "history", "trace")
_MISSED = "the run ended before its time was up, without having reached its target."


@dataclass(frozen=True, kw_only=True)
class AlgorithmRunner(Runner):
    """Runs an algorithm whose knobs are known, within a budget, and measures it by an objective."""

    grace = 5.0  # a generation may take a while, and a new worker takes seconds

    family: str = field()  # `field` hides the defaults of a black box
    budget: Budget = field()
    objective: str = field()
    plugins: tuple[Code, ...] = ()
    shorter: tuple[Budget, ...] = ()  # than `budget`, in rising order

    @property
    @abstractmethod
    def target(self) -> Target: ...

    @property
    def penalty(self) -> float:
        return OBJECTIVES[self.objective].penalty

    @property
    def codes(self) -> tuple[Code, ...]:
        return self.plugins

    @property
    def named_files(self) -> tuple[Path, ...]:
        return tuple(file for plugin in self.plugins for file in plugin.files)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(
            super().moved(to), plugins=tuple(plugin.moved(to) for plugin in self.plugins)
        )

    def within(self, budget: Budget) -> Self:
        """This runner, with another budget as its only one."""
        return replace(self, budget=budget, shorter=())

    @property
    def limits(self) -> dict[str, Any]:
        budgets = [asdict(budget) for budget in (*self.shorter, self.budget)]
        return {
            name: last if last == budgets[0][name] else [budget[name] for budget in budgets]
            for name, last in budgets[-1].items()
        }

    @property
    def facts(self) -> dict[str, Any]:
        limits = {f"budget.{name}": value for name, value in self.limits.items()}
        facts = {"objective": self.objective} | limits
        for plugin in self.plugins:
            facts |= plugin.facts(f"plugin {plugin.name}")
            if isinstance(plugin.source, str):
                facts[f"the plugin {plugin.source}"] = "a module"
        return facts

    @abstractmethod
    def dimension(self, instance: Instance) -> int:
        """What a budget for each dimension is multiplied by."""

    def run(self, trial: Trial) -> Outcome:
        """With several budgets, the cost is the mean of a run within each.

        An algorithm may plan for its budget, so a long run does not show what a short one does.
        The record is the longest run's, with the cost of each in `budget_costs`.
        """
        outcome = self.run_once(trial)
        if self.cutoff:
            is_missed = outcome.cost == math.inf
            ending = failure(TIMEOUT, _MISSED) if is_missed else self.timed(trial, outcome.cost)
            return replace(outcome, cost=ending.cost, status=ending.status, reason=ending.reason)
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

    def _cost(self, trial: Trial, result: Result, yardstick: Yardstick) -> float:
        yardstick = replace(yardstick, seconds=trial.bound or yardstick.seconds)
        return OBJECTIVES[self.objective].cost(result, yardstick)

    def _run_command(
        self, target: Code | str, trial: Trial, scenario: Path, options: Mapping[str, Code | Path]
    ) -> str | None:
        instance = _from_here(trial.instance.name, scenario.absolute().parent)
        plugins = [("--plugin", plugin) for plugin in self.plugins]
        return self._aosconf_run(
            target,
            None if trial.instance == NO_INSTANCE else instance,
            [*plugins, *self._budget_options(trial), *options.items()],
        )

    def _budget_options(self, trial: Trial) -> list[tuple[str, object]]:
        limits = {
            "--evaluations": self.budget.evaluations_for(self.dimension(trial.instance)),
            "--seconds": self.budget.seconds and f"{self.budget.seconds:g}",
        }
        return [(flag, limit) for flag, limit in limits.items() if limit]

    @staticmethod
    def _aosconf_run(
        target: object, instance: str | None, options: list[tuple[str, object]]
    ) -> str | None:
        """There is no command for code that was given as a Python object."""
        flagged = [word for option in options for word in option]
        if any(isinstance(w, Code) and isinstance(w.source, bytes) for w in (target, *flagged)):
            return None
        named = [_written(word) for word in (target, instance) if word is not None]
        flags = list(map(_written, flagged))
        looks_like_flag = any(word.startswith("-") for word in named)
        words = [*flags, "--", *named] if looks_like_flag else [*named, *flags]
        return command_line(["aosconf", "run", *words])


def details(result: Result, dimension: int | None) -> dict[str, Any]:
    """What a campaign keeps of a test run."""
    return {name: getattr(result, name) for name in _DETAILS} | {"dimension": dimension}


def trace_alone(result: Result) -> dict[str, Any]:
    """What it keeps of any other run."""
    return {"trace": result.trace} if result.trace else {}


def _written(word: object) -> str:
    if not isinstance(word, Code):
        return str(word)
    source = path_from(Path(), word.source) if isinstance(word.source, Path) else str(word.source)
    return ":".join(filter(None, (source, word.name)))


def _from_here(instance: str, folder: Path) -> str:
    """Its name may be a file beside the scenario, with a number of channels after it."""
    is_file = any((folder / name).is_file() for name in (instance, instance.rpartition("@")[0]))
    return path_from(Path(), folder / instance) if is_file else instance
