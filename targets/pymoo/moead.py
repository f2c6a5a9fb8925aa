"""pymoo's MOEA/D, with the variation operator of each child as a knob.

It reports as `survived` what FRRMAB rewards: a child's relative gain, summed over the subproblems
that it takes over. So the preset `frrmab` with `operator.credit = survival` is that scheme.
"""

from pymoo.algorithms.moo.moead import MOEAD
from pymoo.core.individual import Individual
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.util.ref_dirs import get_reference_directions
from variation import OPERATORS, ControlledMating, objectives, problem_of, reference

import aosconf

PARTITIONS = {2: 49, 3: 9}  # which give 50 and 55 subproblems


class ReportingMOEAD(MOEAD):
    """pymoo makes the next child as soon as it is told of the last, so the report is made here."""

    def _replace(self, k: int, child: Individual) -> None:
        near = self.neighbors[k]
        before = self.pop[near].get("F")
        super()._replace(k, child)
        old, new = (
            self.decomposition(costs, weights=self.ref_dirs[near], ideal_point=self.ideal)
            for costs in (before, self.pop[near].get("F"))
        )
        gain = (1 - new[new < old] / old[new < old]).sum()
        self.mating.run.observe(self.mating.parent_costs, child.F, survived=gain)


@aosconf.algorithm(operator=aosconf.Choice(OPERATORS), objectives=objectives, reference=reference)
def search(run: aosconf.Run) -> None:
    problem, mating = problem_of(run.instance), ControlledMating(run)
    weights = get_reference_directions(
        "das-dennis", problem.n_obj, n_partitions=PARTITIONS[problem.n_obj]
    )
    moead = ReportingMOEAD(weights, n_neighbors=10, decomposition=Tchebicheff(), mating=mating)
    moead.setup(problem, seed=run.seed)
    moead.next()
    run.count(moead.pop.get("F"))
    while not run.done:
        moead.next()
