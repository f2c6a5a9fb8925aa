import json
from pathlib import Path

import pytest
from ConfigSpace import ConfigurationSpace

import aosconf
from aosconf import InputError
from aosconf.space.configspace import build_space, nearest_configuration, values_of
from aosconf.space.narrowing import KINDS
from aosconf.space.presets import at_random, online_default, preset_values, presets_of
from aosconf.space.tables import all_targets, label
from aosconf.space.targets import get_target

SPACES = Path(__file__).parents[2] / "spaces"
DE = get_target("de")
every_target = pytest.mark.parametrize("target", all_targets(), ids=label)


def controls(config):
    return {value for name, value in config.items() if name.endswith(".control")} - {"static"}


@every_target
@pytest.mark.parametrize("kind", KINDS)
def test_the_file_matches_the_code_and_every_sample_is_valid(target, kind):
    built = build_space(target, kind)
    path = SPACES / f"{built.name}.json"
    stored, current = (
        json.loads(path.read_text()),
        json.loads(json.dumps(built.to_serialized_dict())),
    )
    for part in ("hyperparameters", "conditions", "forbiddens"):
        assert stored[part] == current[part], "run `make generated`"
    space = ConfigurationSpace.from_json(path)
    space.seed(1)
    for sample in [space.get_default_configuration(), *space.sample_configuration(300)]:
        values = values_of(sample)
        config = target.schema.resolve(values)
        assert {name for name in config if name in space} == set(values)
        assert kind == "full" or bool(controls(config)) == (kind == "online")


@every_target
def test_the_ends_of_every_range_are_valid(target):
    for name, dimension in build_space(target, "full").items():
        for end in (dimension.lower, dimension.upper) if hasattr(dimension, "lower") else ():
            assert target.schema[name].parse(end) == end


def test_an_online_space_forbids_holding_every_active_knob_still():
    hmhh = get_target("hmhh")
    with pytest.raises(InputError, match="forbids"):
        alone = hmhh.schema.resolve(preset_values(hmhh, "cma-es"))
        nearest_configuration(build_space(hmhh, "online"), alone)


def test_there_is_no_other_file():
    assert len(list(SPACES.glob("*.json"))) == len(all_targets()) * len(KINDS)


@pytest.mark.compiled
def test_sampled_configurations_run():
    space = aosconf.space("de")
    space.seed(2)
    for sample in space.sample_configuration(200):
        result = aosconf.run("de", "bbob_f24_i1_d3", config=values_of(sample), evaluations=1500)
        assert (result.evaluations, result.error > 0) == (1500, True)


def test_fixing_values_removes_what_they_switch_off():
    held = {f"{knob}.control": "static" for knob in ("F", "CR", "NP")}
    space = build_space(DE, "online", held | {"mutation.reward": "compass", "F": 0.05})
    assert "static" not in space["mutation.control"].choices
    assert "mutation.theta" in space
    assert not {"mutation", "mutation.window", "F.slots"} & set(space)
    assert {sample["F"] for sample in space.sample_configuration(20)} == {0.05}


@pytest.mark.parametrize(
    ("kind", "fix", "message"),
    [
        ("statc", {}, "Did you mean 'static'"),
        ("static", {"F.control": "jade"}, "does not fit a static space"),
        ("static", {"mutation.reward": "compass"}, "never active"),
        ("online", {f"{knob.name}.control": "static" for knob in DE.knobs}, "cannot be online"),
        ("full", {"CR": 7}, "nearest valid value is 1"),
    ],
)
def test_an_impossible_space_is_refused(kind, fix, message):
    with pytest.raises(InputError, match=message):
        build_space(DE, kind, fix)


@pytest.mark.parametrize("preset", ["u-aos-fw", "compass", "f-auc-mab", "l-shade", "r-shade"])
def test_the_main_presets_are_points_of_the_online_space(preset):
    config = DE.schema.resolve(preset_values(DE, preset))
    values = values_of(nearest_configuration(aosconf.space("de", "online"), config))
    assert DE.schema.resolve(values) == pytest.approx(config)


def test_a_start_outside_the_space_moves_to_its_edge():
    config = DE.schema.resolve({"NP": 5000, "F.control": "jade"})
    values = values_of(nearest_configuration(aosconf.space("de", "static"), config))
    assert (values["NP"], values["F"], values["CR"]) == (400, 0.57, 0.93)


@every_target
def test_presets_are_valid(target):
    configs = [target.schema.resolve(preset.values) for preset in presets_of(target).values()]
    assert all(name == name.lower() and "_" not in name for name in presets_of(target))
    assert all(config == target.schema.resolve(config) for config in configs)


@every_target
def test_the_online_default_has_a_baseline_that_chooses_at_random(target):
    config = target.schema.resolve(preset_values(target, online_default(target)))
    assert controls(config) - {"random", "schedule"}
    assert controls(at_random(target, config)) - {"schedule"} == {"random"}


def test_a_baseline_keeps_its_schedules():
    baseline = at_random(DE, DE.schema.resolve(preset_values(DE, "l-shade")))
    assert [baseline[f"{knob}.control"] for knob in ("F", "CR", "NP")] == ["random"] * 2 + [
        "reduction"
    ]


def test_what_table_vi_leaves_open_is_not_taken_from_table_x():
    config = DE.schema.resolve(preset_values(DE, "ex-pm"))
    assert (config["mutation.p_min"], config["mutation.quality_epsilon"]) == (0.05, 0)


def test_the_papers_32_presets_are_all_there_and_different():
    presets = presets_of(DE).values()
    for table, count in (("Table VI", 27), ("Table X", 5)):
        configs = [DE.schema.resolve(p.values) for p in presets if p.source.endswith(table)]
        assert len(configs) == len({json.dumps(config) for config in configs}) == count
