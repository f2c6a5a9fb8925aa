"""The `[budget]` of a run and its `objective`, for an algorithm whose knobs are known."""

from dataclasses import fields

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.scenario.table import Table


def read_budget(table: Table, default: Budget) -> Budget:
    if "budget" not in table:
        return default
    limits = table.table("budget")
    limits.allow(field.name for field in fields(Budget))
    with table.about("budget"):
        return Budget(**limits.values)


def read_objective(table: Table, budget: Budget, default: str) -> str:
    objective = table.choice("objective", OBJECTIVES, default)
    if OBJECTIVES[objective].needs_evaluations and not budget.evaluations_for(1):
        raise table.error("objective", f"{objective} needs evaluations as budget.")
    if objective == "scaled" and "problem" not in table:
        raise table.error("objective", "scaled is for a problem of your own. Use gap.")
    return objective
