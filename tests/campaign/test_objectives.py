import pytest

from aosconf.algorithms.result import Result
from aosconf.campaign.runners.objectives import Yardstick, ecdf_area, error, gap

BUDGET = Yardstick(evaluations=999, seconds=None, reference=0.0)


def result(best, at=1, evaluations=999, seconds=1.0, hits=None):
    spent = {"evaluations": evaluations, "seconds": seconds, "history": [(at, best)], "hits": hits}
    return Result(best=best, error=best, solution=[], config={}, **spent)


def test_error_is_a_logarithm_and_among_solved_runs_the_quicker_wins():
    assert error(result(0.01), BUDGET) == pytest.approx(-2)
    assert error(result(1e-9, at=333), BUDGET) == pytest.approx(-9 + 1 / 3)
    assert error(result(-5.0, at=999), BUDGET) == -8 < error(result(1.1e-8), BUDGET)


def test_error_counts_seconds_if_the_budget_does():
    solved = result(0.0, at=50, evaluations=100, seconds=2.0)
    assert error(solved, Yardstick(None, 4.0, 0.0)) == pytest.approx(-8.75)


def test_error_is_floored_at_the_precision_of_the_problem():
    assert error(result(0.005, at=50), Yardstick(100, None, 0.0, 0.01)) == pytest.approx(-2.5)


def test_ecdf_area_averages_logarithmic_times_and_counts_a_miss_in_full():
    hits = [1, 10, 100, None]
    assert ecdf_area(result(1.0, hits=hits), BUDGET) == pytest.approx((0 + 1 / 3 + 2 / 3 + 1) / 4)


@pytest.mark.parametrize(
    ("best", "reference", "expected"), [(110, 100, 0.1), (-3, -4, 0.25), (2, 0, 2)]
)
def test_gap_is_positive_for_a_worse_cost_whatever_the_sign(best, reference, expected):
    assert gap(result(best), Yardstick(1, None, reference)) == pytest.approx(expected)
