"""A newcomer's mistakes. Most commands run in this process, which is much quicker."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from aosconf import InputError, __version__
from aosconf.cli import app

RUN = "run de bbob_f1_i1_d2 --evaluations 50"
QAP = "2\n0 1 1 0\n0 2 2 0\n"


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("folder").mkdir()
    for name, text in {"a.dat": QAP, "mine.toml": "", "c.json": "{}", "x": "0,5\n1,5"}.items():
        Path(name).write_text(text)

    def output_of(line):
        app(shlex.split(line), prog_name="aosconf", standalone_mode=False)
        return capsys.readouterr().out

    return output_of


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{RUN} --solution folder", "folder: cannot be written: Is a directory"),
        (f"{RUN} --solution a.dat/x", "cannot be written: Not a directory"),
        (f"{RUN} --config c.json --solution c.json", "this run reads that file"),
        ("run ga a.dat --solution ./a.dat", "this run reads that file"),
        (f"{RUN} --set F=9 --solution new.txt", "F = 9 is outside"),
        (f"{RUN} --trace", "Give --json too"),
        ("evaluate bbob_f1_i1_d2 x", "twice the 2 numbers .* with a point"),
        ("init ga", "--target picks the algorithm"),
        ("init mine.toml", "exists already"),
        ("check mine", "Did you mean 'mine.toml'"),
        ("tune quickstart --trials 0", "^trials must be from 1"),
        ("tune quickstart --out a.dat", "a.dat is a file"),
    ],
)
def test_a_mistake_is_named_before_any_run_and_changes_no_file(call, capsys, line, message):
    def files():
        return {path: path.is_file() and path.read_text() for path in Path().rglob("*")}

    before = files()
    with pytest.raises(InputError, match=message):
        call(line)
    assert (files(), capsys.readouterr().out) == (before, "")


@pytest.mark.compiled
def test_the_commands_that_init_suggests_work(call):
    *_, last = map(call, re.findall(r"  aosconf (.*)", call("init 'my ga.toml' --target ga")))
    assert "my ga.toml is valid" in last
    assert Path("train/1.dat").read_text() != Path("test/2.dat").read_text()


def test_the_help_cuts_no_summary_short(call):
    for line in ("-h", "generate --help"):
        assert "..." not in call(line).partition("Commands:")[2]
    assert call("--version") == f"aosconf {__version__}\n"


def started(arguments, stdout, **environment):
    command = [sys.executable, "-m", "aosconf", *arguments]
    environment = os.environ | {"PYTHONUNBUFFERED": ""} | environment
    return subprocess.run(
        command, stdout=stdout, stderr=subprocess.PIPE, text=True, env=environment
    )


def test_a_closed_pipe_ends_a_command_quietly(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = started(["init", tmp_path / "s.toml"], pipe)
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_gives_one_line():
    with Path("/dev/full").open("wb") as full:
        done = started(["--version"], full)
    assert (done.returncode, done.stderr) == (1, "error: No space left on device.\n")


def test_a_terminal_without_unicode_gets_escapes(tmp_path):
    done = started(["init", tmp_path / "é.toml"], subprocess.PIPE, PYTHONIOENCODING="ascii")
    assert r"\xe9.toml" in done.stdout
