"""The heterogeneous meta-hyper-heuristic of Grobler and Engelbrecht, with diversity control."""

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.confined import confined
from aosconf.algorithms.de.bounds import BOUNDS
from aosconf.algorithms.de.strategies import STRATEGIES
from aosconf.algorithms.hmhh.constituents import CONSTITUENTS
from aosconf.algorithms.hmhh.parameters import KNOBS, SCHEMA
from aosconf.algorithms.hmhh.search import MetaHyperHeuristic
from aosconf.algorithms.target import Target
from aosconf.problems.own import CONTINUOUS


def target(name: str, family: str) -> Target:
    return Target(
        name=name,
        doc="A GA, a particle swarm, DE and CMA-ES that share one population.",
        schema=confined(SCHEMA) if family == CONTINUOUS else SCHEMA,
        knobs=KNOBS,
        components=(CONSTITUENTS, STRATEGIES, BOUNDS),
        default_budget=Budget(evaluations_per_dimension=10_000),
        start=MetaHyperHeuristic,
    )
