"""A scenario with several budgets."""

import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.irace.job import Job, job_json, read_job
from tests.campaign.in_process import tune_here

SCENARIO = {
    "target": "de",
    "objective": "targets",
    "test": ["bbob_f1_i1_d2,3"],
    "test_backend": "compiled",
    "budget": {"evaluations_per_dimension": [20, 100]},
    "arms": {"shrinking": {"preset": "l-shade"}},
}


def test_a_run_costs_the_mean_of_a_run_with_each_budget(tmp_path):
    campaign = tune_here(SCENARIO, tmp_path)
    assert campaign.budgets == ["20·D evaluations", "100·D evaluations"]
    for run in campaign.test_runs.itertuples():
        budgets = (20 * run.dimension, 100 * run.dimension)
        alone = [
            aosconf.run("de", run.instance, preset="l-shade", evaluations=n, seed=run.seed)
            for n in budgets
        ]
        missed = [sum(hit is None for hit in result.hits) / 51 for result in alone]
        assert missed[0] > missed[1] and run.budget_costs == missed
        assert (run.cost, run.hits) == (pytest.approx(sum(missed) / 2), alone[1].hits)


def test_a_declared_algorithm_is_run_with_each_budget():
    @aosconf.algorithm(step=aosconf.Real(0, 1, default=0.5))
    def counting(run):
        calls = 0
        while not run.done:
            run.propose()
            run.observe(1.0, 1.0)
            calls += 1
        return calls

    scenario = read_scenario({"target": counting, "budget": {"evaluations": [2, 3, 10]}})
    assert scenario.runner.run(Trial({}, scenario.test[0], 1)).cost == 5


def test_a_campaign_does_not_resume_with_other_budgets(tmp_path):
    tune_here(SCENARIO, tmp_path)
    with pytest.raises(InputError, match=r"was \[20, 100\] and is 100"):
        tune_here(SCENARIO | {"budget": {"evaluations_per_dimension": 100}}, tmp_path)


def test_an_export_to_irace_keeps_the_budgets(tmp_path):
    runner = read_scenario(SCENARIO).runner
    job = Job(runner=runner, instances={}, parameters={}, constants={}, penalty=2, time_limit=9)
    (tmp_path / "target.json").write_text(job_json(job))
    assert read_job(tmp_path).runner.limits["evaluations_per_dimension"] == [20, 100]


@pytest.mark.parametrize(
    ("budget", "message"),
    [
        ({"evaluations": []}, "1 to 10 numbers"),
        ({"evaluations": list(range(1, 12))}, "1 to 10 numbers"),
        ({"evaluations": [100, 10]}, "rising order"),
        ({"evaluations": [10, 10]}, "rising order"),
        ({"evaluations": [10, [20]]}, "whole number"),
        ({"evaluations": [1, 2], "evaluations_per_dimension": [1, 2]}, "one of evaluations"),
        ({"seconds": [1, 2]}, "seconds must be a number"),
    ],
)
def test_a_bad_list_is_named(budget, message):
    with pytest.raises(InputError, match=message):
        read_scenario(SCENARIO | {"budget": budget})
