"""One evolutionary loop for discrete problems: `ga`, and with a local search `memetic`."""

import functools
from importlib import import_module
from typing import Any

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.discrete.batches import BatchSearch
from aosconf.algorithms.discrete.front import FrontSearch
from aosconf.algorithms.discrete.parameters import THREADS, Declaration, declare
from aosconf.algorithms.discrete.stepwise import StepwiseSearch
from aosconf.algorithms.discrete.threaded import ThreadedSearch, weighs_effort
from aosconf.algorithms.meter import Meter
from aosconf.algorithms.target import Search, Target
from aosconf.core.parameters import Config

_DOCS = {
    "ga": "A genetic algorithm with a choice of replacement schemes.",
    "memetic": "The genetic algorithm with a local search on every offspring.",
}
_BUDGETS = {"ga": Budget(evaluations=30_000), "memetic": Budget(evaluations=1000)}
_BLACK_BOX_BUDGET = Budget(evaluations_per_dimension=1000)  # in which a local search's count too


def target(name: str, family: str) -> Target:
    operators = import_module(f"aosconf.problems.{family}").OPERATORS
    declaration = declare(name, operators)
    return Target(
        name=name,
        doc=_DOCS[name],
        variant=family,
        schema=declaration.schema,
        knobs=declaration.knobs,
        components=declaration.components,
        default_budget=_BLACK_BOX_BUDGET if operators.is_black_box else _BUDGETS[name],
        original_defaults=operators.original_defaults.get(name, {}),
        start=functools.partial(_start, declaration),
    )


def _start(
    declaration: Declaration, problem: Any, config: Config, meter: Meter, seed: int
) -> Search:
    arguments = declaration, problem, config, meter, seed
    if declaration.operators.is_black_box:
        return BatchSearch(*arguments)
    if declaration.operators.objectives > 1:
        return FrontSearch(*arguments)
    if config.get(THREADS.name, 1) > 1 or weighs_effort(declaration, config, meter):
        return ThreadedSearch(*arguments)
    return StepwiseSearch(*arguments)
