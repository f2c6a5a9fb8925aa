"""How `run` writes a solution, and how it and `evaluate` show broken constraints."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from aosconf.algorithms.result import Result
    from aosconf.problems.problem import Instance


class Layout(NamedTuple):
    like: str  # a text of this kind
    text: Callable[["Result"], str]


def layout_for(path: Path, instance: "Instance | None") -> Layout:
    """A COST 259 plan if the file is named as one, and otherwise a column of numbers."""
    if instance and instance.family == "fap":
        from aosconf.problems.fap import cost259
        from aosconf.problems.fap.cost259 import plans

        if cost259.is_scenario(instance.name) and plans.is_named_as_plan(path):
            scenario = cost259.read_scenario(instance.files[0])
            return Layout(
                plans.HEAD, lambda r: plans.plan_text(scenario, r.solution, r.best, r.broken or 0)
            )
    return Layout("0\n", lambda result: "".join(f"{value}\n" for value in result.solution))


def validity_text(broken: int, violations: list[dict[str, Any]]) -> str:
    """`yes`, or `no` and a line for each of these violations."""
    from aosconf.problems.constraints import breaks

    if not broken:
        return "yes"
    lines = [violation["message"] for violation in violations]
    if broken > len(lines):
        lines.append(f"and {broken - len(lines):,} more.")
    return "\n  ".join([f"no: it {breaks(broken)}", *lines])
