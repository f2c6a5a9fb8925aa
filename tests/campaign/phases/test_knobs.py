import pytest

import aosconf
from aosconf.campaign.plan.alternatives import Alternatives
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


STUDY = {"target": three_steps, "total_runs": 600}
STUDY["budget"] = {"evaluations": 3}


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    return tune_here(STUDY, tmp_path_factory.mktemp("study"))


def test_each_way_to_set_a_knob_is_tried_with_all_else_held(studied):
    ways = studied.alternatives.groupby("knob")["alternative"].agg(set)
    assert ways["shift"] == {"static", "worst"}
    assert ways["x"] > {"static", "worst", "random", "mixture", "schedule", "shade"}
    for row in studied.alternatives.query("knob == 'x'").itertuples():
        assert float(row.config["shift"]) == 0
        assert row.config["x.control"] == row.alternative.replace("worst", "static")


def test_the_worst_value_is_the_one_furthest_from_the_optimum(studied):
    worst = studied.alternatives.query("alternative == 'worst'")
    assert {(row.knob, float(row.config[row.knob])) for row in worst.itertuples()} == {
        ("x", 1),
        ("shift", 2),
    }


def test_the_ways_are_tested_on_common_seeds_that_no_other_step_has_used(studied):
    seeds = sorted(studied.knob_runs.groupby(["knob", "alternative"])["seed"].agg(set), key=len)
    assert all(own <= seeds[-1] for own in seeds)
    assert seeds[-1].isdisjoint({*studied.trials["seed"], *studied.test_runs["seed"]})


@pytest.mark.parametrize("knob", ["mutation", "F", "NP"])
def test_an_alternative_changes_nothing_but_its_knob_and_what_that_wakes(knob):
    alternatives = Alternatives(DE, knob)
    for control in alternatives.levels():
        starts = alternatives.controller_starts(JADE, control, DE.schema[knob].default, [])
        searched = alternatives.space(starts[0])
        points = searched.space.sample_configuration(5) if searched else []
        for config in [*starts, *(DE.schema.resolve(searched.config(p)) for p in points)]:
            assert config[f"{knob}.control"] == control
            changed = {name for name in config.keys() & JADE if config[name] != JADE[name]}
            assert {name.partition(".")[0] for name in changed} <= {knob}


def test_fixed_values_span_the_range_on_its_own_scale():
    def values(knob):
        return [config[knob] for config in Alternatives(DE, knob).fixed_starts(JADE, [])]

    assert values("NP") == [10, 25, 63, 159, 400]
    assert len(set(values("mutation"))) == 9


def test_a_controller_is_held_at_its_mean_over_the_evaluations_on_the_knobs_scale():
    trace = {"evaluations": [10, 40], "F": [0.9, 0.1], "NP": [160, 10]}
    trace |= {"mutation=rand/1": [1, 0.2], "mutation=best/1": [0, 0.8]}
    typical = [Alternatives(DE, knob).typical_value([trace]) for knob in ("F", "NP", "mutation")]
    assert typical == [0.3, 20, "best/1"]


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
    whole = read_scenario({"target": three_steps})
    assert (whole.total_runs, whole.study.knobs) == (2 * 2000, ("x", "shift"))
    for keys in (
        {"target": three_steps, "arms": {"a": {"space": "static"}}},
        {"target": "de", "train": "bbob_f1_i1_d2", "test": "bbob_f1_i2_d2"},
    ):
        assert not read_scenario(keys).study.knobs
