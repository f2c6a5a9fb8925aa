import itertools
from types import SimpleNamespace

import pytest

from aosconf import InputError
from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import count, new_meter, progress, remaining
from aosconf.algorithms.monitor import Trace


def meter_of(budget, optimum=None, precision=None):
    return new_meter(SimpleNamespace(dimension=5, optimum=optimum, precision=precision), budget)


def test_progress_follows_the_budget_that_is_further_spent():
    meter = meter_of(Budget(evaluations_per_dimension=2, seconds=1))
    count(meter, 1.0)
    assert (progress(meter), remaining(meter)) == (0.1, 9)
    meter.time_share = 1.5
    assert (progress(meter), remaining(meter)) == (1, 0)


def test_one_evaluation_can_reach_several_targets():
    meter = meter_of(Budget(10), optimum=-3, precision=1e-8)
    for cost in (200.0, 97.0, 500.0, 7.0):
        count(meter, cost)
    assert meter.hit_list()[:7] == [2, 4, 4, 4, 4, 4, None]


def test_a_long_history_is_thinned_but_keeps_its_ends():
    meter = meter_of(Budget(10**6))
    for evaluation in range(1, 20_001):
        count(meter, -1.0 * evaluation)
    history = meter.history()
    assert len(history) <= 512
    assert (history[0], history[-1]) == ((1, -1), (20_000, -20_000))
    assert all(later <= 1.07 * at + 1 for (at, _), (later, _) in itertools.pairwise(history))


@pytest.mark.parametrize(
    "limits",
    [
        {},
        {"evaluations": 0},
        {"evaluations": 1.5},
        {"evaluations": "9"},
        {"evaluations": 10**30},
        {"seconds": float("nan")},
        {"evaluations": 1, "evaluations_per_dimension": 1},
    ],
)
def test_a_bad_budget_is_refused(limits):
    with pytest.raises(InputError, match=r"evaluations|seconds"):
        Budget(**limits)


def test_thinning_a_trace_keeps_a_knob_that_only_some_rows_have():
    meter = meter_of(Budget(1000))
    trace = Trace(lambda: {"F": 0.5} if meter.evaluations % 50 == 1 else {}, meter)
    for _ in range(200):
        count(meter, 1.0)
        trace.add()
    rows = [row["evaluations"] for row in trace.rows if "F" in row]
    assert len(trace.rows) == 100 and rows == [1, 52, 102, 152]
