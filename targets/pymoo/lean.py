"""NSGA-II (Deb et al. 2002) on arrays, for studies: `nsga2.py` without pymoo's objects."""

import moocore
import numpy as np
from variation import OPERATORS, objectives, problem_of, reference, vary

import aosconf

POPULATION = 50


def best_first(costs: np.ndarray) -> np.ndarray:
    """By the rank of their front, and within a front by crowding distance."""
    ranks, distances = moocore.pareto_rank(costs), np.zeros(len(costs))
    for values in costs.T:
        order = np.lexsort((values, ranks))
        ordered, fronts = values[order], ranks[order]
        first, last = fronts.searchsorted(fronts), fronts.searchsorted(fronts, "right") - 1
        widths = np.maximum(ordered[last] - ordered[first], 1e-300)
        gaps = np.full(len(costs), np.inf)
        inner = np.flatnonzero(fronts[:-2] == fronts[2:]) + 1
        gaps[inner] = (ordered[inner + 1] - ordered[inner - 1]) / widths[inner]
        distances[order] += gaps
    return np.lexsort((-distances, ranks))


@aosconf.algorithm(operator=aosconf.Choice(OPERATORS), objectives=objectives, reference=reference)
def search(run: aosconf.Run) -> None:
    problem, rng = problem_of(run.instance), run.rng
    points = rng.random((POPULATION, problem.n_var)) * problem.xu
    run.count(costs := problem.evaluate(points))
    kept = best_first(costs)
    while not run.done:
        points, costs = points[kept], costs[kept]
        parents = rng.integers(POPULATION, size=(2, POPULATION, 3)).min(axis=0)  # tournaments
        children = vary(points[parents], run.propose(POPULATION)["operator"], problem.xu, rng)
        points, costs = (
            np.vstack([points, children]),
            np.vstack([costs, problem.evaluate(children)]),
        )
        kept = best_first(costs)[:POPULATION]
        survived = np.bincount(kept, minlength=2 * POPULATION)[POPULATION:]
        run.observe(costs[parents[:, 0]], costs[POPULATION:], survived=survived)
