"""The (1+1) EA on LeadingOnes, whose expected runtime is known exactly for any mutation rates."""

import numpy as np

import aosconf

N = 100


def leading_ones(bits: np.ndarray) -> int:
    first_zero = int(bits.argmin())
    return N if bits[first_zero] else first_zero


@aosconf.algorithm(rate=aosconf.Real(0.001, 0.5, default=1 / N, log=True), maximize=True, optimum=N)
def search(run: aosconf.Run) -> None:
    parent = run.rng.random(N) < 0.5
    fitness = leading_ones(parent)
    run.count(fitness)
    while not run.done:
        rate = run.propose()["rate"]
        child = parent ^ (run.rng.random(N) < rate)
        child_fitness = leading_ones(child)
        run.observe(fitness, child_fitness)
        if child_fitness >= fitness:
            parent, fitness = child, child_fitness
