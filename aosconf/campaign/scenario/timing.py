"""What `objective = "seconds"` makes of any target: its cutoff, and when it has finished."""

import inspect
from contextlib import suppress
from dataclasses import replace

from aosconf.algorithms.budget import Budget
from aosconf.analysis.failures import SECONDS
from aosconf.campaign.runners.algorithm import AlgorithmRunner
from aosconf.campaign.runners.builtin import BuiltinRunner
from aosconf.campaign.runners.function import FunctionRunner
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import LONGEST_WAIT, WORST_COST, Runner
from aosconf.campaign.scenario.measure import read_budgets
from aosconf.campaign.scenario.table import Table

_PAR = 10
_SHORTEST = 0.001


def is_timed(table: Table) -> bool:
    return table.values.get("objective") == SECONDS


def with_cutoff(table: Table, runner: Runner) -> Runner:
    if "precision" in table and not (is_timed(table) and isinstance(runner, BuiltinRunner)):
        raise table.error(
            "precision",
            'is for a built-in target with objective = "seconds". Declare it with your optimum.',
        )
    if not is_timed(table):
        return runner
    budgets = read_budgets(table)
    if len(budgets) > 1:
        raise table.error("budget", "the objective seconds takes one budget, not a list.")
    if isinstance(runner, AlgorithmRunner):
        return _algorithm(table, runner, budgets)
    if budgets and budgets[0].evaluations_for(1):
        raise table.error("budget", "your target reports no evaluations. Give seconds alone.")
    if isinstance(runner, ProgramRunner) and runner.bound:
        if budgets and budgets[0].seconds != runner.bound:
            raise table.error("budget", "differs from target.bound. Keep one of them.")
        return replace(runner, objective=SECONDS, cutoff=runner.bound, times_itself=True)
    runner = replace(runner, objective=SECONDS, cutoff=_cutoff(table, budgets))
    if isinstance(runner, FunctionRunner):
        return replace(runner, times_itself=_takes_bound(runner))
    return replace(runner, bound=0) if isinstance(runner, ProgramRunner) else runner


def read_penalty(table: Table, runner: Runner) -> tuple[float, float | None]:
    """The cost that a failed run is recorded with, and its cost in comparisons if that is fixed."""
    if not runner.cutoff:
        penalty = float(table.number("penalty", runner.penalty, -WORST_COST, WORST_COST))
        return penalty, penalty if "penalty" in table else None
    target = table.table("target").values if isinstance(runner, ProgramRunner) else {}
    usual = runner.cutoff * target.get("bound_penalty", _PAR)
    penalty = float(table.number("penalty", usual, runner.cutoff, WORST_COST))
    return penalty, penalty * (1 + 1e-9)  # a failure is worse still than a time-out


def _algorithm(table: Table, runner: AlgorithmRunner, budgets: tuple[Budget, ...]) -> Runner:
    cutoff = _cutoff(table, budgets)
    budget = replace(budgets[0], seconds=cutoff) if budgets else Budget(seconds=cutoff)
    if isinstance(runner, BuiltinRunner) and "precision" in table:
        runner = replace(runner, precision=table.number("precision", 0, 1e-300, WORST_COST))
    return replace(runner, budget=budget, cutoff=cutoff)


def _cutoff(table: Table, budgets: tuple[Budget, ...]) -> float:
    if budgets and budgets[0].seconds:
        return table.table("budget").number("seconds", 0, _SHORTEST, LONGEST_WAIT)
    if "time_limit" not in table:
        raise table.error(
            "objective", "seconds needs the longest time of a run. Add budget = { seconds = 60 }."
        )
    return table.number("time_limit", 0, _SHORTEST, LONGEST_WAIT)


def _takes_bound(runner: FunctionRunner) -> bool:
    with suppress(TypeError, ValueError):  # it is compiled, and has no signature
        return "bound" in inspect.signature(runner.code.load()).parameters
    return False
