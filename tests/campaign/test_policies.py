"""The study's search for a policy, on algorithms whose answers are known by construction."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

import aosconf
from aosconf.analysis.report.sections.policies import blocks, time_shares
from aosconf.campaign.plan.drafts import places_in
from aosconf.control.policy import PolicyCurve
from aosconf.control.state import Feature
from tests.campaign.in_process import KilledError, tune_here

DEPTHS = (0, 4, 2, 3, 1)  # in no order that a schedule could follow
STATE = {"noise": aosconf.Real(0, 1), "depth": aosconf.Real(0, 4)}


def mean_loss(run, loss):
    rng, losses = random.Random(f"{run.seed} {sorted(run.config.items())}"), []
    for depth in rng.sample(DEPTHS, len(DEPTHS)):
        losses.append(loss(run.propose(state={"noise": rng.random(), "depth": depth}), depth))
        run.observe(0, 0)
    return np.mean(losses) + rng.gauss(0, 0.02)


@aosconf.algorithm(x=aosconf.Real(0, 1), unread=aosconf.Real(0, 1), state=STATE)
def follows_depth(run):
    return mean_loss(run, lambda knobs, depth: abs(knobs["x"] - depth / 4))


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0), y=aosconf.Real(0, 1, default=0), state=STATE)
def gains_only_together(run):
    """Each knob costs as it grows. Both together gain in the deep, and lose more elsewhere."""

    def loss(knobs, depth):
        x, y = knobs["x"], knobs["y"]
        return 0.3 * (x + y) + max(min(x, y) - 0.4, 0) * (-3 if depth > 2 else 3)

    return mean_loss(run, loss)


@aosconf.algorithm(x=aosconf.Real(0, 1), state=STATE)
def ignores_the_state(run):
    return mean_loss(run, lambda knobs, depth: abs(knobs["x"] - 0.3))


def study(target, folder, total_runs=1200, policy=None, **options):
    keys = {
        "target": f"{__file__}:{target}",
        "budget": {"evaluations": 5},
        "total_runs": total_runs,
    }
    tune_here(keys | ({} if policy is None else {"policy": policy}), folder, **options)
    return aosconf.load(folder)


def levels(campaign):
    return {knob.name: knob.level for knob in campaign.findings.knobs}


def policies_among(trials):
    return sum("policy" in trial.config.values() for trial in trials)


@pytest.fixture(scope="module")
def learned(tmp_path_factory):
    return study("follows_depth", tmp_path_factory.mktemp("learned"))


def test_a_policy_reads_the_one_feature_that_matters_and_ships(learned):
    control = learned.control(seed=1)
    assert levels(learned)["x"] == "policy" and learned.runs <= 1200
    assert (control.config["x.feature"], control.config["x.second_feature"]) == ("depth", "none")
    found = [control.propose(state={"depth": depth})["x"] for depth in range(5)]
    assert found == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.15)
    with pytest.raises(aosconf.InputError, match="a policy reads depth"):
        learned.control().propose()
    assert learned.control(arm="x.policy").config["x.value1"] == control.config["x.value1"]
    assert "x" in learned.control(arm="x.static").config


def test_the_report_has_the_curve_and_its_numbers(learned):
    context = SimpleNamespace(study=SimpleNamespace(campaigns=[learned]))
    chart, table = blocks(context)
    assert chart.figure.axes[0].patches  # the time
    config, own = learned.control().config, table.data.query("knob == 'x'")
    assert own["height"].tolist() == [config[f"x.value{knot}"] for knot in range(1, 6)]
    assert own["at"].tolist() == [0, 1, 2, 3, 4]


@pytest.mark.slow
def test_the_search_resumes_and_does_not_depend_on_the_workers(learned, tmp_path):
    ran = []
    with pytest.raises(KilledError):
        study("follows_depth", tmp_path, workers=5, dies_after=700, ran=ran)
    resumed = study("follows_depth", tmp_path, workers=3, ran=ran)
    assert resumed.control().config == learned.control().config
    assert len(ran) <= learned.runs + 5


@pytest.mark.slow
def test_knobs_that_gain_only_together(tmp_path):
    control = study("gains_only_together", tmp_path, 2000).control()
    assert min(control.propose(state={"depth": 4}).values()) > 0.8
    assert min(control.propose(state={"depth": 0}).values()) < 0.4


@pytest.mark.parametrize(("policy", "most"), [(None, 0.25), (False, 0)])
def test_a_policy_that_gains_nothing_is_dropped_early(policy, most, tmp_path):
    campaign = study("ignores_the_state", tmp_path, 600, policy, ran=(ran := []))
    assert "policy" not in campaign.control().config.values()
    assert policies_among(ran) <= most * 600


def test_knots_divide_the_time_evenly_and_skip_constant_features():
    trace = {
        "state:a": list(range(0, 101, 1)),
        "state:b": [3] * 101,
        "state:c": [0] * 99 + [8, None],
    }
    places = places_in([trace], [Feature(name, 0, 1) for name in "abcd"])
    assert {name: knots.tolist() for name, knots in places.items()} == {
        "a": [0, 25, 50, 75, 100],
        "c": [0, 2, 4, 6, 8],
    }


def test_time_is_counted_in_evaluations():
    curve = PolicyCurve(Feature("a", 0, 1), np.array([0, 4, 8, 16, 32.0]), np.zeros((5, 1)))
    shares = time_shares(curve, [{"evaluations": [1, 4, 10], "state:a": [-1, 9, 99]}])
    assert {i: share for i, share in enumerate(shares) if share} == {0: 0.1, 8: 0.3, 15: 0.6}
