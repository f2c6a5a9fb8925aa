import json
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf import InputError
from aosconf.campaign.plan import make_plan
from aosconf.campaign.plan.spaces import arm_space
from aosconf.campaign.scenario import read_scenario
from aosconf.space.configspace import values_of
from tests.campaign.toy import write_toy

HEAD = 'target = "de"\ntrain = ["bbob_f1-2_i1_d2"]\ntest = ["bbob_f1_i2,3_d2"]\n'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "s.toml"

    def call(text, encoding="utf-8", **overrides):
        path.write_bytes(text.encode(encoding))
        return read_scenario(path, **overrides)

    return call


def test_without_arms_there_are_four(read):
    arms = read(HEAD + "trials = 50").arms
    assert {name: arm.trials for name, arm in arms.items()} == {
        "static": 50,
        "online": 50,
        "default": 0,
        "random": 0,
    }
    assert arms["default"].config["mutation.control"] == "aos"
    assert arms["random"].config["mutation.control"] == "random"


def test_a_dotted_name_needs_no_quotes_and_a_config_overrides_a_preset(read):
    arm = read(HEAD + '[arms.a]\npreset = "jade"\nconfig = { F.control = "shade", NP = 30 }').arms[
        "a"
    ]
    assert [arm.config[name] for name in ("F.control", "NP", "CR.control")] == ["shade", 30, "jade"]


def test_the_command_line_overrides_the_trials_of_every_tuned_arm(read):
    arms = '[arms.a]\nspace = "static"\ntrials = 9\n[arms.b]\nspace = "static"\ntrials = 0'
    assert [arm.trials for arm in read(HEAD + arms, trials=20).arms.values()] == [20, 0]


def test_a_grid_is_an_arm_for_each_setting(read, tmp_path):
    (tmp_path / "a.ctr").write_text("0 1 R > 1 1\n")
    arms = read(f'target = "memetic"\ntest = "{tmp_path}/*.ctr@3"\n[arms.g]\ngrid = "fixed"').arms
    assert len({json.dumps(arm.config) for arm in arms.values()}) == 90
    assert arms["g.fixed-20-3"].config["mutation_rate"] == 0.2


def test_default_starts_are_the_presets_that_fit(read):
    scenario = read(HEAD)
    static, online = (
        [values_of(start) for start in arm_space(scenario, scenario.arms[name]).starts]
        for name in ("static", "online")
    )
    assert (static[0]["F"], static[0]["CR"], static[0]["NP"]) == (0.5, 0.9, 100)
    assert {start["F.control"] for start in online} >= {"static", "jade", "shade"}
    assert len(online) <= 9


def test_overlap_needs_its_option(read):
    text = HEAD.replace("i2,3", "i01,3")
    with pytest.raises(InputError, match="overlaps train in bbob_f001_i01_d02"):
        read(text)
    assert read(text + "allow_overlap = true").tests_on_training_instances
    assert not read(HEAD + "allow_overlap = true").tests_on_training_instances


def test_cec_2005_problems_that_share_a_file_do_not_overlap(tmp_path):
    (tmp_path / "cec2005").mkdir()
    for stem in ("fbias", "schwefel_102"):
        (tmp_path / f"cec2005/{stem}_data.txt").touch()
    path = tmp_path / "s.toml"
    path.write_text('target = "de"\ntrain = "cec2005_f2_d10"\ntest = "cec2005_f2,4_d10,30"')
    with pytest.raises(InputError, match=r"overlaps train in cec2005_f2_d10\. "):
        read_scenario(path)


def test_one_file_under_two_names_is_an_overlap(tmp_path):
    path = write_toy(tmp_path)
    path.write_text(path.read_text().replace('"test.txt"', f'"{tmp_path}/./train2.txt"'))
    with pytest.raises(InputError, match="overlaps train"):
        read_scenario(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trails = 5", "unknown key 'trails'. Did you mean 'trials'"),
        ("trials = 0", "trials: must be from 1 to"),
        ("trials = 2.5", "trials: must be a whole number"),
        ("trials = true", "trials: must be from"),
        ('seed = "1"', "seed: must be a number without quotes"),
        ("penalty = nan", "penalty: must be from"),
        ("test_runs = 1000000000", "test_runs: must be from"),
        ("seed = = 1", "line 4: not valid TOML"),
        ('objective = "eror"', "Did you mean 'error'"),
        ('objective = "ecdf_area"\nbudget.seconds = 1', "objective: ecdf_area needs"),
        ("[budget]\nseconds = 1\nseed = 2", "budget.seed: .* above the first"),
        ("budget = 1000", r"under a line \[budget\]"),
        ("budget.evals = 5", "budget: unknown key 'evals'"),
        ("budget.evaluations = -1", "budget: evaluations must be"),
        ("time_limit = 1\nbudget.seconds = 5", "time_limit: must be from 5"),
        ('[arms."../x"]', "a name begins with a letter, a digit or _"),
        ("[arms.a]\n[arms.A]", "two arms have this name"),
        ('[arms.a]\nspace = "onlin"', "arms.a.space: unknown space 'onlin'"),
        ('[arms.a]\nspace = "x.json"', "arms.a.space: x.json: no such file"),
        ('[arms.a]\nspace = "full"\npreset = "jade"', "arms.a.preset: does not go with space"),
        ("[arms.a]\nfix = { F = 1 }", "arms.a.fix: needs a space"),
        ('[arms.a]\npreset = "jad"', "arms.a.preset: unknown de preset 'jad'"),
        ("[arms.a]\nconfig = { F = 7 }", "arms.a.config: F = 7 is outside"),
        ('[arms.a]\nrandom = "b"', "arms.a.random: unknown arm above this one 'b'"),
        ('[arms.a]\nspace = "static"\nfix = { G = 1 }', "arms.a: unknown parameter 'G'"),
        ('[arms.a]\nspace = "online"\nstart = ["classic"]', "arms.a: start classic: .* forbids"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(read, text, message):
    with pytest.raises(InputError, match=rf"s\.toml.*{message}"):
        make_plan(read(HEAD + text))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("i2,3", "i2-1000000000", "more than the limit"),
        ("i2,3", "i2,2", "listed twice"),
        ("bbob_f1_i2,3_d2", "*.dat", "no file .* matches"),
        ('train = ["bbob_f1-2_i1_d2"]', "", "train: is missing"),
        ('"de"', '"ga"', "ga solves"),
        ('"de"', '{ program = "./nothing" }', "missing, or not executable"),
        ('"de"', '{ function = "cost" }', "file.py:function"),
    ],
)
def test_wrong_instances_and_targets_are_refused(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(HEAD.replace(old, new) + '[arms.a]\nspace = "s.toml"')


@pytest.mark.parametrize("content", ["[]", '{"hyperparameters": [{"type": "what"}]}', "{"])
def test_a_broken_space_is_named(tmp_path, content):
    path = write_toy(tmp_path)
    (tmp_path / "space.json").write_text(content)
    with pytest.raises(InputError, match=r"arms\.tuned: .*space\.json"):
        make_plan(read_scenario(path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_like_a_clean_one(read, encoding):
    assert read(HEAD.replace("\n", "\r\n"), encoding) == read(HEAD)


KEYS = ["target", "seed", "trials", "train", "test", "budget", "arms", "objective", "time_limit"]
NAMES = ["a", "space", "fix", "start", "config", "random", "function", "program", "seconds", "F"]
VALUES = st.recursive(
    st.sampled_from(
        ["1", "-1", "inf", "true", "1979-05-27", '""', '"de"', '"static"', '"\\u0000"']
    ),
    lambda inner: (
        st.lists(inner, max_size=2).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(st.sampled_from(NAMES), inner, max_size=2).map(
            lambda table: "{" + ", ".join(f"{k} = {v}" for k, v in table.items()) + "}"
        )
    ),
)


@pytest.mark.parametrize("key", KEYS)
@given(value=VALUES)
def test_any_value_is_read_or_refused_with_a_message(read, key, value):
    kept = [line for line in HEAD.splitlines() if not line.startswith(f"{key} ")]
    with suppress(InputError):
        assert read("\n".join([*kept, f"{key} = {value}"])).arms


@pytest.mark.compiled
def test_a_trial_imports_no_heavy_library():
    code = """
import sys
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.runners.trial import Trial, run_trial
scenario = read_scenario("quickstart")
assert run_trial(scenario.runner, Trial({}, scenario.train[0], 1)).status == "ok"
assert not {"smac", "ConfigSpace", "pandas", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("~/*.ctr@3", ["a.ctr@3"]),
        ("~/*/*.ctr@3", ["b.ctr@3"]),
        ("~/**/*.ctr@3", ["a.ctr@3", "b.ctr@3", "c.ctr@3"]),
    ],
)
def test_a_pattern_matches_as_in_a_shell(read, tmp_path, monkeypatch, pattern, names):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "x/y").mkdir(parents=True)
    for name in ("a.ctr", "x/b.ctr", "x/y/c.ctr"):
        (tmp_path / name).write_text("0 1 R > 0")
    scenario = f'target = "ga"\ntest = "{pattern}"\n[arms.a]'
    assert [instance.name.rpartition("/")[2] for instance in read(scenario).test] == names
    with pytest.raises(InputError, match="channels after @ must be"):
        read(scenario.replace("@3", "@3-5"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a." * 100_000 + "a = 1", "line 4: a key may have at most 100 parts"),
        ("[[" + "'a' . " * 1500 + "a]]", "at most 100 parts"),
        ("arms = { b = 1, " + '"a".' * 1500 + "a = 1 }", "at most 100 parts"),
        (f"[{'a.' * 60}a]\n{'a.' * 60}a = 1", "limit of 100 levels"),
        ("k" * 200_000 + " = 1", "at most 1,000 characters"),
        ("trials = 0x" + "f" * 20_000, "trials: a number may have at most 300 digits"),
        ("penalty = " + "9" * 400, "penalty: a number may have"),
        ("trials = " + "9" * 20_000, "a number too long"),
    ],
    ids=range(8),
)
def test_a_huge_key_or_number_is_refused(read, line, message):
    with pytest.raises(InputError, match=message):
        read(HEAD + line)


def test_a_mapping_has_the_limits_of_a_file():
    circle = {"target": "de"}
    circle["arms"] = circle
    for mapping in (circle, {"target": "de", "train": [-(10**20_000)]}, {"k" * 200_000: 1}):
        with pytest.raises(InputError, match=r"the scenario: .*(limit|at most)"):
            read_scenario(mapping)
