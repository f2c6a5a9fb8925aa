import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf import Integers, Permutation
from aosconf.core.rng import seeded
from aosconf.problems import integers, permutation


def build(family, name, problem):
    component = family[name]
    return component.function(problem.minimised(""), seeded(0), **component.values({}))


def mutants(package, name, problem, genes, steps=1, count=300, rate=1.0):
    mutate, made = build(package.MUTATIONS, name, problem), np.tile(genes, (count, 1))
    for child in made:
        mutate(child, np.array([rate, steps]))
    return made


def children(package, name, problem, first, second, count=100):
    cross, made = build(package.CROSSOVERS, name, problem), np.zeros((count, len(first)), np.int64)
    for child in made:
        cross(np.array(first), np.array(second), np.zeros(2), child)
    return as_set(made)


def neighbours(package, name, problem, genes):
    found, moves = [], build(package.LOCAL_SEARCHES, name, problem)
    for k in range(moves.size):
        neighbour = np.array(genes)
        if moves.apply(neighbour, k % len(genes), 1 + k // len(genes)):
            found.append(tuple(neighbour.tolist()))
    return found


def as_set(rows):
    return set(map(tuple, rows.tolist()))


def edges_of(tour):
    return {frozenset((tour[i - 1], tour[i])) for i in range(len(tour))}


def by_definition(name, p):
    pairs = list(itertools.combinations(range(len(p)), 2))
    if name == "inversion":
        return {p[:i] + p[i : j + 1][::-1] + p[j + 1 :] for i, j in pairs}
    if name == "swap":
        return {(*p[:i], p[j], *p[i + 1 : j], p[i], *p[j + 1 :]) for i, j in pairs}
    cuts = itertools.combinations(range(len(p) + 1), 3)
    return {
        p[:a] + p[b:c] + p[a:b] + p[c:]
        for a, b, c in cuts
        if name == "displacement" or 1 in (b - a, c - b)
    }


@pytest.mark.parametrize("size", [2, 4, 5])
@pytest.mark.parametrize("name", ["inversion", "swap", "insertion", "displacement"])
def test_one_step_reaches_exactly_the_moves_of_the_definition(name, size):
    problem, start = Permutation(sum, size), tuple(range(size))[::-1]
    expected = by_definition(name, start)
    assert as_set(mutants(permutation, name, problem, start)) == expected
    if name != "displacement":
        found = neighbours(permutation, name, problem, start)
        assert set(found) == expected
        assert name == "insertion" or len(found) == len(expected)


def test_scramble_shuffles_one_short_stretch():
    made = mutants(permutation, "scramble", Permutation(sum, 9), np.arange(9), steps=2)
    assert (np.sort(made) == np.arange(9)).all()
    moved = [np.flatnonzero(row != np.arange(9)) for row in made]
    assert max(np.ptp(row) + 1 for row in moved if row.size) == 5
    assert set(np.concatenate(moved)) == set(range(9))


@given(st.permutations(range(7)), st.permutations(range(7)))
def test_edge_recombination_and_the_edge_distance_agree_with_sets_of_edges(first, second):
    problem = Permutation(sum, 7)
    for child in children(permutation, "edge", problem, first, second, 3):
        assert sorted(child) == list(range(7))
        for i in range(6):
            inherited = {frozenset((child[i], later)) for later in child[i + 1 :]}
            shared = inherited & edges_of(first) & edges_of(second)
            allowed = shared or inherited & (edges_of(first) | edges_of(second)) or inherited
            assert frozenset(child[i : i + 2]) in allowed
    distance = build(permutation.DISTANCES, "edges", problem)
    found = distance.between(np.array(first), np.array(second))
    assert found == len(edges_of(first) - edges_of(second))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("one_point", {"011", "001"}),
        ("two_point", {"100", "010", "001", "110", "011", "111"}),
        ("uniform", {f"{k:03b}" for k in range(8)}),
    ],
)
def test_the_crossovers_of_strings(name, expected):
    made = children(integers, name, Integers(sum, 3), [0] * 3, [1] * 3)
    assert {"".join(map(str, child)) for child in made} == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("change", [(1, 1, 3), (0, 0, 3), (0, 2, 3), (0, 1, 0), (0, 1, 1), (0, 1, 2)]),
        ("creep", [(1, 1, 3), (0, 0, 3), (0, 2, 3), (0, 1, 2)]),
        ("swap", [(1, 0, 3)]),
    ],
)
def test_the_moves_of_strings_keep_to_each_variables_values(name, expected):
    problem = Integers(sum, 3, [2, 3, 4])
    assert sorted(neighbours(integers, name, problem, [0, 1, 3])) == sorted(expected)
    mutation = "exact" if name == "change" else name
    assert as_set(mutants(integers, mutation, problem, [0, 1, 3])) == set(expected)


def shares_of_flips(name, steps, size=10, **options):
    made = mutants(integers, name, Integers(sum, size), [0] * size, steps, 3000, **options)
    assert np.ptp(made.mean(axis=0)) < 0.05  # no position is favoured
    counts = Counter(made.sum(axis=1).tolist())
    return [counts[k] / len(made) for k in range(size + 1)]


def test_standard_bit_mutation_is_binomial_without_zero():
    from scipy.stats import binom

    expected = binom.pmf(range(11), 10, 0.2) / (1 - 0.8**10) * (np.arange(11) > 0)
    assert shares_of_flips("binomial", 2) == pytest.approx(expected, abs=0.025)


def test_heavy_tailed_mutation_follows_its_power_law():
    masses = -np.diff(np.arange(1, 7) ** -0.5) / (1 - 6**-0.5)
    assert shares_of_flips("heavy_tailed", 1) == pytest.approx([0, *masses, *[0] * 5], abs=0.025)


def test_exact_mutation_flips_its_steps_as_often_as_the_rate_says():
    assert shares_of_flips("exact", 3, 4, rate=0.4) == pytest.approx([0.6, 0, 0, 0.4, 0], abs=0.025)


@pytest.mark.parametrize("name", integers.MUTATIONS.names)
@pytest.mark.parametrize("steps", [1, 7])
def test_every_mutation_flips_a_single_bit(name, steps):
    assert as_set(mutants(integers, name, Integers(sum, 1), [0], steps, 5)) == {(1,)}


def test_the_manhattan_distance():
    distance = build(integers.DISTANCES, "manhattan", Integers(sum, 3, [2, 5, 9]))
    assert (distance.between(np.array([0, 4, 2]), np.array([1, 1, 7])), distance.largest) == (9, 13)
