import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.rng import seeded
from aosconf.problems.qap import OPERATORS
from aosconf.problems.variation import swap
from tests.algorithms.discrete.support import small_qap

CROSSOVERS = OPERATORS.crossovers


def children(name, first, second, count=200, **values):
    component = CROSSOVERS[name]
    cross = component.function(small_qap(len(first)), seeded(0), **component.values({}) | values)
    made = np.zeros((count, len(first)), np.int64)
    for child in made:
        cross(np.array(first), np.array(second), np.zeros(1), child)
    return {tuple(child) for child in made.tolist()}


@pytest.mark.parametrize("name", CROSSOVERS.names)
@given(st.permutations(range(7)), st.permutations(range(7)))
def test_a_child_is_a_permutation_and_equal_parents_breed_true(name, first, second):
    for child in children(name, first, second, 10):
        assert sorted(child) == list(range(7))
        if name != "order":
            assert all(c == a for c, a, b in zip(child, first, second, strict=True) if a == b)
    assert children(name, first, first, 10) == {tuple(first)}


def test_multipoint_takes_the_second_parents_tail_by_swaps():
    expected = {(1, 2, 3, 0), (3, 1, 2, 0), (2, 1, 3, 0)}
    assert children("multipoint", [0, 1, 2, 3], [1, 2, 3, 0], points=1) == expected


def test_order_fills_from_after_the_stretch_in_the_second_parents_order():
    made = children("order", range(8), [2, 6, 4, 0, 5, 7, 1, 3], 1000)
    assert (6, 0, 2, 3, 4, 7, 1, 5) not in made
    assert (0, 5, 2, 3, 4, 7, 1, 6) in made


def test_cycle_takes_whole_cycles():
    expected = {(0, 1, 2, 3, 4), (1, 0, 2, 3, 4), (0, 1, 3, 4, 2), (1, 0, 3, 4, 2)}
    assert children("cycle", [0, 1, 2, 3, 4], [1, 0, 3, 4, 2]) == expected


def test_uniform_like_goes_at_random_only_where_both_locations_are_taken():
    assert children("uniform_like", [0, 1, 2], [1, 2, 0]) == {(0, 1, 2), (0, 2, 1), (1, 2, 0)}


def test_the_mutation_rate_is_the_chance_of_one_swap():
    mutate, genes = swap(small_qap(5), seeded(0)), np.tile(np.arange(5), (2000, 1))
    for child in genes:
        mutate(child, np.array([0.3]))
    changes = (genes != np.arange(5)).sum(axis=1)
    assert set(changes) == {0, 2}
    assert np.mean(changes == 2) == pytest.approx(0.3, abs=0.03)
