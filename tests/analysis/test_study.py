import numpy as np
import pandas as pd
import pytest

from aosconf import InputError
from aosconf.analysis.study import study
from tests.analysis.made_up import campaign, costs_table

RUNS = costs_table(np.arange(6.0).reshape(2, 1, 3), ["x"])


def test_arms_side_by_side_have_names_of_their_own():
    campaigns = [campaign(RUNS[:3], trials=3, name=name) for name in ("old", "new", "new")]
    joined = study(campaigns)
    assert list(joined.arms.index) == ["old/arm0", "new/arm0", "new/arm0 (2)"]
    assert set(joined.runs["arm"]) == set(joined.trials["arm"]) == set(joined.arms.index)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"family": "fap"}, "qap and fap"), ({"family": "qap", "objective": "best"}, "gap and best")],
)
def test_campaigns_that_measure_different_things_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        study([campaign(RUNS, family="qap", objective="gap"), campaign(RUNS, **fields)])


def test_different_budgets_are_pointed_out():
    joined = study([campaign(RUNS), campaign(RUNS, budget={"evaluations": 5})])
    assert "different budgets" in joined.cautions[0]


@pytest.mark.parametrize(
    ("recorded", "penalty", "cost"),
    [
        (1e30, None, 45),  # the worst success, 5, plus ten times the range from 1
        (np.nan, None, 45),
        (30, None, 30),  # an objective's own penalty
        (2, None, 45),
        (7, 7, 7),
        (1e9, 1e9, 1e9),
        (2, 2, 45),  # a penalty that is no worse than every success
    ],
)
def test_a_failed_run_is_worse_than_any_success(recorded, penalty, cost):
    runs = RUNS.assign(status=["crashed"] + ["ok"] * 5, cost=[recorded, 1, 2, 3, 4, 5])
    joined = study([campaign(runs, penalty=penalty)])
    assert joined.runs["cost"].tolist() == [cost, 1, 2, 3, 4, 5]
    assert "1 of 3 test runs of “arm0” failed" in joined.cautions[0]


def test_an_arm_that_always_failed_stays_and_one_that_never_ran_is_named():
    runs = RUNS.assign(status=["crashed"] * 3 + ["ok"] * 3)
    joined = study([campaign(runs, dict.fromkeys(["arm0", "arm1", "arm2"], "static"))])
    assert joined.arms["failed"].tolist() == [3, 0, 0]
    assert set(joined.runs["arm"]) == {"arm0", "arm1"}
    assert "no test runs yet of “arm2”" in joined.cautions[0]


def test_runs_with_different_objectives_are_compared_by_targets_within_one_budget():
    def one_run(objective, evaluations):
        hits = [hit if hit <= evaluations else None for hit in range(100, 5200, 100)]
        run = {"arm": "a", "instance": "bbob_f1_i1_d2", "evaluations": evaluations, "hits": hits}
        return campaign(pd.DataFrame([run]), family="bbob", objective=objective, name=objective)

    joined = study([one_run("error", 1000), one_run("ecdf_area", 4000)])
    assert joined.runs["cost"].tolist() == pytest.approx([41 / 51, 41 / 51])
    assert "1,000 evaluations in 2-D" in joined.measure


def test_the_costs_of_a_maximised_problem_are_said_to_be_negated():
    made = campaign(RUNS, family="permutation", objective="best", maximized=True)
    assert "negated" in study([made]).measure
