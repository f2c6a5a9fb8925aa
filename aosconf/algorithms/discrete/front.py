"""A run for a Pareto front. Its cost is the front's negated hypervolume."""

import math
from typing import Any

import numpy as np

from aosconf.algorithms.discrete.stepwise import Stepper, StepwiseSearch, step
from aosconf.algorithms.meter import count, remaining
from aosconf.core.arrays import IntMatrix
from aosconf.core.jit import kernel
from aosconf.problems.discrete import MultiObjectiveProblem


class FrontSearch(StepwiseSearch):
    """It keeps the front of the generation with the largest hypervolume, nearly always the last."""

    problem: MultiObjectiveProblem
    _front: IntMatrix  # genes, from the first generation on

    def advance(self, until: int) -> None:
        import moocore  # only these runs pay for it

        meter, population = self.engine.meter, self.engine.population
        while _next_generation(self.stepper, until):
            points = population.objectives[: population.size]
            volume = moocore.hypervolume(points, ref=np.ones(points.shape[1]))
            if count(meter, -float(volume)):
                (kept,) = np.nonzero(moocore.is_nondominated(points))
                kept = kept[np.argsort(population.costs[kept], kind="stable")]
                self._front = population.genes[population.rows[kept]]

    def outcome(self) -> dict[str, Any]:
        """`solution` is the member of the front that dominates the most on its own."""
        solutions = [self.problem.decode(genes) for genes in self._front]
        front = [
            self.problem.objectives(solution) | {"solution": solution} for solution in solutions
        ]
        return {"best": self.engine.meter.best, "solution": solutions[0], "front": front}


@kernel
def _next_generation(stepper: Stepper, until: int) -> bool:
    """Run a generation if one is due, and appraise its survivors.

    Its last evaluation is left for the caller to count, with the hypervolume.
    """
    engine, meter = stepper.engine, stepper.engine.meter
    if meter.evaluations >= until or not remaining(meter):
        return False
    while True:
        if step(stepper):
            if engine.missing == 0:
                engine.appraise(engine.population)
                return True
            count(meter, math.inf)
