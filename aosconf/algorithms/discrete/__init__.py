"""One evolutionary loop for discrete problems: `ga`, and with a local search `memetic`."""

import functools
from importlib import import_module

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.discrete.batches import BatchSearch
from aosconf.algorithms.discrete.front import FrontSearch
from aosconf.algorithms.discrete.parameters import declare
from aosconf.algorithms.discrete.stepwise import StepwiseSearch
from aosconf.algorithms.target import Target

_DOCS = {
    "ga": "A genetic algorithm with a choice of replacement schemes.",
    "memetic": "The genetic algorithm with a local search on every offspring.",
}
_BUDGETS = {"ga": Budget(evaluations=30_000), "memetic": Budget(evaluations=1000)}
_BLACK_BOX_BUDGET = Budget(evaluations_per_dimension=1000)  # in which a local search's count too


def target(name: str, family: str) -> Target:
    operators = import_module(f"aosconf.problems.{family}").OPERATORS
    declaration = declare(name, operators)
    built_in = FrontSearch if operators.objectives > 1 else StepwiseSearch
    return Target(
        name=name,
        doc=_DOCS[name],
        variant=family,
        schema=declaration.schema,
        knobs=declaration.knobs,
        components=declaration.components,
        default_budget=_BLACK_BOX_BUDGET if operators.is_black_box else _BUDGETS[name],
        start=functools.partial(BatchSearch if operators.is_black_box else built_in, declaration),
    )
