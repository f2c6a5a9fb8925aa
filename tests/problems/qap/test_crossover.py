"""The crossovers that read the matrices."""

import itertools

import numpy as np
import pytest
from hypothesis import given

from aosconf.core.rng import seeded
from aosconf.problems.qap.crossover import auto, cohesive, grow
from aosconf.problems.qap.model import Qap
from aosconf.space.configspace import build_space
from aosconf.space.targets import get_target
from tests.algorithms.discrete.support import run, small_qap
from tests.problems.qap.test_search import random_qap, seeds

LINE = abs(np.arange(6)[:, None] - np.arange(6))


def children(cross, first, second, count=1):
    made = np.zeros((count, len(first)), np.int64)
    for child in made:
        cross(np.array(first), np.array(second), np.zeros(1), child)
    return {tuple(child) for child in made.tolist()}


@pytest.mark.parametrize("build", [cohesive, grow, auto])
@given(seed=seeds)
def test_a_child_is_a_permutation_with_all_that_its_parents_share(build, seed):
    rng = np.random.default_rng(seed)
    problem = random_qap(rng, 6, high=1)  # either matrix may have the more zeros
    first, second = rng.permutation(6), rng.permutation(6)
    cross = build(problem, seeded(seed), 2)
    for child in children(cross, first, second, 3):
        assert sorted(child) == list(range(6))
        assert (child == first)[first == second].all()
    assert children(cross, first, first) == {tuple(first)}


@pytest.mark.parametrize("symmetric", ["", "a", "b"])
@pytest.mark.parametrize("high", [1, 2**26])
@given(seed=seeds)
def test_a_beam_that_drops_nothing_finds_the_best_completion(symmetric, high, seed):
    problem = random_qap(np.random.default_rng(seed), 6, symmetric, high)
    (child,) = children(grow(problem, seeded(seed), 24), range(6), [0, 1, 3, 4, 5, 2])
    completions = ((0, 1, *rest) for rest in itertools.permutations(range(2, 6)))
    assert problem.cost(child) == min(map(problem.cost, completions))


@pytest.mark.parametrize("flows_in", ["a", "b"])
def test_a_chain_grows_along_a_line_from_the_end_that_the_parents_share(flows_in):
    chain = np.array([0, 4, 2, 5, 1, 3])
    flows = (LINE[np.ix_(chain, chain)] == 1).astype(int)
    problem = Qap("x", flows, LINE) if flows_in == "a" else Qap("x", LINE, flows)
    made = children(grow(problem, seeded(0), 1), range(6), [0, 2, 3, 4, 5, 1], 5)
    assert made == {tuple(chain if flows_in == "a" else np.argsort(chain))}


def test_cohesive_merging_takes_three_neighbouring_locations_from_the_first_parent():
    problem, first, second = Qap("x", np.zeros((6, 6), int), LINE), range(6), [1, 0, 3, 2, 5, 4]
    # The areas 0-2 and 1-3, and then 2-4 and 3-5. The pair that an area cuts follows the first.
    expected = {(0, 1, 2, 3, 5, 4), (1, 0, 2, 3, 4, 5)}
    assert children(cohesive(problem, seeded(0), 1), first, second, 40) == expected
    problem.a[1, 2] = 1
    problem = Qap("x", problem.a, LINE)
    assert children(cohesive(problem, seeded(0), 30), first, second, 5) == {(0, 1, 2, 3, 5, 4)}


@pytest.mark.compiled
def test_the_defaults_find_a_planted_optimum_that_swaps_miss():
    problem = small_qap(56, "planted")
    assert run("memetic", problem, {}, 300).best == problem.a.sum()
    assert run("memetic", problem, {"crossover": "uniform_like"}, 300).best > 1.2 * problem.a.sum()


def test_on_dense_flows_the_default_is_uniform_like():
    problem, few = small_qap(9, "uniform"), {"population_size": 4, "tabu.length": 0}
    default = run("memetic", problem, few, 40)
    assert (
        default.history == run("memetic", problem, few | {"crossover": "uniform_like"}, 40).history
    )


def test_a_controller_has_the_four_general_crossovers_unless_it_is_given_more():
    target = get_target("memetic", "qap")
    config = target.schema.resolve({"crossover.control": "pm", "crossover.p_min": 0.25})
    assert config["crossover.options"] == "multipoint,order,cycle,uniform_like"
    assert "crossover.use_grow" in build_space(target, "online")
    assert "grow" not in get_target("ga", "qap").schema["crossover"].choices
