"""`total_runs` holds for every shape of scenario, every size and every extension."""

import math
import random
import re

import pytest

from aosconf import InputError
from aosconf.campaign.scenario import read_scenario
from tests.campaign.in_process import tune_here
from tests.campaign.study.targets import SPACE, declared, rising, sides, summary

GIVEN = {kind: {"config": {"x": 0.3}, "kind": kind} for kind in ("static", "online")}
BUILT_IN = {"target": "de", "train": "bbob_f1_i1_d2", "test": "bbob_f1_i2-4_d2", "knobs": ["F"]}
SHAPES = {
    "built-in": BUILT_IN | {"test_backend": "compiled", "budget": {"evaluations": 20}},
    "declared": declared(rising, train=["a", "b", "c"], test=["d", "e"]),
    "declared without knobs": declared(knobs=False),
    "function with kinds": sides(train=[*"abcdefg"], test=[f"t{n}" for n in range(37)]),
    "one tuned side": sides(arms=GIVEN | {"static": {"space": SPACE, "kind": "static"}}),
    "given arms": sides(arms=GIVEN),
    "knobs without a tuned arm": declared(knobs=True, arms={"given": {"preset": "default"}}),
    "no test instances": sides(train=["a", "b"], test=[]),
    "repeats": declared(repeats=3),
    "stated sizes": sides(trials=30, repeats=2, test_runs=25),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_runs_never_exceed_the_total(tmp_path, shape):
    keys, rng = SHAPES[shape], random.Random(shape)
    with pytest.raises(InputError, match="total_runs is 1, but it takes") as refusal:
        tune_here(keys, tmp_path / "none", total_runs=1)
    fewest = int(re.search(r"it takes (\d+)", str(refusal.value))[1])
    for first, steps in ((fewest, [rng.randint(1, 90)]), (rng.randint(120, 170), [1, 199])):
        out, ran, total = tmp_path / str(first), [], first
        for step in (0, *steps):
            total += step
            tune_here(keys, out, workers=3, ran=ran, total_runs=total)
            assert summary(out)["runs"] == len(ran) <= total
            assert summary(out)["verdict"]["recommended"] or (total == fewest and not keys["test"])


def test_a_settled_study_leaves_the_rest_of_its_budget(tmp_path):
    campaign = tune_here(sides(gain=1.0), tmp_path, total_runs=800)
    assert campaign.findings.headline.answer == "control" and campaign.runs < 700
    assert tune_here(sides(gain=1.0), tmp_path, dies_after=0).runs == campaign.runs


def test_with_too_few_runs_the_verdict_says_so_and_names_no_side(tmp_path):
    findings = tune_here(declared(rising), tmp_path, total_runs=40).findings
    assert {part.answer for part in (findings.headline, *findings.knobs)} == {"undecided"}
    assert findings.doubts == {"small_budget"}


@pytest.mark.parametrize("more", [{"repeats": 9}, {"trials": 500}])
def test_more_of_a_size_than_the_total_pays_for_is_refused(tmp_path, more):
    before = tune_here(sides(), tmp_path, total_runs=150).runs
    with pytest.raises(InputError, match="Raise --total-runs too"):
        tune_here(sides(), tmp_path, **more)
    assert tune_here(sides(), tmp_path, dies_after=0).runs == before


def test_trials_take_the_place_of_a_shipped_scenarios_budget():
    assert read_scenario("quickstart").total_runs == 15_000
    assert read_scenario("quickstart", trials=10_000).total_runs == math.inf
    assert read_scenario("quickstart", trials=10, total_runs=500).total_runs == 500


def test_another_margin_judges_an_ended_study_again(tmp_path):
    answers = []
    for margin in (0.01, 5):
        tune_here(sides(gain=1.0, trials=30, test_runs=20, margin=margin), tmp_path)
        verdict = summary(tmp_path)["verdict"]
        answers.append((verdict["margin"], verdict["tune_or_control"]))
    assert answers == [(0.01, "control"), (5, "tune")]
