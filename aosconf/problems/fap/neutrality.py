"""The plateaus of an instance's landscape, by Segura et al. (2017), section IV."""

from dataclasses import dataclass

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, seeded, shuffle
from aosconf.problems.discrete import finish
from aosconf.problems.fap.lists import listed
from aosconf.problems.fap.mutation import multi_neighbourhood
from aosconf.problems.fap.network import due, plan_cost
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.region import KNOBS
from aosconf.problems.fap.search.pair import pair
from aosconf.problems.fap.table import Table, cost_at, follow, move, new_table

ITERATIONS = 200  # of each iterated local search
ORDERS = 100  # in which a neutral path is sought


@dataclass(frozen=True)
class Neutrality:
    """The columns of Table I, as percentages."""

    degree: float  # the neutral neighbours of a random plan
    degree_deviation: float
    confirmed: float  # iterations that reach another plan of the same cost, by a neutral path
    suspicious: float  # those that reach one to which no such path was found
    final_degree: float  # the neutral neighbours of the plan that a search ends on


def analyse(problem: Fap, plans: int, walks: int, seed: int) -> Neutrality:
    rng, table = seeded(seed), new_table(problem.network)
    randomise, mutate = problem.randomiser(rng), multi_neighbourhood(problem, rng)
    climb, knobs = pair(problem, rng), np.array([knob.default for knob in KNOBS])
    plan = np.empty(problem.dimension, np.int64)

    def descend(start: Ints) -> int:
        return plan_cost(problem.network, finish(climb, start))

    degrees, final_degrees, paths = [], [], []
    for _ in range(plans):
        randomise(plan)
        degrees.append(neutral_degree(table, plan))
    for _ in range(walks):
        randomise(plan)
        cost = descend(plan)
        for _ in range(ITERATIONS):
            trial = plan.copy()
            mutate(trial, knobs)
            trial_cost = descend(trial)
            if trial_cost == cost and (trial != plan).any():
                paths.append(has_neutral_path(table, rng, trial, plan))
            if trial_cost <= cost:
                plan, cost = trial, trial_cost
        final_degrees.append(neutral_degree(table, plan))
    return Neutrality(
        degree=float(np.mean(degrees)),
        degree_deviation=float(np.std(degrees, ddof=1)),
        confirmed=100 * paths.count(True) / (walks * ITERATIONS),
        suspicious=100 * paths.count(False) / (walks * ITERATIONS),
        final_degree=float(np.mean(final_degrees)),
    )


@kernel
def neutral_degree(table: Table, plan: Ints) -> float:
    """The percentage of the plan's neighbours that have its cost. A neighbour gives two related
    transceivers any other pair of channels."""
    network = table.network
    follow(table, plan)
    neutral = neighbours = 0
    for t, g in enumerate(network.group):
        for edge in range(network.related.start[g], network.related.start[g + 1]):
            h = network.related.items[edge]
            pairs = listed(network.allowed, g).size * listed(network.allowed, h).size
            for u in listed(network.members, h):
                if t < u:
                    neutral += _count_equal(table, t, u, edge) - 1
                    neighbours += pairs - 1
    return 100 * neutral / max(neighbours, 1)


@kernel
def _count_equal(table: Table, t: int, u: int, edge: int) -> int:
    """The pairs of channels for t and u that leave the cost as it is, their own included."""
    channels, penalty = table.network.channels, table.network.penalty
    a, b = table.plan[t], table.plan[u]
    paid, count = cost_at(table, t, a) + cost_at(table, u, b) - due(penalty, edge, a - b), 0
    for x in range(channels):
        left = paid - cost_at(table, t, x) + due(penalty, edge, x - b)
        for y in range(channels if left >= 0 else 0):
            for_u = cost_at(table, u, y) - due(penalty, edge, y - a)
            count += for_u + due(penalty, edge, x - y) == left
    return count


def has_neutral_path(table: Table, rng: Rng, start: Ints, end: Ints) -> bool:
    """Whether one of `ORDERS` random orders of the differences never changes the cost."""
    different = np.flatnonzero(start != end)
    return any(_is_neutral_order(table, rng, different, start, end) for _ in range(ORDERS))


@kernel
def _is_neutral_order(table: Table, rng: Rng, different: Ints, start: Ints, end: Ints) -> bool:
    follow(table, start)
    shuffle(rng, different)
    for t in different:
        if cost_at(table, t, end[t]) != cost_at(table, t, start[t]):
            return False
        move(table, t, end[t])
    return True
