"""A genetic algorithm from DEAP's toolbox, with five parameters, on 0/1 knapsack problems.

An instance is a number, which seeds the weights and the values of 60 items.
"""

import functools
import random

import numpy as np
from deap import base, creator, tools

import aosconf

ITEMS = 60
creator.create("Profit", base.Fitness, weights=(1.0,))
creator.create("Packing", list, fitness=creator.Profit)


@functools.cache
def knapsack(instance: str) -> tuple[np.ndarray, np.ndarray, int]:
    """The weights, the values and the capacity."""
    rng = np.random.default_rng(int(instance))
    weights = rng.integers(10, 100, ITEMS)
    return weights, weights + rng.integers(-9, 30, ITEMS), int(weights.sum() // 2)


@functools.cache
def best_profit(instance: str) -> float:
    """By dynamic programming over the capacity. It only measures a run."""
    weights, values, capacity = knapsack(instance)
    best = np.zeros(capacity + 1)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return float(best[-1])


@aosconf.algorithm(
    crossover=aosconf.Choice(["one_point", "two_point", "uniform"]),
    crossover_rate=aosconf.Real(0, 1, default=0.5),
    flip_rate=aosconf.Real(0.002, 0.2, default=0.05, log=True),
    tournament=aosconf.Integer(1, 8, default=3),
    population=aosconf.Integer(10, 100, default=50, log=True, static=True),
    maximize=True,
    optimum=best_profit,
)
def search(run: aosconf.Run) -> None:
    random.seed(run.seed)  # DEAP draws from this module
    weights, values, capacity = knapsack(run.instance)
    crossovers = {
        "one_point": tools.cxOnePoint,
        "two_point": tools.cxTwoPoint,
        "uniform": functools.partial(tools.cxUniform, indpb=0.5),
    }

    def evaluate(packings: list) -> list[float]:
        """An overfull knapsack is worth less than any other."""
        chosen = np.array(packings)
        excess = chosen @ weights - capacity
        profits = np.where(excess > 0, -excess, chosen @ values).tolist()
        for packing, profit in zip(packings, profits, strict=True):
            packing.fitness.values = (profit,)
        return profits

    size = run.config["population"]
    population = [creator.Packing(random.choices((0, 1), k=ITEMS)) for _ in range(size)]
    run.count(evaluate(population))
    while not run.done:
        knobs, parents, offspring = run.propose(size), [], []
        for i in range(size):
            parent, mate = tools.selTournament(population, 2, knobs["tournament"][i])
            child = creator.Packing(parent)
            if random.random() < knobs["crossover_rate"][i]:
                crossovers[knobs["crossover"][i]](child, list(mate))
            tools.mutFlipBit(child, float(knobs["flip_rate"][i]))
            parents.append(parent.fitness.values[0])
            offspring.append(child)
        run.observe(parents, evaluate(offspring))
        population = [*tools.selBest(population, 1), *offspring[1:]]
