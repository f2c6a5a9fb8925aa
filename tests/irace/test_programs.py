"""An irace runner as the program of a scenario file of ours."""

import pytest

from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.core.errors import InputError
from tests.irace.scenarios import write_folder

FILES = {
    "parameters.txt": 'ls "-l " c (0, 1, 2)\nx "-x " r (0, 1)\n',
    "winner.json": '{"x": 0.25, "ls": "1"}',
    "target-runner": "",
    "a.tsp": "",
    "my file.tsp": "",
}


@pytest.fixture
def plan(tmp_path):
    def call(target="", test="'b'", arm="config = 'winner.json'", **files):
        text = f"train = ['t']\ntest = [{test}]\n[target]\nprogram = './target-runner'\n{target}\n"
        write_folder(tmp_path, FILES | files | {"s.toml": f"{text}[arms.one]\n{arm}"})
        return make_plan(read_scenario(tmp_path / "s.toml"))

    return call


def trial_of(plan):
    return Trial(plan.untuned_config(plan.scenario.arms["one"]), plan.scenario.test[0], 1)


def words(plan):
    """Those after the seed."""
    folder = str(plan.scenario.folder)
    return [word.replace(folder, ".") for word in plan.runner.arguments(trial_of(plan))[4:]]


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        ("a.tsp --time 1", ["./a.tsp", "--time", "1"]),
        ("my file.tsp", ["./my file.tsp"]),
        ('"my file.tsp" 7', ["./my file.tsp", "7"]),
        ("f7 --size 10", ["f7", "--size", "10"]),
        ("New York -3", ["New York -3"]),
    ],
)
def test_an_instance_may_carry_arguments(plan, instance, expected):
    assert words(plan(test=f"'{instance}'"))[:-4] == expected


def test_an_imported_winner_is_a_start(plan):
    searched = plan(arm="space = 'parameters.txt'\nstart = ['winner.json']").spaces["one"]
    assert searched.config(searched.starts[0]) == {"ls": 1, "x": 0.25}


def test_a_given_configuration_gets_the_switches_of_irace_s_file(plan):
    assert words(plan()) == ["b", "-l", "1", "-x", "0.25"]
    assert words(plan(arm="config = 'c.txt'", **{"c.txt": "x ls\n1 NA"})) == ["b", "-x", "1"]
    assert words(plan(arm="config = { x = 1, other = 2 }")) == ["b", "--x", "1", "--other", "2"]
    named = plan("parameters = 'p.txt'", **{"p.txt": 'x "x=" r (0, 1)'})
    assert words(named) == ["b", "x=0.25", "--ls", "1"]


def test_the_bound_comes_from_the_scenario_or_from_irace_s_beside_the_runner(plan):
    assert words(plan("bound = 2.5"))[:3] == ["b", "2.5", "-l"]
    assert words(plan(**{"scenario.txt": "boundMax = 10"}))[:3] == ["b", "10", "-l"]
    assert words(plan("bound = 0"))[:2] == ["b", "-l"]
    assert words(plan(**{"scenario.txt": "boundMax = 10; targetRunner = 'x'"}))[:2] == ["b", "-l"]


@pytest.mark.parametrize(
    ("script", "status", "cost", "warns"),
    [
        ("echo 900; echo 1", "ok", 900, True),
        ("echo; echo 900 5000; echo", "ok", 900, False),
        ("echo 3; echo working >&2", "ok", 3, False),
        ("echo 3 >&2", "ok", 3, False),
        ("echo 1 2 3", "invalid", None, False),
        ("true", "invalid", None, False),
        ("test -e tried && echo 4; touch tried", "ok", 4, False),
    ],
)
def test_the_first_number_is_the_cost_and_a_second_line_draws_a_warning(
    plan, script, status, cost, warns
):
    planned = plan("retries = 1", **{"target-runner": script})
    outcome = run_trial(planned.runner, trial_of(planned))
    assert (outcome.status, bool(outcome.warning)) == (status, warns)
    assert cost is None or outcome.cost == cost
    assert outcome.seconds < 5000


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"target": "bound_penalty = 10"}, "needs a bound"),
        ({"target": "bound = 1\narguments = '{targetRunnerArgs}'"}, "must hold {bound}"),
        ({"target": "folder = 'none'"}, "is no folder"),
        ({"test": ""}, "the arm one would never run"),
        ({"arm": "space = 'winner.json'\ndigits = 2"}, "only with an irace parameter file"),
        ({"arm": "config = 'c.txt'", "c.txt": "x\n1\n0"}, "several configurations"),
    ],
)
def test_mistakes_are_named(plan, keys, message):
    with pytest.raises(InputError, match=message):
        plan(**keys)
