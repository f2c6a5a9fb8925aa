"""Whatever a user keeps where a command writes is still there afterwards, unchanged.

The names that a command writes are found by running it, so a new output is covered by itself.
"""

import json
import re
import shlex
import shutil
import tarfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.main import get_command

from aosconf import InputError
from aosconf.analysis.logs import read_logs
from aosconf.analysis.report import drawing
from aosconf.campaign.results.records import load
from aosconf.cli import app
from tests.campaign.in_process import tune_here
from tests.campaign.study.targets import declared

SCENARIO = """
target = "de"
trials = 12
train = ["bbob_f1_i1_d2"]
test = ["bbob_f1_i2_d2"]
coco_log = true
ioh_log = true
budget = { evaluations = 60 }
arms.static = { space = "static" }
"""
RUN = "run de bbob_f1_i1_d2 --evaluations 50"
COMMANDS = {
    "tune": "tune s.toml --workers 1 --out out",
    "report": "report campaign --out out",
    "run": f"{RUN} --solution out/best.txt",
    "run --coco-log": f"{RUN} --coco-log out",
    "space": "space de static --out out/space.json",
    "init": "init out/s.toml",
    "generate qap": "generate qap out/a.dat --size 3",
    "generate deployment": "generate deployment out/a.deployment.json --hosts 2 --components 2",
    "generate ctr": "generate ctr out/a.ctr --size 8 --neighbours 2",
    "generate gsm": "generate gsm out/a.trx.txt --size 8 --neighbours 2",
    "generate scen": "generate scen out/a.scen --size 8 --neighbours 2",
    "export irace": "export irace s.toml --trials 200 --out out",
    "export python": "export python declared --out out/control.py",
    "export c": "export c declared --out out",
    "import irace": "import irace . --out out/winner.json",
    "convert irace": "convert irace scenario.txt --out out/s.toml",
}
WRITE_NOTHING = {"check", "evaluate", "list", "neutrality", "status"}
SIDE_FILES = [f"campaign.sqlite-{ending}" for ending in ("wal", "shm", "journal")]
MINE = [b"my notes\n", b'{"format": 1, "arms": {}}\n', b"arm,cost\r\na,1\r\n", b"\x89PNG\r\n\x1a\n"]


def call(line):
    app(shlex.split(line), prog_name="aosconf", standalone_mode=False)


def contents(folder="out"):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def plant(files):
    shutil.rmtree("out", ignore_errors=True)
    for name, data in files.items():
        Path("out", name).parent.mkdir(parents=True, exist_ok=True)
        Path("out", name).write_bytes(data)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """What each command writes into an empty folder. Figures are not drawn, and R is not run."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("commands"))
        patch.setattr(drawing, "render", lambda figure: (b"png", b"pdf"))
        patch.setattr("aosconf.irace.winner.read_winner", lambda folder: {"F": 0.5})
        patch.setattr("aosconf.campaign.scenario.irace.translated", lambda *_: "trials = 1\n")
        patch.setattr("signal.signal", lambda *_: None)
        Path("s.toml").write_text(SCENARIO)
        tune_here(declared(), "declared", total_runs=10)
        found = {}
        for name, line in COMMANDS.items():
            plant({})
            call(line)
            found[name] = contents()
            if name == "tune":
                shutil.copytree("out", "campaign")
        yield found


def assert_all_survive(command, mine, beside=None):
    """Either it works around them, or it names one and writes nothing."""
    plant(before := (beside or {}) | mine)
    try:
        call(COMMANDS[command])
    except InputError as error:
        assert any(name in str(error) for name in mine) or "out is not empty" in str(error)
        after = contents()
        assert after | {".lock": b""} == before | {".lock": b""}
    assert mine.items() <= contents().items()


def test_every_command_is_listed():
    names = set()
    for name, command in get_command(app).commands.items():
        names |= {f"{name} {sub}" for sub in getattr(command, "commands", ())} or {name}
    assert names == {name.partition(" -")[0] for name in COMMANDS} | WRITE_NOTHING


@pytest.mark.slow
@pytest.mark.parametrize("command", sorted(COMMANDS.keys() - {"report", "export irace"}))
def test_a_file_under_each_name_survives(written, command):
    names = {*written[command], *SIDE_FILES * (command == "tune")} - {".lock"}
    names |= {str(folder) for name in names for folder in Path(name).parents[:-1]}
    assert names
    for name in sorted(names):
        assert_all_survive(command, {name: MINE[0]})


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_files_under_all_names_at_once_survive(written, command):
    assert_all_survive(command, dict.fromkeys(written[command], MINE[0]))
    but_the_first_checked = [name for name in written[command] if "/" in name]
    assert_all_survive(command, dict.fromkeys(but_the_first_checked or written[command], MINE[1]))


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data(), st.sampled_from(sorted(COMMANDS)), st.booleans())
def test_any_files_survive_even_in_place_of_our_own(written, data, command, beside_ours):
    names = st.sampled_from(sorted(written[command].keys() - {".lock"}))
    mine = data.draw(st.dictionaries(names, st.sampled_from(MINE), min_size=1, max_size=4))
    assert_all_survive(command, mine, written[command] if beside_ours else None)


@pytest.mark.slow
def test_files_under_other_names_stay_and_the_campaign_goes_on(written):
    names = [".lock", "coco/static/mine.txt", "coco/static/bbob_f001_i02_d02_seed1/bbobexp_f1.info"]
    mine = dict.fromkeys([*names, "best/mine.json", "figures/mine.png"], MINE[0])
    plant(written["tune"] | mine)
    call(f"{COMMANDS['tune']} --trials 14")
    assert mine.items() <= contents().items()
    assert json.loads(contents()["summary.json"])["arms"]["static"]["trials"] == 14
    hits = [
        runs["hits"].tolist()
        for runs in (load("out").test_runs, read_logs(Path("out/ioh")).test_runs)
    ]
    assert hits[0] == hits[1]


@pytest.fixture
def released(tmp_path, monkeypatch):
    """A folder as release 0.1.0 wrote it, except that its images are cut short."""
    with tarfile.open(Path(__file__).parent / "campaign/format-1/folder.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(drawing, "render", lambda figure: (b"png", b"pdf"))


@pytest.mark.slow
def test_a_folder_of_the_first_release_is_extended_and_rewritten(released):
    Path("out/coco/jade/mine.txt").write_bytes(MINE[0])
    tune_here("s.toml", "out", trials=10, test_runs=2)
    call("report out")
    files = contents()
    assert json.loads(files["summary.json"])["arms"]["static"]["trials"] == 10
    assert len([name for name in files if name.endswith(".info")]) == 4
    assert {data for name, data in files.items() if name.startswith("figures/")} == {b"png", b"pdf"}
    assert files["coco/jade/mine.txt"] == MINE[0]


@pytest.mark.parametrize("name", ["summary.json", "trials.csv", "best/jade.json", "report.html"])
def test_a_users_file_in_a_folder_of_the_first_release_is_told_apart(released, name):
    Path("out", name).write_bytes(MINE[1])
    before = contents()
    with pytest.raises(InputError, match=re.escape(f"out/{name}")):
        tune_here("s.toml", "out")
    assert contents() == before
