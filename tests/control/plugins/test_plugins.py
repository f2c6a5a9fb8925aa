import inspect
from pathlib import Path

import numba
import numpy as np
import pytest
from pytest import approx

import aosconf
from aosconf import Controller, InputError, plugin
from aosconf.space.plugins import load_plugins, with_plugins
from aosconf.space.tables import all_targets, controller_table

MINE = Path(__file__).with_name("mine.py")
THOMPSON, AT_ONE_END, SUCCESSION, _ = load_plugins(MINE)


def de(config, plugins=MINE, seed=1):
    return aosconf.run(
        "de", "bbob_f1_i1_d2", config={"NP": 20} | config, evaluations=400, seed=seed, trace=True,
        plugins=plugins,
    )  # fmt: skip


@pytest.mark.parametrize("size", [1, 20])
def test_a_controller_learns_on_its_own(size):
    controller = Controller(THOMPSON, choices="abc", prior=2, seed=1)
    for _ in range(60):
        controller.observe(0, np.where(controller.propose(size) == "b", -1, 1))
    assert np.mean(controller.propose(100) == "b") > 0.9
    assert controller.config["thompson.prior"] == 2


def test_options_are_the_intervals_of_a_numeric_knob():
    controller = Controller(THOMPSON, bounds=(10, 20), intervals=5, seed=1)
    for _ in range(20):
        controller.observe(0, np.abs(controller.propose(20) - 13) - 1)
    assert np.median(controller.propose(200)) == approx(13, abs=0.3)


def test_it_drives_a_compiled_algorithm():
    trace = de({"F.control": "at_one_end", "F.at_one_end.end": "high", "F.high": 0.75}).trace
    assert set(trace["F"]) == {None, 0.75}
    assert de({"mutation.selection": "last_option"}).trace["mutation=rand/1"][-1] == 0


@pytest.mark.compiled
def test_the_other_algorithms_take_them_too(tmp_path):
    (tmp_path / "small.dat").write_text("6 " + " ".join(str(i % 7) for i in range(72)))
    for target, instance, knob, key in [
        ("hmhh", "bbob_f8_i1_d3", "allocation", "allocation=de"),
        ("ga", tmp_path / "small.dat", "crossover_rate", "crossover_rate"),
    ]:
        config = {f"{knob}.control": "thompson"}
        config |= {"allocation.options": "de"} if target == "hmhh" else {f"{knob}.low": 1}
        result = aosconf.run(
            target, instance, config=config, evaluations=600, trace=True, plugins=MINE
        )
        assert set(result.trace[key]) - {None} == {1}


def test_the_seed_of_the_run_decides_its_random_numbers():
    first, again, other = (de({"mutation.control": "thompson"}, seed=s).best for s in (1, 1, 2))
    assert first == again != other


def test_a_reward_sees_the_generations_in_order():
    seen = []

    @plugin.reward()
    def spy(evidence):
        seen.append(evidence)
        return [0, 1]

    controller = Controller("aos", choices=[1, 2], reward=spy, max_gen=3, batch=1, seed=1)
    for step in range(1, 6):
        values = controller.propose(2, progress=step / 10)
        controller.observe(0, -step * values)
        assert seen[-1].gains[-1].tolist() == [step * values[values == v].sum() for v in (1, 2)]
    assert seen[-1].gains[:2].tolist() == [e.gains[-1].tolist() for e in seen[-3:-1]]
    assert seen[0].applications.tolist() == [[0, 0], [0, 0], [1, 1]]
    assert seen[-1].progress == 0.5


def test_rules_of_each_kind_follow_each_other_and_may_be_numba_functions():
    @plugin.reward()
    def first_three(evidence):
        return [1, 2, 3]

    @plugin.quality(power=aosconf.Integer(1, 3, default=2))
    @numba.njit
    def powered(evidence, power):
        return evidence.reward**power

    @plugin.probability()
    def backwards(evidence):
        return evidence.quality[::-1]

    rules = {"reward": first_three, "quality": powered, "probability": backwards}
    controller = Controller("aos", choices=range(3), reward_scaling="none", seed=1, **rules)
    controller.observe(0, controller.propose(20))
    assert np.bincount(controller.propose(7000).astype(int)) == approx([4500, 2000, 500], abs=120)


def test_every_knob_of_every_target_takes_them():
    for target in all_targets():
        extended = with_plugins(target, MINE)
        for knob in target.knobs:
            tuned = extended.schema[f"{knob.name}.control"].tune
            assert ("thompson" in tuned, "at_one_end" in tuned) == (True, not knob.choices)
            assert "succession" in extended.schema[f"{knob.name}.reward"].choices
        assert extended.schema.resolve() == target.schema.resolve()


def test_they_are_in_a_space_with_their_parameters_and_in_no_other():
    before = aosconf.space("de")
    space = aosconf.space("de", plugins=[MINE])
    assert {"F.thompson.prior", "mutation.succession.prior"} <= set(space)
    space.seed(1)
    target = with_plugins(all_targets()[0], MINE)
    for configuration in space.sample_configuration(60):
        config = target.schema.resolve(dict(configuration))
        assert "top" in config or config["mutation.control"] == "static"
    assert aosconf.space("de") == before
    with pytest.raises(InputError, match=r"unknown F\.control choice 'thompson'"):
        de({"F.control": "thompson"}, plugins=())


def test_they_are_listed():
    rows = {row[0]: row[1:3] for row in controller_table(load_plugins(MINE)).rows}
    assert rows["thompson"] == ("any", inspect.getdoc(THOMPSON.code))
    assert rows["at_one_end"][0] == "numeric"


def test_an_exception_comes_through_compiled_code_with_its_line():
    @plugin.controller()
    class Faulty(THOMPSON):
        def __init__(self, knob):
            super().__init__(knob, 1.0)

        def observe(self, draws, parents, offspring):
            return 1 / 0

    message = r"test_plugins.py, line \d+: the controller faulty raised Zero.*\n +return 1 / 0"
    with pytest.raises(InputError, match=message):
        de({"CR.control": "faulty"}, plugins=Faulty)


@pytest.mark.parametrize(
    ("kind", "draws", "message"),
    [
        ("options", [0], "a finite number for each offspring, 2 in all"),
        ("options", None, "not None"),
        ("options", [0, 4], "whole numbers from 0 to 3, not 4"),
        ("options", [0, 0.5], "whole numbers from 0 to 3, not 0.5"),
        ("shares", [0, -0.1], "from 0 to 1, not -0.1"),
        ("shares", [0, np.nan], "a finite number"),
    ],
)
def test_wrong_draws_are_named(kind, draws, message):
    @plugin.controller(kind, end=aosconf.Real(0, 1))
    class Wrong(AT_ONE_END):
        def propose(self, size, progress):
            return draws

    with pytest.raises(InputError, match=f"test_plugins.py, line .*{message}"):
        Controller(Wrong, bounds=(0, 1)).propose(2)


def compass(evidence):
    return evidence.reward


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: plugin.controller(THOMPSON.code), r'write @plugin.controller\("options"\)'),
        (lambda: plugin.reward(compass), r"write @plugin.reward\(\)"),
        (lambda: plugin.reward(prior=1), "prior must be an aosconf.Real"),
        (lambda: plugin.reward(k=aosconf.Real(0, 1))(compass), r"compass\(evidence, k\)"),
        (lambda: plugin.controller()(type("Bare", (), {})), r"__init__\(self, knob\)"),
        (lambda: de({}, plugin.reward()(compass)), "the name of one of aosconf's"),
        (lambda: de({}, [plugin.quality()(compass) for _ in "ab"]), "the name of another plugin"),
        (lambda: de({}, [compass]), "is no plugin"),
        (lambda: de({}, "json"), "json defines no plugin"),
        (lambda: de({}, "absent.py"), "absent.py"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
