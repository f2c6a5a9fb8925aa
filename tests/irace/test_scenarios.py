"""irace's scenario files, read without R. What irace 4 would do is worked out from its source."""

import codecs
import contextlib
import json
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import aosconf
from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.cli import app
from aosconf.core.errors import InputError
from tests.campaign.in_process import tune_here
from tests.irace.scenarios import exported, own, write_folder

FILES = {
    "parameters.txt": 'ls "-l " c (0, 1, 2)\nx "-x " r (0, 1)\n[forbidden]\nls == 2 & x > 0.9\n',
    "target-runner": '#!/bin/sh\nfor last; do :; done\necho "$last 2.5"\n',
    "train.txt": "a.tsp --time 1\n",
    "a.tsp": "",
}
BASE = 'maxExperiments = 50\ntrainInstancesFile = "train.txt"\n'


@pytest.fixture
def read(tmp_path):
    def call(text="", base=BASE, **files):
        write_folder(tmp_path, FILES | files | {"scenario.txt": base + text})
        return read_scenario(tmp_path / "scenario.txt")

    return call


def call_of(scenario, folder):
    trial = Trial({"x": 0.5, "ls": 1}, (scenario.train or scenario.test)[0], 9, 3, 4)
    return [word.replace(str(folder), ".") for word in make_plan(scenario).runner.arguments(trial)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "./target-runner|3|4|9|a.tsp|--time|1|-l|1|-x|0.5"),
        (
            "boundMax = 8\ntargetCmdline = '{targetRunnerArgs} s={seed} -t {bound} \"{instance}\"'",
            "./target-runner|-l|1|-x|0.5|s=9|-t|8|a.tsp --time 1",
        ),
        ("targetRunnerLauncher = 'sh'", "sh|./target-runner|3|4|9|a.tsp|--time|1|-l|1|-x|0.5"),
        (
            "targetRunnerLauncher = 'sh'\n"
            "targetCmdline = '-e {targetRunner} {seed} {instance} {targetRunnerArgs}'",
            "sh|-e|./target-runner|9|a.tsp|--time|1|-l|1|-x|0.5",
        ),
        (
            "targetRunnerLauncher = 'env'\n"
            "targetCmdline = 'SEED={seed} {targetRunner} {instance} {targetRunnerArgs}'",
            "env|SEED=9|./target-runner|a.tsp|--time|1|-l|1|-x|0.5",
        ),
        ("trainInstancesDir = getwd()", "./target-runner|3|4|9|./a.tsp|--time|1|-l|1|-x|0.5"),
    ],
)
def test_the_call_follows_the_launcher_and_the_command_line(read, tmp_path, text, words):
    assert call_of(read(text), tmp_path) == words.split("|")


def test_constants_are_worked_out_as_r_would(read):
    scenario = read(
        """
        library(irace); .n <- 2L
        seed = -2^2 + 10 * .n  # 16
        maxExperiments <-
            1e2
        if (packageVersion("irace") < "4.0") digits = 1 else { digits = .n }
        testInstances = file.path("x", paste("f", 1:.n, sep = "_"))
        targetRunnerTimeout = 30
        parallel = parallel::detectCores()
        targetEvaluator = NULL; aclib = F; repairConfiguration = ""
        """
    )
    arm = scenario.arms["tuned"]
    assert (scenario.seed, arm.trials, arm.digits, scenario.time_limit) == (16, 100, 2, 30)
    assert [instance.name for instance in scenario.test] == ["x/f_1", "x/f_2"]


def test_what_differs_from_irace_is_said(read, caplog):
    read("maxExperiments = 0\nmaxTime = 60\nboundMax = 5\ntestType = 't-test'\nelitist = 1")
    for said in ("irace: testType, elitist.", "nothing is tested"):
        assert said in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("targetEvaluator = './e'", "line 3: targetEvaluator: cannot be honoured"),
        ("aclib = 1", "aclib: cannot be honoured"),
        ("batchmode = 'slurm'", "batchmode: cannot be honoured"),
        ("repairConfiguration = function(c, p) {\n c$x <- p[[1]]; c\n}", "repairConfiguration: c"),
        ("targetRunner <- function(e, s) list(cost = 1)", "targetRunner: it is an R function"),
        ("seed = sample(9, 1)", "seed: R is not run here, and 'sample'"),
        (".s = Sys.time()\nseed = .s", "seed: it needs .s"),
        ("if (interactive()) seed = 1", "seed: it is set under an `if`"),
        ("setwd('..')", "line 3: R is not run here"),
        ("source('scenario.txt')", "limit is 16 files"),
        ("maxExperiment = 9", "Did you mean 'maxExperiments'"),
        ("maxTime = 9", "either maxExperiments or maxTime"),
        ("maxExperiments = 1e6", "from 0 to 200,000"),
        ("seed = 1.5", "whole number"),
        ("seed = c(1, 2)", "must be one value"),
        ("capping = 1", "needs a boundMax"),
        ("execDir = 'arena'", "execDir: .*arena is no folder"),
        ("testInstancesDir = 'Test'", "testInstancesDir: .*Test is no folder"),
        ("forbiddenFile = 'no.txt'", "forbiddenFile: .*no such file"),
        ("targetRunner = 'a.tsp'", "not executable"),
        ("targetCmdline = '{seed} {instance}'", "targetCmdline: must hold {targetRunnerArgs}"),
        ("targetCmdline = '{Seed} {targetRunnerArgs}'", "Did you mean 'seed'"),
        ("targetCmdline = '{targetRunnerArgs} | tail -1'", r"\| means something to a shell"),
        ("instances = '$HOME/a.tsp'", r"\$ means something to a shell"),
        ("instances = 'a \"b'", "No closing quotation"),
        ("execDir = 'C:\\Users'", "line 3: .*Write / in paths"),
        ("execDir = “.”", "straight quotes"),
        ("My scenario", "line 3: .*begin a comment with #"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_honoured_is_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_file_is_never_run(read, tmp_path):
    read(f"quiet = file.create('{tmp_path}/made')\ncat(file.create('{tmp_path}/made'))")
    assert not (tmp_path / "made").exists()


def test_files_read_the_same_however_they_were_saved(read, tmp_path):
    clean = call_of(read("configurationsFile = 'c.txt'", **{"c.txt": "ls x\n1 0.5\n"}), tmp_path)
    for name in ("scenario.txt", "train.txt", "c.txt"):
        text = "# größe\n\n" + (tmp_path / name).read_text().replace(" ", "\t")
        data = codecs.BOM_UTF16_LE + text.replace("\n", " \r\n").encode("utf-16-le")
        (tmp_path / name).write_bytes(data)
    assert call_of(scenario := read_scenario(tmp_path), tmp_path) == clean
    assert list(scenario.arms["tuned"].start.values()) == [{"ls": "1", "x": "0.5"}]


def test_the_rows_of_a_configurations_file_are_starts_unless_forbidden(read, caplog):
    table = '# from R\n   x    ls\n7 0.123456 "1"\n9 1.0 2  # forbidden\n'
    searched = make_plan(read("configurationsFile = 'c.txt'", **{"c.txt": table})).spaces["tuned"]
    assert list(map(searched.config, searched.starts)) == [
        {"ls": 1, "x": 0.1235},
        {"ls": 0, "x": 0.5},
    ]
    assert "c.txt, line 4: forbidden" in caplog.text


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("ls x\n1 0.5\n2\n", "line 3: it has 1 values for the 2 names"),
        ("ls x\n", "lines of values"),
        ("x x\n1 1\n", "given twice"),
        ("ls x\n3 0.5\n", "line 2: ls = '3' is not in the space"),
        ("ls x\n1 0,5\n", "x = '0,5' is not in the space"),
    ],
)
def test_a_wrong_configurations_file_is_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        make_plan(read("configurationsFile = 'c.txt'", **{"c.txt": table}))


@pytest.mark.parametrize("out", ["scenario.toml", "elsewhere/deep/mine.toml"])
def test_a_converted_file_makes_the_same_calls(read, tmp_path, out):
    scenario = read("seed = 5\nboundMax = 3\ntestInstances = 'ü \"b\\\\\\\\\"'")
    done = CliRunner().invoke(app, ["convert", "irace", str(tmp_path), "--out", tmp_path / out])
    assert done.exit_code == 0, done.output
    converted = read_scenario(tmp_path / out)
    assert call_of(converted, tmp_path)[1:] == call_of(scenario, tmp_path)[1:]
    assert converted.runner.folder.resolve() == tmp_path.resolve()
    assert converted.runner.command[0].samefile(tmp_path / "target-runner")
    assert (converted.seed, converted.test) == (5, scenario.test)
    assert replace(converted.arms["tuned"], space=0) == replace(scenario.arms["tuned"], space=0)


def test_an_exported_folder_is_a_scenario_too(tmp_path):
    files = {"space.txt": 'n "" i (0, 9)'}
    scenario = read_scenario(exported(own(tmp_path, 'function = "math:sin"', files)))
    assert (scenario.arms["tuned"].trials, len(scenario.train), len(scenario.test)) == (12, 2, 1)


def test_a_cost_that_reaches_the_bound_is_multiplied_and_the_printed_time_counts(read):
    text = "maxExperiments = 0\nmaxTime = 99\nboundMax = 10\nboundPar = 10"
    runner = make_plan(scenario := read(text)).runner
    outcomes = [run_trial(runner, Trial({"x": x}, scenario.train[0], 1)) for x in (9.5, 10, 12)]
    assert [(o.status, o.seconds) for o in outcomes] == [("ok", 2.5), *[("timeout", 2.5)] * 2]
    assert (outcomes[0].cost, scenario.penalty, scenario.method.caps_below) == (9.5, 100, 10)
    capped = Trial({"x": 9.5}, scenario.train[0], 1, bound=2.1)
    assert "3" in runner.arguments(capped)  # irace's bounds are whole numbers unless told otherwise
    assert ((outcome := run_trial(runner, capped)).status, outcome.cost) == ("capped", 3)


def test_a_campaign_that_began_without_capping_and_determinism_goes_on_so(read, tmp_path):
    path = tmp_path / "scenario.txt"
    method = read("capping = 1\nboundMax = 10\nboundPar = 10\ndeterministic = 1").method
    assert method.is_deterministic and method.caps_below == 10
    earlier = read_scenario(path, True)
    text = "# Adaptive capping is not done: every run gets boundMax as its bound.\n" + earlier.text
    with mock.patch(
        "aosconf.campaign.conduct.read_scenario", lambda *_, **__: replace(earlier, text=text)
    ):
        begun = tune_here(path, tmp_path / "out", trials=4)
    extended = tune_here(path, tmp_path / "out", trials=6)
    assert extended.objective == "best" and extended.trials[:4].equals(begun.trials)
    assert len(extended.trials) == 6


@pytest.mark.slow
def test_a_campaign_spends_max_time_and_tests_nothing(read, tmp_path):
    read("maxExperiments = 0\nmaxTime = 150\ndigits = 2")
    aosconf.tune(tmp_path / "scenario.txt", out=tmp_path / "out", workers=1)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())["arms"]["tuned"]
    assert 55 <= summary["trials"] <= 65
    best = json.loads((tmp_path / "out" / "best" / "tuned.json").read_text())
    assert best["x"] == round(best["x"], 2) < 0.5


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_folder(tmp_path_factory.mktemp("damaged"), FILES)


WHOLE = BASE + "if (T) {.a <- c(1, 2)} else seed = 2\ntestInstances = paste0('f', .a, 1:2)\n"


@settings(max_examples=60)
@given(
    st.integers(0, len(WHOLE)), st.integers(0, 6), st.text("\"'(){}[],=<:-.019c \n\\é", max_size=4)
)
def test_a_damaged_file_gives_a_scenario_or_a_message(folder, start, length, text):
    (folder / "scenario.txt").write_text(WHOLE[:start] + text + WHOLE[start + length :])
    with contextlib.suppress(InputError):
        assert read_scenario(folder).train


@pytest.mark.parametrize("name", ["space.pcs", "space.json", "SPACE.YML"])
def test_a_parameter_file_is_iraces_whatever_its_name(read, tmp_path, name):
    scenario = read(f'parameterFile = "{name}"', **{name: "# mine\n" + FILES["parameters.txt"]})
    assert call_of(scenario, tmp_path)[-4:] == ["-l", "1", "-x", "0.5"]


def test_the_inner_quotes_of_a_choice_reach_the_runner(read):
    plan = make_plan(scenario := read(**{"parameters.txt": """say "say=" c ('"yes"', '"no"')"""}))
    trial = Trial({"say": "'\"yes\"'"}, scenario.train[0], 9, 3, 4)
    assert plan.runner.arguments(trial)[-1] == 'say="yes"'


@pytest.mark.parametrize(
    "text",
    ["algo = python ./run.py\n", "# SMAC 2\npcs-file params.pcs\n", '{\n  "n_trials": 100\n}'],
)
def test_a_scenario_of_smac_is_refused_as_that(read, text):
    with pytest.raises(InputError, match=r"a scenario of SMAC, ParamILS or AClib.*aosconf init"):
        read(text, base="")


@pytest.mark.parametrize("name", ["k" * 300, "k/" * 3000], ids=["name", "path"])
def test_a_name_too_long_for_a_file_is_refused(read, name):
    with pytest.raises(InputError, match="configurationsFile: is too long"):
        read(f'configurationsFile = "{name}"')
