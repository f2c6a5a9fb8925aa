"""The (1+1) EA on LeadingOnes, whose expected runtime is known exactly for any mutation rates."""

import aosconf

N = 100


def leading_ones(bits):
    return N if bits.all() else int(bits.argmin())


@aosconf.algorithm(rate=aosconf.Real(0.001, 0.5, default=1 / N, log=True), maximize=True, optimum=N)
def search(run):
    parent = run.rng.random(N) < 0.5
    fitness = leading_ones(parent)
    run.count(fitness)
    while not run.done:
        child = parent ^ (run.rng.random(N) < run.propose()["rate"])
        child_fitness = leading_ones(child)
        run.observe(fitness, child_fitness)
        if child_fitness >= fitness:
            parent, fitness = child, child_fitness
