"""The best candidate of a run on a built-in problem, which the population may have lost."""

from typing import Any

from aosconf.algorithms.discrete.engine import Engine
from aosconf.algorithms.discrete.population import genes_of
from aosconf.core.arrays import Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.problems.discrete import BuiltInProblem


@kernel
def keep_if_best(engine: Engine, position: int, cost: int, best_genes: Ints) -> None:
    if cost < engine.best_cost:
        engine.best_cost = cost
        copy_row(genes_of(engine.population, position), best_genes)


def outcome_of(problem: BuiltInProblem, best_genes: Ints) -> dict[str, Any]:
    solution = problem.decode(best_genes)
    return {"best": problem.cost(solution), "solution": solution}
