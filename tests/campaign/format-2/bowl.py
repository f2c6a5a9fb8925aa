import random

import aosconf


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0.5))
def search(run):
    """The best value is always 0.8."""
    cost = random.Random(f"{run.seed} {run.config}").gauss(0, 0.01)
    while not run.done:
        cost += (run.propose()["x"] - 0.8) ** 2
        run.observe(1.0, 1.0)
    return cost
