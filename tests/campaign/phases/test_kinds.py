import pytest

from aosconf.campaign.phases.arms import kind_of
from aosconf.campaign.scenario.arms import Arm
from aosconf.space.targets import get_target


@pytest.mark.parametrize(
    ("controls", "space", "kind"),
    [
        (("static", "static"), None, "static"),
        (("schedule", "static"), None, "online"),
        (("random", "schedule"), None, "random"),
        (("random", "shade"), None, "online"),
        (("random", "static"), "full", "random"),
        (("random", "static"), "online", "online"),
    ],
)
def test_an_arm_is_random_if_it_adapts_nothing_unless_it_won_online(controls, space, kind):
    target = get_target("de")
    values = dict(zip(["F.control", "CR.control"], controls, strict=True))
    config = target.schema.resolve(values | {"mutation.control": "static"})
    assert kind_of(target, Arm("a", space, trials=9 if space else 0), config) == kind
