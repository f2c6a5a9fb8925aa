"""A campaign runs one version of the user's code, whether or not the scenario lists its files."""

import shutil
import sys
from contextlib import closing

import pytest

from aosconf import InputError
from aosconf.campaign.runners.trial import KEEPS_DEFAULTS, Trial, run_trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.store import Store
from tests.campaign.in_process import tune_here
from tests.campaign.toy import recorded

ARM = "test_runs = 2\narms.a.config = {}\n"
SOURCES = {
    "function": "def f(config): return 1",
    "declared": "f = aosconf.algorithm(x=aosconf.Real(0, 1))(lambda run: 1)",
    "program": "print(1)",
    "problem": "f = aosconf.Continuous(sum, [(0, 1)] * 2)",
    "plugin": "from tests.control.plugins.mine import *",
}
SCENARIOS = {
    "function": 'target = "mine.py:f"',
    "declared": 'target = "mine.py:f"',
    "program": 'target.program = "mine.py"',
    "problem": 'target = "de"\nproblem = "mine.py:f"\nbudget.evaluations = 5',
    "plugin": 'target = "de"\nplugins = "mine.py"\ntest = "bbob_f1_i1_d2"\nbudget.evaluations = 5',
}


def write(folder, source, scenario=SCENARIOS["function"]):
    (folder / "mine.py").write_text(source)
    (folder / "my_helper.py").write_text("VALUE = 1")
    (folder / "s.toml").write_text(f"{ARM}{scenario}")
    return folder / "s.toml"


@pytest.fixture(autouse=True)
def own_import_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name in [name for name in sys.modules if name.startswith("my_")]:
        del sys.modules[name]


@pytest.mark.parametrize("kind", SOURCES)
def test_an_edit_of_an_unlisted_helper_is_refused_by_name(tmp_path, kind):
    file = write(tmp_path, f"import aosconf, my_helper\n{SOURCES[kind]}", SCENARIOS[kind])
    tune_here(file, tmp_path / "out")
    (tmp_path / "my_helper.py").write_text("VALUE = 2")
    with pytest.raises(InputError, match=r"file my_helper\.py changed"):
        tune_here(file, tmp_path / "out", test_runs=3)


@pytest.mark.parametrize(
    ("edited", "named"), [("my_helper.py", "file my_helper.py"), ("a.txt", "instance a.txt")]
)
def test_an_edit_during_a_run_stops_the_campaign_until_it_is_undone(tmp_path, tune, edited, named):
    source = """
import pathlib, my_helper
here, calls = pathlib.Path(__file__).parent, []
def f(config):
    calls.append(1)
    (here / "mine.py").touch()  # which is no change
    if len(calls) == 3 and (here / "edit").exists():
        (here / (here / "edit").read_text()).write_text("VALUE = 9")
        return 9
    return 1
"""
    file = write(tmp_path, source, 'target = "mine.py:f"\ntest = "a.txt"')
    (tmp_path / "a.txt").write_text("VALUE = 1")
    (tmp_path / "edit").write_text(edited)
    with pytest.raises(InputError, match=f"{named} changed while the campaign ran"):
        tune(file, tmp_path / "out", test_runs=5)
    assert [run["cost"] for run in recorded(tmp_path / "out")["runs"]] == [1, 1]
    (tmp_path / edited).write_text("VALUE = 1")
    (tmp_path / "edit").unlink()
    assert list(tune_here(file, tmp_path / "out", test_runs=5).test_runs["cost"]) == [1] * 5


def test_an_earlier_campaign_goes_on_as_it_began_and_is_guarded_from_then_on(tmp_path, tune):
    file = write(tmp_path, "import my_helper\ndef f(config, seed, flag=True): return int(not flag)")
    tune_here(file, tmp_path / "out")
    with closing(Store(tmp_path / "out", writable=True)) as store, store.transaction():
        facts = store.get("fingerprint")
        del facts[KEEPS_DEFAULTS], facts["the target's file my_helper.py"]
        store.set("fingerprint", facts)
    assert list(tune(file, tmp_path / "out", test_runs=3).test_runs["cost"]) == [0, 0, 1]
    (tmp_path / "my_helper.py").write_text("VALUE = 2")
    with pytest.raises(InputError, match=r"my_helper\.py changed"):
        tune_here(file, tmp_path / "out", test_runs=4)


def test_a_helper_with_a_computed_name_draws_a_warning(tmp_path):
    read = read_scenario(write(tmp_path, "def f(config): return __import__('my_' + 'other').VALUE"))
    (tmp_path / "my_other.py").write_text("VALUE = 1")
    assert "my_other.py in a way" in run_trial(read.runner, Trial({}, read.test[0], 1)).warning


def test_a_dask_worker_gets_the_late_imports_of_a_file_and_of_a_function(
    tmp_path, monkeypatch, run_on_dask
):
    source = "def f(config):\n import my_helper\n return int('disk' in my_helper.__file__)"
    (folder := tmp_path / "mine").mkdir()
    from_file = read_scenario(write(folder, source))
    exec(source, scope := {"__name__": "__main__"})
    with monkeypatch.context() as patch:
        patch.syspath_prepend(folder)
        from_python = read_scenario({"target": scope["f"], "arms": {"a": {"config": {}}}})
    for read in (from_file, from_python):
        outcome = run_on_dask(read.runner, Trial({}, read.test[0], 1))
        assert outcome.cost == 1, outcome.reason


def test_a_program_that_is_named_by_its_full_path_is_watched_too(tmp_path, tune):
    if not shutil.which("sh"):
        pytest.skip("needs a shell")
    (program := tmp_path / "solver").write_text('#!/bin/sh\necho "# rebuilt" >> "$0"; echo 1\n')
    program.chmod(0o700)
    with pytest.raises(InputError, match="solver changed while"):
        tune(write(tmp_path, "", f"target.program = '{program}'"), tmp_path / "out")
