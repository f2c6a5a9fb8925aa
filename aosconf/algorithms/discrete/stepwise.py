"""A run on a built-in problem, one candidate at a time.

Its local search works on the problem's own data, so a finished candidate is one evaluation.
"""

from typing import Any

import numpy as np

from aosconf.algorithms.discrete.assembly import Assembly
from aosconf.algorithms.discrete.best import keep_if_best, outcome_of
from aosconf.algorithms.discrete.engine import (
    Engine,
    admit,
    begin_generation,
    conceive,
    end_generation,
)
from aosconf.algorithms.discrete.improvement import Improver, improve
from aosconf.algorithms.discrete.parameters import Declaration
from aosconf.algorithms.discrete.population import genes_of
from aosconf.algorithms.discrete.search import DiscreteSearch
from aosconf.algorithms.meter import Meter, count, remaining
from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.struct import Struct
from aosconf.problems.discrete import BuiltInProblem, Evaluate


class Stepper(Struct):
    engine: Engine
    improver: Improver
    evaluate: Evaluate
    best_genes: Ints


class StepwiseSearch(DiscreteSearch):
    def __init__(
        self,
        declaration: Declaration,
        problem: BuiltInProblem,
        config: Config,
        meter: Meter,
        seed: int,
    ) -> None:
        assembly = Assembly(declaration, problem, config, seed)
        super().__init__(assembly, meter)
        self.problem = problem
        self.stepper = Stepper(
            engine=self.engine,
            improver=assembly.improver(),
            evaluate=problem.evaluator(),
            best_genes=np.zeros(problem.dimension, np.int64),
        )

    def advance(self, until: int) -> None:
        _evolve(self.stepper, until)

    def outcome(self) -> dict[str, Any]:
        _cut_short(self.stepper)
        return outcome_of(self.problem, self.stepper.best_genes)


@kernel
def step(stepper: Stepper) -> bool:
    """Work on the next candidate, and say whether it is finished. The caller counts it."""
    engine, improver = stepper.engine, stepper.improver
    if engine.missing == 0:
        begin_generation(engine)
    if not improver.is_busy:
        conceive(engine, engine.population.count)
    if not improve(improver, engine, engine.population.count, 1):
        return False
    _evaluate(stepper)
    if engine.missing == 0:
        end_generation(engine)
    return True


@kernel
def _evaluate(stepper: Stepper) -> None:
    engine, position = stepper.engine, stepper.engine.population.count
    cost = stepper.evaluate(genes_of(engine.population, position))
    keep_if_best(engine, position, cost, stepper.best_genes)
    admit(engine, cost)


@kernel
def _evolve(stepper: Stepper, until: int) -> None:
    """It returns early when a long local search asks for a look at the clock."""
    engine, meter = stepper.engine, stepper.engine.meter
    while meter.evaluations < until and remaining(meter) and step(stepper):
        count(meter, engine.population.unit * engine.best_cost)


@kernel
def _cut_short(stepper: Stepper) -> None:
    """If time ran out during a local search, take the best that it had found."""
    if stepper.improver.is_busy:
        stepper.improver.is_busy = False
        _evaluate(stepper)
        engine = stepper.engine
        count(engine.meter, engine.population.unit * engine.best_cost)
