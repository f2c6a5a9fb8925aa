"""pymoo's NSGA-II, with the variation operator of each child as a knob."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from variation import OPERATORS, ControlledMating, objectives, problem_of, reference

import aosconf

POPULATION = 50


@aosconf.algorithm(operator=aosconf.Choice(OPERATORS), objectives=objectives, reference=reference)
def search(run: aosconf.Run) -> None:
    nsga2 = NSGA2(POPULATION)
    nsga2.mating = mating = ControlledMating(run, nsga2.mating.selection)
    nsga2.setup(problem_of(run.instance), seed=run.seed)
    nsga2.next()
    run.count(nsga2.pop.get("F"))
    while not run.done:
        nsga2.next()
        survivors = set(nsga2.pop)
        survived = [child in survivors for child in nsga2.off]
        run.observe(mating.parent_costs, nsga2.off.get("F"), survived=survived)
