from aosconf.campaign.plan.spaces import arm_space
from aosconf.campaign.scenario import read_scenario
from aosconf.space.configspace import nearest_configuration
from aosconf.space.presets import preset_values


def test_default_starts_are_presets_but_never_the_tuned_one():
    scenario = read_scenario("quickstart")
    target, found = scenario.algorithm, arm_space(scenario, scenario.arms["online"])

    def is_a_start(preset):
        config = target.schema.resolve(preset_values(target, preset))
        return nearest_configuration(found.space, config) in found.starts

    assert is_a_start("l-shade")
    assert not is_a_start("tuned")


def test_no_winner_of_a_campaign_is_a_default_start():
    arms = {"full": {"space": "full"}}
    scenario = read_scenario(
        {"target": "hmhh", "train": ["bbob_f1_i1_d2"], "test": [], "arms": arms}
    )
    starts = arm_space(scenario, scenario.arms["full"]).starts
    assert {start["quasi_newton"] for start in starts} == {"off"}
