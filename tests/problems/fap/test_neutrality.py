import json

import numpy as np
import pytest

from aosconf.core.rng import seeded
from aosconf.problems.fap.neutrality import analyse, has_neutral_path, neutral_degree
from aosconf.problems.fap.table import new_table
from tests.problems.fap.support import ctr_from, load


def test_the_neutral_degree_equals_a_count_of_all_neighbours(case):
    plan = next(case.plans(1))
    is_neutral = [
        abs(case.cost(other) - case.cost(plan)) < 1e-7
        for pair in case.related
        for other in case.variants(plan, pair)
        if other != plan.tolist()
    ]
    degree = neutral_degree(new_table(case.problem.network), plan)
    assert degree == pytest.approx(100 * np.mean(is_neutral))


def test_a_neutral_path_may_need_an_order_and_a_swap_has_none(tmp_path):
    table = new_table(ctr_from(tmp_path, [(0, 1, 0, 1)], 3).problem.network)
    assert has_neutral_path(table, seeded(1), np.array([0, 1]), np.array([1, 2]))
    assert not has_neutral_path(table, seeded(1), np.array([0, 1]), np.array([1, 0]))


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("name", "plans", "mean", "deviation"),
    [
        ("45-17.ctr@7", 2000, 11.17, 1.94),
        ("95-9.ctr@6", 2000, 13.70, 1.56),
        ("GSM2-184.ctr@39", 30, 0.13, 0.02),
    ],
)
def test_table_i_reproduces(data, name, plans, mean, deviation):
    found = analyse(load(data / "fap08" / name), plans, walks=1, seed=1)
    margin = 3 * deviation / plans**0.5 + 0.005  # three standard errors, and the table's rounding
    assert (found.degree, found.degree_deviation) == pytest.approx((mean, deviation), abs=margin)


@pytest.mark.compiled
def test_the_command_reports_a_flat_landscape_as_all_neutral(cli, tmp_path):
    (tmp_path / "flat.ctr").write_text("0 1 R > 9\n")
    figures = json.loads(cli("neutrality", tmp_path / "flat.ctr@8", "--json").stdout)
    assert figures.pop("confirmed") > 85  # the rest mutated back to the same plan
    assert figures == {"degree": 100, "degree_deviation": 0, "suspicious": 0, "final_degree": 100}
