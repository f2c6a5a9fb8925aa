"""A target in Python: a declared algorithm, or a plain function that gives a cost."""

import importlib.util
from contextlib import suppress
from pathlib import Path

from aosconf.algorithms.declared.declaration import DEFAULT_BUDGET
from aosconf.algorithms.declared.function import Algorithm
from aosconf.campaign.runners.declared import DeclaredRunner
from aosconf.campaign.runners.function import FunctionRunner
from aosconf.campaign.scenario.measure import read_budget, read_objective
from aosconf.campaign.scenario.table import Table
from aosconf.core.usercode import Code


def read_function(
    table: Table, code: Code, companions: tuple[Path, ...]
) -> DeclaredRunner | FunctionRunner:
    needs_knobs = "arms" not in table or "budget" in table or "objective" in table
    algorithm = code.load() if needs_knobs or _may_declare(code) else None
    if not isinstance(algorithm, Algorithm):
        return FunctionRunner(code.source, code.name, companions)
    budget = read_budget(table, DEFAULT_BUDGET)
    objective = read_objective(table, budget, algorithm.default_objective)
    return DeclaredRunner(code=code, companions=companions, budget=budget, objective=objective)


def _may_declare(code: Code) -> bool:
    """A plain function is left to the workers, which may have packages that this process lacks."""
    if isinstance(code.source, bytes):
        return True
    with suppress(Exception):  # whatever keeps a module from being found, a worker will name it
        spec = importlib.util.find_spec(code.source) if isinstance(code.source, str) else None
        text = Path(spec.origin if spec and spec.origin else code.source).read_bytes()
        return b"aosconf" in text and b"algorithm" in text
    return False
