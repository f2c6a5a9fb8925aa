import pytest
from aosconf.campaign.plan.workload import Workload

import aosconf
from aosconf.campaign.phases.trials import knob_tests
from aosconf.campaign.plan.alternatives import alternative_space, controls_of, probes
from aosconf.campaign.scenario import read_scenario
from aosconf.space.presets import preset_values
from aosconf.space.targets import get_target
from tests.campaign.in_process import tune_here

DE = get_target("de")
JADE = DE.schema.resolve(preset_values(DE, "jade"))


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0.5), shift=aosconf.Choice([2, 0, 1], static=True))
def three_steps(run):
    cost = run.config["shift"]
    while not run.done:
        cost += (run.propose()["x"] - 0.25) ** 2
        run.observe(1.0, 1.0)
    return cost


STUDY = {"target": three_steps, "trials": 60, "repeats": 2, "test_runs": 6}
STUDY["budget"] = {"evaluations": 3}


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    return tune_here(STUDY, tmp_path_factory.mktemp("study"), ran=(ran := [])), ran


def test_each_way_to_set_a_knob_is_tuned_in_each_repeat_with_all_else_held(studied):
    campaign, _ = studied
    ways = campaign.alternatives.groupby(["knob", "repeat"])["alternative"].agg(set)
    assert ways["shift", 1] == ways["shift", 2] == {"static", "worst"}
    assert ways["x", 1] == ways["x", 2] > {"static", "worst", "random", "schedule", "shade"}
    for row in campaign.alternatives.query("knob == 'x'").itertuples():
        context = campaign.tunings.query("repeat == @row.repeat and arm != 'random'")
        assert row.config["shift"] == context["config"][context["selection_cost"].idxmin()]["shift"]
        assert row.config["x.control"] == row.alternative.replace("worst", "static")
        assert (row.trials > 0) == (row.alternative not in ("random", "worst"))


def test_the_worst_value_is_the_one_furthest_from_the_optimum(studied):
    worst = studied[0].alternatives.query("alternative == 'worst'")
    assert {(row.knob, float(row.config[row.knob])) for row in worst.itertuples()} == {
        ("x", 1),
        ("shift", 2),
    }


def test_the_decisive_alternatives_get_all_test_runs_on_seeds_of_their_repeat(studied):
    campaign, _ = studied
    runs = campaign.knob_runs.query("knob == 'x'")
    counts = runs.groupby("alternative").size()
    costs = campaign.alternatives.query("knob == 'x'").groupby("alternative")["selection_cost"]
    best = costs.mean().drop(["static", "worst"]).idxmin()
    assert set(counts[["static", "random", "worst", best]]) == {2 * 6} and counts.min() == 2 * 3
    assert runs["seed"].nunique() == 2 * 6


@pytest.mark.parametrize(("trials", "runs"), [(20, 4 + 3 + 1), (360, 6 + 3 + 1), (600, 2 * 14)])
def test_a_controller_that_is_only_ranked_still_meets_every_problem_in_every_repeat(trials, runs):
    test = ["bbob_f1_i2-11_d2", "bbob_f1_i2-4_d3", "bbob_f2_i2_d2"]
    keys = {"target": "de", "train": "bbob_f1_i1_d2", "test": test, "test_runs": 5}
    scenario = read_scenario(keys | {"trials": trials})
    assert Workload(scenario).ranking_tests == runs
    repeats = [[t.instance.name for t in knob_tests(scenario, k, {}, runs)] for k in (1, 2, 3)]
    assert all(len({(name[:9], name[-3:]) for name in names}) == 3 for names in repeats)
    assert repeats[0] == repeats[1] == repeats[2]


def test_check_counts_the_runs_that_the_study_makes(studied):
    planned = Workload(read_scenario(STUDY)).runs()
    assert len(studied[1]) == pytest.approx(sum(planned.values()), rel=0.03)


def test_a_study_costs_in_proportion_to_its_trials_and_its_tests():
    def knob_runs(trials, test_runs):
        keys = STUDY | {"trials": trials, "test_runs": test_runs}
        return Workload(read_scenario(keys)).runs()["knobs"]

    assert knob_runs(20_000, 2000) == pytest.approx(10 * knob_runs(2000, 200), rel=0.01)


@pytest.mark.parametrize("knob", ["mutation", "F", "NP"])
def test_an_alternative_changes_nothing_but_its_knob_and_what_that_wakes(knob):
    for control in controls_of(DE, knob):
        searched = alternative_space(DE, knob, control, JADE, [JADE])
        points = searched.space.sample_configuration(5) if searched.starts else []
        for values in [searched.config(point) for point in points] or [searched.constants]:
            config = DE.schema.resolve(values)
            assert config[f"{knob}.control"] == control
            changed = {name for name in config.keys() & JADE if config[name] != JADE[name]}
            assert {name.partition(".")[0] for name in changed} <= {knob}


def test_probes_span_the_range_on_its_own_scale():
    assert [config["NP"] for config in probes(DE, "NP", JADE)] == [10, 25, 63, 159, 400]
    assert len({config["mutation"] for config in probes(DE, "mutation", JADE)}) == 9


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"knobs": ["y"]}, "unknown parameter 'y'"),
        ({"knobs": ["x.control"]}, "no value to tune"),
        ({"knobs": 3}, "true or false"),
        ({"repeats": 0}, "from 1 to 100"),
        ({"margin": -1}, "margin: must be from 0"),
    ],
)
def test_a_wrong_key_is_named(keys, said):
    with pytest.raises(aosconf.InputError, match=said):
        read_scenario(STUDY | keys)


def test_only_a_declared_algorithm_without_arms_gets_the_whole_study_unasked():
    whole = read_scenario({"target": three_steps}).study
    assert (whole.repeats, whole.knobs) == (5, ("x", "shift"))
    for keys in (
        {"target": three_steps, "arms": {"a": {"space": "static"}}},
        {"target": "de", "train": "bbob_f1_i1_d2", "test": "bbob_f1_i2_d2"},
    ):
        assert not read_scenario(keys).study.selects


def test_without_a_tuned_arm_the_study_takes_its_size_from_the_scenario():
    keys = STUDY | {"knobs": True, "arms": {"given": {"preset": "default"}}}
    assert Workload(read_scenario(keys)).trials == 60
