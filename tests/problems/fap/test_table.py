import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.problems.fap.table import FORBIDDEN, cost_at, move, new_table
from tests.problems.fap.support import ctr_from, random_ctr, random_gsm


@given(
    make=st.sampled_from([random_ctr, random_gsm]),
    seed=st.integers(0, 10**6),
    moves=st.lists(st.tuples(st.integers(0, 8), st.integers(0, 59)), max_size=30),
)
def test_incremental_costs_equal_brute_force_after_any_moves(tmp_path_factory, make, seed, moves):
    case = make(tmp_path_factory.mktemp("case"), seed)
    table, unit = new_table(case.problem.network), case.problem.unit
    for t, choice in moves:
        move(table, t, case.allowed[t][choice % len(case.allowed[t])])
        assert table.total * unit == pytest.approx(case.cost(table.plan), rel=0, abs=1e-6)
    plan = table.plan
    assert table.total == case.problem.evaluator()(plan)
    for t in range(plan.size):
        for c in range(case.problem.alphabet):
            if c in case.allowed[t]:
                paid = sum(case.pair_cost(t, u, abs(c - plan[u])) for u in case.neighbours(t))
                assert cost_at(table, t, c) * unit == pytest.approx(paid, rel=0, abs=1e-6)
            else:
                assert cost_at(table, t, c) >= FORBIDDEN


def test_costs_beyond_the_precision_of_a_float_stay_exact(tmp_path):
    problem = ctr_from(tmp_path, [(0, 1, 0, 2**57), (1, 2, 1, 1)], 3).problem
    assert problem.cost([0, 0, 1]) == 2**57 + 1


def test_only_transceivers_with_the_same_costs_are_twins(tmp_path):
    clique = [(0, 1, 2, 5), (0, 2, 2, 5), (1, 2, 2, 5)]
    outside = [(0, 3, 0, 4), (1, 3, 0, 4), (2, 3, 0, 6)]
    group = ctr_from(tmp_path, clique + outside, 4).problem.network.group
    np.testing.assert_array_equal(group, [0, 0, 1, 2])
