import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.rng import seeded, uniform
from aosconf.problems.discrete import finish
from aosconf.problems.qap.concentric import concentric
from aosconf.problems.qap.deltas import USELESS, new_deltas, reset, swap
from aosconf.problems.qap.local_search import first_improvement, tabu
from aosconf.problems.qap.model import Qap

seeds = st.integers(0, 10**6)


def random_qap(rng, n, symmetric="", high=50):
    """With diagonals and negative entries."""
    a, b = rng.integers(-high, high + 1, size=(2, n, n))
    return Qap("x", a + a.T if "a" in symmetric else a, b + b.T if "b" in symmetric else b)


def by_definition(problem, p):
    pairs = itertools.product(range(len(p)), repeat=2)
    return sum(int(problem.a[i, j]) * int(problem.b[p[i], p[j]]) for i, j in pairs)


def swapped(p, r, s):
    q = p.copy()
    q[[r, s]] = q[[s, r]]
    return q


def true_deltas(problem, p):
    pairs, cost = itertools.combinations(range(len(p)), 2), problem.cost(p)
    return {(r, s): problem.cost(swapped(p, r, s)) - cost for r, s in pairs}


@pytest.mark.parametrize("symmetric", ["", "a", "b", "ab"])
@given(seed=seeds, n=st.integers(2, 7), high=st.sampled_from([1, 50, 2**25]))
def test_deltas_equal_full_costs_after_any_swaps(symmetric, seed, n, high):
    rng = np.random.default_rng(seed)
    problem, p = random_qap(rng, n, symmetric, high), rng.permutation(n)
    deltas = new_deltas(problem)
    reset(deltas, p)
    for _ in range(4):
        assert problem.evaluator()(p) == problem.cost(p) == by_definition(problem, p)
        for pair, delta in true_deltas(problem, p).items():
            assert delta == (0 if deltas.delta[pair] == USELESS else deltas.delta[pair])
        r, s = rng.choice(n, 2, replace=False)
        swap(deltas, r, s)
        p = swapped(p, r, s)


def test_only_the_swaps_of_twins_are_useless():
    a = np.zeros((5, 5), int)
    a[:2, :2] = 1
    deltas = new_deltas(Qap("x", a, np.arange(25).reshape(5, 5)))
    reset(deltas, np.arange(5))
    swap(deltas, 0, 4)
    useless = np.argwhere(np.triu(deltas.delta == USELESS, 1)).tolist()
    assert useless == [[0, 1], [2, 3], [2, 4], [3, 4]]


@given(seeds)
def test_first_improvement_ends_in_a_local_optimum(seed):
    rng = np.random.default_rng(seed)
    problem = random_qap(rng, 9)
    p = finish(first_improvement(problem, seeded(seed)), rng.permutation(9))
    assert min(true_deltas(problem, p).values()) >= 0


@given(seeds)
def test_tabu_equals_its_rule_worked_from_scratch(seed):
    rng = np.random.default_rng(seed)
    problem, p = random_qap(rng, 6, high=10**6), rng.permutation(6)
    # A mean tenure of 4.5 moves always rounds down to 4.
    found = finish(tabu(problem, seeded(seed), length=4, tenure=0.75), p.copy())
    best, left = p, []
    for _ in range(24):
        forbidden, room = set().union(*left[-4:]), problem.cost(best) - problem.cost(p)
        _, r, s = min(
            (delta, r, s)
            for (r, s), delta in true_deltas(problem, p).items()
            if delta < room or not {(r, p[s]), (s, p[r])} <= forbidden
        )
        left.append({(r, p[r]), (s, p[s])})
        p = swapped(p, r, s)
        best = min(p, best, key=problem.cost)
    assert found.tolist() == best.tolist()


@pytest.mark.compiled
def test_tabu_escapes_local_optima_to_the_global_one():
    problem = random_qap(np.random.default_rng(1), 7)
    optimum = min(map(problem.cost, itertools.permutations(range(7))))

    def costs(tenure):
        search = tabu(problem, seeded(0), length=200, tenure=tenure)
        starts = (np.random.default_rng(seed).permutation(7) for seed in range(20))
        return [problem.cost(finish(search, p)) for p in starts]

    assert costs(0).count(optimum) < 15 < costs(1).count(optimum)


@given(seeds)
def test_concentric_search_equals_its_rule_worked_from_scratch(seed):
    rng, draws = np.random.default_rng(seed), seeded(seed)
    problem, p = random_qap(rng, 7, high=10**6), rng.permutation(7)
    found = finish(concentric(problem, seeded(seed), rounds=3), p.copy())
    best, centre, failures = p, p, 0
    while failures < 3:
        rings, radius = {0: centre}, max(2, int(7 * (0.3 + 0.6 * uniform(draws))))
        for d in (d for d in range(radius + 1) if d in rings):
            last = rings[d]
            neighbours = [swapped(last, r, s) for r, s in itertools.combinations(range(7), 2)]
            neighbours.sort(key=problem.cost)
            if problem.cost(neighbours[0]) < problem.cost(best):
                best, centre, failures = neighbours[0], neighbours[0], 0
                break
            for q in neighbours:
                if (ring := (q != centre).sum()) > d:
                    rings[ring] = min(rings.get(ring, q), q, key=problem.cost)
        else:
            centre, failures = last, failures + 1
    assert found.tolist() == best.tolist()


def test_concentric_search_ends_where_every_swap_is_useless():
    problem = Qap("x", np.ones((4, 4), int), np.arange(16).reshape(4, 4))
    assert finish(concentric(problem, seeded(0), rounds=2), np.arange(4)).tolist() == [0, 1, 2, 3]
