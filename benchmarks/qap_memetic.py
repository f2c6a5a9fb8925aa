"""`memetic` with its defaults against scipy's `quadratic_assignment`, for the same CPU time.

scipy's FAQ method starts from the barycentre and then from random points until its CPU time is
spent. Prints each best cost and its gap to the best known. Needs QAPLIB under AOSCONF_DATA; set
OMP_NUM_THREADS=1 to keep scipy on one core.
"""

import argparse
import time

import numpy as np
from cpu_clock import cpu_seconds
from scipy.optimize import quadratic_assignment

import aosconf
from aosconf.problems import instances, qap
from aosconf.problems.qap.model import Qap


def scipy_best(problem: Qap, seconds: float, seed: int) -> tuple[int, int]:
    """The best cost, and the number of starts."""
    rng, end = np.random.default_rng(seed), time.process_time() + seconds
    a, b = problem.a.astype(float), problem.b.astype(float)
    costs: list[int] = []
    while not costs or time.process_time() < end:
        options = {"P0": "randomized" if costs else "barycenter", "rng": rng}
        costs.append(problem.cost(quadratic_assignment(a, b, options=options).col_ind))
    return min(costs), len(costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--instances", nargs="+", default=["tho150", "wil100", "sko100f", "tai256c"]
    )
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for name in options.instances:
        problem = qap.load(instances.locate(f"{name}.dat"), "compiled")
        assert problem.optimum, f"{name} has no .sln"
        with cpu_seconds():
            ours = aosconf.run("memetic", problem.name, seconds=options.seconds, seed=options.seed)
        theirs, starts = scipy_best(problem, options.seconds, options.seed)
        print(
            f"{name:<8} best known {problem.optimum:>11,}",
            f"memetic {ours.best:>11,} {ours.best / problem.optimum - 1:7.3%}",
            f"({ours.evaluations:,} evaluations)",
            f"scipy {theirs:>11,} {theirs / problem.optimum - 1:7.3%} ({starts:,} starts)",
            sep="  ",
            flush=True,
        )


if __name__ == "__main__":
    main()
