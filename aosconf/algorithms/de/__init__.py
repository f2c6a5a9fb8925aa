"""Generational differential evolution with binomial crossover."""

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.confined import confined
from aosconf.algorithms.de.bounds import BOUNDS
from aosconf.algorithms.de.parameters import KNOBS, SCHEMA
from aosconf.algorithms.de.search import DifferentialEvolution
from aosconf.algorithms.de.strategies import STRATEGIES
from aosconf.algorithms.target import Target
from aosconf.problems.own import CONTINUOUS


def target(name: str, family: str) -> Target:
    return Target(
        name=name,
        doc="Differential evolution with nine mutation strategies.",
        schema=confined(SCHEMA) if family == CONTINUOUS else SCHEMA,
        knobs=KNOBS,
        components=(STRATEGIES, BOUNDS),
        default_budget=Budget(evaluations_per_dimension=10_000),
        start=DifferentialEvolution,
    )
