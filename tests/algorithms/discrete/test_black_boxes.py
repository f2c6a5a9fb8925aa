import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aosconf
from aosconf import Integers, Permutation
from aosconf.algorithms.discrete.costs import INFINITE, place_among_floats, true_cost
from aosconf.algorithms.discrete.replacement import REPLACEMENTS
from aosconf.control.catalogue import controllers_for
from aosconf.problems.discrete import NO_UNIT
from aosconf.space.targets import get_target

FLOATS = st.floats(allow_nan=False)
WEIGHTS = np.random.default_rng(0).random((7, 7))


def tour(p):
    return WEIGHTS[p, np.roll(p, 1)].sum()


def watched(cost):
    seen = []
    return lambda x: seen.append(tuple(x.tolist())) or cost(x), seen


@given(FLOATS, FLOATS)
def test_a_float_is_held_exactly_and_in_order(a, b):
    assert true_cost(NO_UNIT, place_among_floats(a)) == a
    assert (place_among_floats(a) < place_among_floats(b)) == (a < b)
    assert place_among_floats(math.inf) == INFINITE


@pytest.mark.parametrize("target", ["ga", "memetic"])
def test_it_finds_the_tour_that_brute_force_finds(target):
    shortest = min(tour(np.array([0, *p])) for p in itertools.permutations(range(1, 7)))
    result = aosconf.run(target, problem=Permutation(tour, 7, optimum=shortest), evaluations=4000)
    assert result.best == tour(result.solution) == pytest.approx(shortest)
    assert result.evaluations < 4000


@pytest.mark.parametrize("target", ["ga", "memetic"])
@pytest.mark.parametrize("budget", [1, 13, 333])
def test_every_call_of_the_cost_is_one_evaluation(target, budget):
    cost, seen = watched(tour)
    result = aosconf.run(target, problem=Permutation(cost, 7), evaluations=budget)
    assert len(seen) == result.evaluations == budget
    assert {tuple(sorted(p)) for p in seen} == {tuple(range(7))}
    at, best = result.history[-1]
    assert best == min(map(tour, seen)) and list(seen[at - 1]) == result.solution


def test_a_climb_ends_once_it_has_tried_every_neighbour_of_a_local_optimum():
    cost, seen = watched(lambda x: 0)
    config = {"population_size": 2, "local_search": "change"}
    aosconf.run("memetic", problem=Integers(cost, 6, 3), config=config, evaluations=28)
    for start, *tried in (seen[0:26:2], seen[1:26:2]):
        assert len(set(tried)) == 12
        assert all(np.sum(np.array(x) != start) == 1 for x in tried)


def test_a_climb_goes_on_from_each_improvement_within_its_allowance():
    config = {"population_size": 2, "local_search.moves": 1}
    problem = Integers(np.sum, 30, lowest=-1, optimum=0, maximize=True)
    result = aosconf.run("memetic", problem=problem, config=config, evaluations=2 + 2 * 30)
    assert result.solution == [0] * 30  # one pass flips every bit that is wrong


@pytest.mark.compiled
@pytest.mark.parametrize("scheme", REPLACEMENTS.names)
def test_every_scheme_copes_with_tiny_and_infinite_costs(scheme):
    def cost(x):
        return math.nan if x[0] else math.inf if x[1] else 1e-200 * (1 + x.sum())

    config = {"replacement": scheme, "population_size": 8}
    result = aosconf.run("ga", problem=Integers(cost, 12), config=config, evaluations=400)
    assert result.best == cost(np.array(result.solution)) <= 3e-200


@pytest.mark.parametrize("scheme", ["pobcr", "spobcr", "nsga2"])
def test_the_schemes_that_weigh_costs_do_not_depend_on_their_scale(scheme):
    def run(scale):
        problem = Permutation(lambda p: scale * tour(p), 7)
        config = {"replacement": scheme, "population_size": 6}
        cost, seen = watched(problem)
        aosconf.run("ga", problem=Permutation(cost, 7), config=config, evaluations=90)
        return seen

    assert run(1) == run(2.0**-300)


MUTATION = next(k for k in get_target("ga", "integers").knobs if k.name == "mutation")


@pytest.mark.parametrize("controller", controllers_for(MUTATION))
def test_any_controller_of_choices_drives_the_mutation(controller):
    config = {"mutation.control": controller, "population_size": 6}
    result = aosconf.run("ga", problem=Integers(sum, 9), config=config, evaluations=60, trace=True)
    assert sum(result.trace[f"mutation={name}"][-1] for name in MUTATION.choices) == pytest.approx(
        1
    )


@pytest.mark.compiled
@pytest.mark.parametrize("seed", range(3))
def test_a_controller_finds_the_mutation_that_suits_the_cost(seed):
    def shares(cost):
        config = {"mutation.control": "pm", "crossover_rate": 0, "population_size": 50}
        problem = Permutation(cost, 100, vectorized=True)
        options = {"evaluations": 10_000, "seed": seed, "trace": True}
        trace = aosconf.run("ga", problem=problem, config=config, **options).trace
        return [np.mean(trace[f"mutation={name}"][50:]) for name in ("inversion", "swap")]

    inversion, swap = shares(lambda p: abs(np.diff(p)).sum(axis=1))  # of neighbours
    assert inversion > swap
    inversion, swap = shares(lambda p: abs(p - np.arange(100) * 37 % 100).sum(axis=1))  # of places
    assert inversion < swap
