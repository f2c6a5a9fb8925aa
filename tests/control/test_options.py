import pytest

import aosconf
from aosconf.control.options import Subset
from aosconf.space.configspace import build_space, values_of
from aosconf.space.targets import get_target

FOUR = ["rand/1", "rand/2", "rand-to-best/2", "current-to-rand/1"]


def used(config):
    result = aosconf.run("de", "bbob_f1_i1_d2", config=config, evaluations=1500, trace=True)
    shares = {name: column for name, column in result.trace.items() if "mutation=" in name}
    return {name.partition("=")[2] for name, column in shares.items() if any(column)}


@pytest.mark.parametrize("control", ["aos", "random", "dmab"])
def test_a_controller_keeps_to_its_options(control):
    assert used({"mutation.control": control, "mutation.options": FOUR}) == set(FOUR)


def test_one_option_is_enough():
    assert used({"mutation.options": "best/2"}) == {"best/2"}


def test_switches_can_be_tuned():
    space = build_space(get_target("de"), "online", {"mutation.options": "switches"})
    assert len([name for name in space if name.startswith("mutation.use_")]) == 9
    space.seed(1)
    for configuration in space.sample_configuration(50):
        get_target("de").schema.resolve(values_of(configuration))
    config = {"mutation.options": "switches", "mutation.use_rand_1": "no"}
    assert used({}) - used(config) == {"rand/1"}


def test_neither_default_spaces_nor_configurations_have_what_is_optional():
    names = [*aosconf.space("de"), *get_target("de").schema.resolve({"F.control": "pm"})]
    optional = ("options", "use_", "spacing")
    assert [name for name in names if name.partition(".")[2].startswith(optional)] == []


def test_p_min_is_limited_by_the_options_in_use():
    resolve = get_target("de").schema.resolve
    assert resolve({"mutation.options": FOUR, "mutation.p_min": 0.25})
    with pytest.raises(aosconf.InputError, match=r"nearest valid value is 0\.25"):
        resolve({"mutation.options": FOUR, "mutation.p_min": 0.3})


@pytest.mark.parametrize("given", ["c, (1, 2)", " (1, 2),c ,c", ["c", (1, 2)]])
def test_a_list_has_one_spelling(given):
    assert Subset("options", None, "", choices=("(1, 2)", "b", "c")).parse(given) == "(1, 2),c"


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"mutation.options": "rand/1,bset/2"}, "Did you mean 'best/2'"),
        ({"mutation.options": []}, "at least one option"),
        ({"mutation.control": "static", "mutation.options": FOUR}, "inactive"),
        ({"F.control": "pm", "F.spacing": "log"}, "F.low = 0 must be above 0"),
    ],
)
def test_mistakes_are_named(config, message):
    with pytest.raises(aosconf.InputError, match=message):
        get_target("de").schema.resolve(config)
