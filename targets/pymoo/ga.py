"""pymoo's genetic algorithm, with the two parameters of its polynomial mutation as knobs.

An instance is one of pymoo's test problems and a number of variables, such as `rastrigin-10`.
"""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.problems import get_problem

import aosconf

POPULATION = 20


def variables(instance: str) -> int:
    return int(instance.split("-")[1])


@aosconf.algorithm(
    eta=aosconf.Real(1, 1000, default=20, log=True, doc="The higher, the shorter a step."),
    rate=aosconf.Real(0.02, 1, default=0.1, log=True, doc="The chance to mutate a variable."),
    optimum=0,
    dimension=variables,
)
def search(run: aosconf.Run) -> None:
    problem = get_problem(run.instance.split("-")[0], n_var=variables(run.instance))
    # With one child for each mating and none dropped, the i-th child gets the i-th values.
    ga = GA(POPULATION, crossover=SBX(n_offsprings=1), mutation=PM(), eliminate_duplicates=False)
    ga.setup(problem, seed=run.seed)
    ga.next()
    run.count(ga.pop.get("F")[:, 0])
    while not run.done:
        knobs = run.propose(POPULATION)
        ga.mating.mutation.eta, ga.mating.mutation.prob_var = knobs["eta"], knobs["rate"]
        to_beat = np.median(ga.pop.get("F"))  # pymoo does not say who a child's parents are
        ga.next()
        run.observe(to_beat, ga.off.get("F")[:, 0])
