import pytest

from aosconf import InputError
from aosconf.campaign.runners.function import FunctionRunner
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.problems.problem import Instance

TRIAL = Trial({"x": 1}, Instance("two", "own"), 3)


def runner(tmp_path, arguments, check="True"):
    (tmp_path / "f.py").write_text(f"def cost({arguments}):\n    assert {check}\n    return 0")
    return FunctionRunner(tmp_path / "f.py", "cost")


@pytest.mark.parametrize(
    ("arguments", "check"),
    [
        ("a, b, c", "(a, b, c) == ({'x': 1}, 'two', 3)"),
        ("*all", "all == ({'x': 1}, 'two', 3)"),
        ("config, seed=0, instance=None", "(instance, seed) == ('two', 3)"),
        ("cfg, seed", "(cfg, seed) == ({'x': 1}, 3)"),
        ("cfg, seed, name", "(name, seed) == ('two', 3)"),
        ("instance, config, *, seed", "(config, instance, seed) == ({'x': 1}, 'two', 3)"),
        ("a, b, c, more=4, **rest", "(c, more, rest) == (3, 4, {})"),
        ("config, budget=9, seed=0, instance=None", "(budget, seed) == (9, 3)"),
    ],
)
def test_arguments_go_by_their_names_or_else_in_order(tmp_path, arguments, check):
    outcome = run_trial(runner(tmp_path, arguments, check), TRIAL)
    assert outcome.status == "ok", outcome.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("a, b, c, d", "no value for its argument d"), ("run", "the decorator is missing")],
)
def test_a_function_that_cannot_be_called_is_refused_before_any_run(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        runner(tmp_path, arguments).prepare(TRIAL)


def test_without_instances_the_instance_is_none(tmp_path):
    function = runner(tmp_path, "config, instance, seed", "instance is None")
    assert run_trial(function, Trial({}, NO_INSTANCE, 3)).status == "ok"


@pytest.mark.parametrize(
    ("arguments", "instance", "call", "warning"),
    [
        ("config, seed, polish=True", None, "seed=3, polish=True", ""),
        ("config, seed, rounds=5", None, "seed=3, rounds=5", ""),
        ("config, instance='a', seed=0", None, "instance='a', seed=3", ""),
        ("config, rng=None", None, "rng=3", ""),
        ("config, problem='a', random_seed=7", "two", "problem='two', random_seed=3", ""),
        ("config, seed, polish=True", "two", "seed=3, polish=True", "gets no instance"),
        ("config, instance, rounds=500", "two", "instance='two', rounds=500", "gets no seed"),
        ("config, seed, name=None", "two", "seed=3, name='two'", "in place of its default name"),
        ("config, instance, s=0", "two", "instance='two', s=3", "in place of its default s=0"),
    ],
)
def test_no_default_is_replaced_in_silence(tmp_path, arguments, instance, call, warning):
    function = runner(tmp_path, arguments, f"locals() == dict(config={{}}, {call})")
    trial = Trial({}, Instance(instance, "own") if instance else NO_INSTANCE, 3)
    outcome = run_trial(function, trial)
    assert outcome.status == "ok", outcome.reason
    assert warning in outcome.warning and bool(warning) == bool(outcome.warning)
    assert function.call(trial) == f"cost(config={{}}, {call})"
