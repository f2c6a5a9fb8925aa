import json
import re

import pytest

from aosconf.campaign.scenario import read_scenario
from aosconf.core.errors import InputError
from aosconf.irace.export import export
from aosconf.irace.winner import read_winner
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.targets import TARGET_NAMES
from tests.irace.scenarios import builtin, exported, own


@pytest.mark.compiled
@pytest.mark.parametrize("target", TARGET_NAMES)
def test_irace_accepts_the_export_of_each_target(irace, tmp_path, target):
    folder = exported(builtin(tmp_path, target))
    assert "Check successful" in irace(folder, "--check")
    assert not (folder / "failures.log").exists()


@pytest.mark.compiled
@pytest.mark.parametrize("target", ["de", "ga"])
def test_the_winner_of_a_race_comes_back_as_a_run_and_as_an_arm(irace, cli, tmp_path, target):
    path = builtin(tmp_path, target)
    folder = exported(path)
    printed = irace(folder)
    assert not (folder / "failures.log").exists()
    tail = re.search(r"as commandlines.*\n\d+ +(.*)", printed)[1].split()
    test = read_scenario(path).test[0]
    instance = test.files[0] if test.files else test.name
    run = cli("run", target, instance, "--evaluations", 1, "--json", *tail)
    assert cli("import", "irace", folder, "--out", path.with_name("won.json")).returncode == 0
    path.write_text(path.read_text() + '[arms.irace]\nconfig = "won.json"\n')
    assert read_scenario(path).arms["irace"].config == json.loads(run.stdout)["config"]


@pytest.mark.slow
def test_irace_finds_the_better_choice_for_a_function_of_the_user(irace, tmp_path):
    files = {
        "space.txt": 'n "" c (10, 20)\nx "" r (0, 1) | n == 20',
        "cost.py": "def f(config, instance, seed):\n    return config.get('x', 0) - config['n']",
        "start.json": '{"n": 20, "x": 0.25}',
    }
    path = own(tmp_path, 'function = "cost.py:f"', files)
    path.write_text(path.read_text() + 'start = ["start.json"]')
    folder = exported(path)
    irace(folder)
    assert read_winner(folder) == {"n": 20, "x": 0.25}


def test_the_files_for_both_versions_hold_the_same_space(tmp_path):
    folder = exported(builtin(tmp_path, "de"))
    new, old = (read_parameters(folder / n) for n in ("parameters.txt", "parameters-3.5.txt"))
    assert new.forbidden_clauses and new.forbidden_clauses == old.forbidden_clauses
    assert list(new.values()) == list(old.values())


@pytest.mark.slow
def test_irace_is_given_as_many_starts_as_its_first_race_holds(irace, tmp_path, caplog):
    starts = {f"{n}.json": f'{{"x": 0.{n}}}' for n in range(1, 10)}
    files = {"space.txt": 'x "" r (0, 1)', "cost.py": "f = lambda config: config['x']"}
    path = own(tmp_path, 'function = "cost.py:f"', files | starts)
    path.write_text(path.read_text() + f"start = {list(starts)}")
    export(read_scenario(path, trials=59), None, folder := tmp_path / "race")
    given = (folder / "configurations.txt").read_text().split()[1:]
    assert re.search(r"# nbConfigurations: (\d+)", irace(folder))[1] == str(len(given)) == "4"
    assert "races 4 configurations at first, so it gets only that many of the" in caplog.text
    assert read_winner(folder)["x"] <= 0.1


def test_the_schedule_is_the_longest_that_irace_accepts(r, tmp_path):
    files = {"space.txt": "".join(f'p{i} "" c (a, b)\n' for i in range(128))}  # 9 iterations
    path, budgets = own(tmp_path, 'function = "math:sin"', files), (12, 41, 42, 503, 504, 1350)
    for trials in budgets:
        export(read_scenario(path, trials=trials), None, tmp_path / "out" / str(trials))
    code = """
    for (folder in dir("out", full.names = TRUE)) {
      capture.output(s <- checkScenario(readScenario(file.path(folder, "scenario.txt"))))
      last <- if (is_irace_4) s$elitistNewInstances
      least <- function(n) do.call(irace:::computeMinimumBudget, c(list(s, n, n), last))
      fits <- function(n) least(n) <= s$maxExperiments
      n <- if (s$nbIterations == 0) 9 else s$nbIterations
      cat(fits(n) && !fits(n + 1), "")
    }
    """
    assert r(tmp_path, code).split() == ["TRUE"] * len(budgets)


def test_values_fixed_outside_a_space_file_are_on_the_command_line(tmp_path):
    path = builtin(tmp_path, "de", arm='space = "space.txt"\nfix = { NP = 12 }')
    path.with_name("space.txt").write_text('F "" r (0.1, 1)')
    assert read_parameters(exported(path) / "parameters.txt")["NP"].value == 12


def test_an_export_overwrites_nothing(tmp_path):
    path = builtin(tmp_path, "de")
    with pytest.raises(InputError, match="is not empty"):
        export(read_scenario(path), None, path.parent)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("arm", "trials", "message"),
    [
        (None, 100, "Give --arm static or online"),
        ("random", 100, "Give --arm static or online"),
        ("onlin", 100, "Did you mean 'online'"),
        ("static", 11, "at least 12 trials"),
    ],
)
def test_an_arm_that_irace_cannot_tune_is_refused(tmp_path, arm, trials, message):
    with pytest.raises(InputError, match=message):
        export(read_scenario("quickstart", trials=trials), arm, tmp_path / "out")
    assert not (tmp_path / "out").exists()
