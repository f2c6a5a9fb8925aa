"""The `[budget]` of a run and its `objective`, for an algorithm whose knobs are known."""

from dataclasses import fields

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.scenario.table import Table
from aosconf.core.errors import InputError

MOST_BUDGETS = 10


def read_budget(table: Table, default: Budget) -> Budget:
    """The longest, if there are several."""
    return (default, *read_budgets(table))[-1]


def read_budgets(table: Table) -> tuple[Budget, ...]:
    """One for each number of evaluations that is listed, the shortest first."""
    if "budget" not in table:
        return ()
    limits = table.table("budget")
    limits.allow(field.name for field in fields(Budget))
    values = limits.values
    with table.about("budget"):
        listed = [key for key in values if key != "seconds" and isinstance(values[key], list)]
        if not listed:
            return (Budget(**values),)
        key, counts = listed[0], values[listed[0]]
        budgets = tuple(Budget(**values | {key: count}) for count in counts[:MOST_BUDGETS])
        if not 0 < len(counts) <= MOST_BUDGETS or counts != sorted(set(counts)):
            raise InputError(f"{key} must list 1 to {MOST_BUDGETS} numbers, in rising order.")
        return budgets


def read_objective(table: Table, budget: Budget, default: str) -> str:
    objective = table.choice("objective", OBJECTIVES, default)
    if OBJECTIVES[objective].needs_several and not OBJECTIVES[default].needs_several:
        raise table.error("objective", f"{objective} needs an algorithm that declares objectives.")
    if OBJECTIVES[default].needs_several and not OBJECTIVES[objective].needs_several:
        raise table.error("objective", "with several objectives it is hypervolume or igd+.")
    if OBJECTIVES[objective].needs_evaluations and not budget.evaluations_for(1):
        raise table.error("objective", f"{objective} needs evaluations as budget.")
    if objective == "scaled" and "problem" not in table:
        raise table.error("objective", "scaled is for a problem of your own. Use gap.")
    return objective
