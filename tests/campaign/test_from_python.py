"""Whole campaigns on a declared algorithm that exists only in a notebook or in this process."""

import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario

pytestmark = pytest.mark.slow

CELL = """
import aosconf
import numpy as np

START = np.ones(3)

@aosconf.algorithm(step=aosconf.Real(1e-4, 1, log=True), optimum=0, dimension=3)
def search(run):
    point = START
    while not run.done:
        child = point + run.propose()["step"] * run.rng.normal(size=3)
        run.observe(point @ point, child @ child)
        point = min(point, child, key=lambda x: x @ x)

SCENARIO = {"target": search, "budget": {"evaluations": 300}, "trials": 30, "test_runs": 10}
SCENARIO |= {"repeats": 2, "knobs": False}
"""


def scenario_of(cell):
    scope = {"__name__": "__main__"}
    exec(cell, scope)
    return scope["SCENARIO"]


@pytest.fixture(scope="module")
def from_a_notebook(tmp_path_factory):
    """The folder of a campaign that a real Jupyter kernel ran."""
    manager = pytest.importorskip("jupyter_client.manager")
    folder = tmp_path_factory.mktemp("notebook")
    kernel, client = manager.start_new_kernel(cwd=str(folder))
    try:
        for cell in (CELL, "aosconf.tune(SCENARIO, workers=1)"):
            reply = client.execute_interactive(cell, timeout=600)["content"]
            assert reply["status"] == "ok", reply["traceback"]
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    return folder / "campaigns" / "search"


def test_control_of_the_step_wins_on_the_sphere(from_a_notebook):
    campaign = aosconf.load(from_a_notebook)
    means = campaign.test_runs.groupby("arm")["cost"].mean()
    assert means["online"] < means["random"] < means["static"]
    assert means["online"] < means["static"] - 3  # in orders of magnitude
    assert not set(campaign.test_runs["seed"]) & set(campaign.trials["seed"])


def test_its_report_has_runtimes_and_traces(from_a_notebook):
    page = (from_a_notebook / "report.html").read_text(encoding="utf-8")
    for title in ("ECDF of runtimes, 3-D", "Average runtime (aRT)", "Inside “online”"):
        assert title in page


def test_another_process_resumes_it_unless_the_function_has_changed(from_a_notebook, tune):
    before = aosconf.load(from_a_notebook).trials
    after = tune(scenario_of(f"# moved down\n{CELL}"), from_a_notebook).trials
    assert after.equals(before)
    with pytest.raises(InputError, match="the target's global START changed"):
        tune(scenario_of(CELL.replace("np.ones(3)", "np.ones(3) * 2")), from_a_notebook)


def test_a_dask_worker_gives_the_cost_that_this_process_does(run_on_dask):
    scenario = read_scenario(scenario_of(CELL))
    trial = Trial({"step.control": "success_rule"}, scenario.test[0], 7, is_test=True)
    there, here = run_on_dask(scenario.runner, trial), run_trial(scenario.runner, trial)
    assert (there.status, there.cost, there.details) == ("ok", here.cost, here.details)
