import os
from pathlib import Path

import pytest

from aosconf import InputError
from aosconf.core.output import check_file, write_file

CONFIG = '{\n  "F": 0.5\n}\n'


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.setattr("aosconf.core.native.cache.cache_folder", lambda: tmp_path)
    (tmp_path / "folder").mkdir()
    return tmp_path / "folder" / "out"


def contents(out):
    return {path.name: path.read_text() for path in out.parent.iterdir()}


def test_a_script_writes_the_same_name_again_and_again(out):
    out.touch()  # as mktemp does
    for text in ("1\n2\n", "3\n", CONFIG):
        write_file(out, text)
        assert contents(out) == {"out": text}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("my notes\n", "1\n"),
        ("3 101\n2 3 1\n", "1\n"),
        (CONFIG, "1\n"),
        ("1\n", CONFIG),
        ('{"F": 0.9}\n', CONFIG),
        ('{\n  "mine": 0.9\n}\n', CONFIG),
    ],
)
def test_a_file_that_holds_something_else_is_refused(out, old, new):
    out.write_text(old)
    for attempt in (check_file, write_file):
        with pytest.raises(InputError, match="out would be overwritten"):
            attempt(out, new)
    assert contents(out) == {"out": old}


@pytest.mark.parametrize(("old", "new"), [("-1.5e-3\n", "1\n"), ('{\n  "F": 0.9\n}\n', CONFIG)])
def test_what_an_earlier_release_may_have_written_is_kept_as_a_backup(out, old, new):
    for _ in range(2):
        out.write_text(old)
        check_file(out, new)
        write_file(out, new)
    assert contents(out) == {"out": new, "out.~1~": old, "out.~2~": old}


def test_a_link_stays_a_link(out):
    out.symlink_to("real")
    write_file(out, "1\n")
    assert out.is_symlink() and contents(out) == {"out": "1\n", "real": "1\n"}


def test_a_pipe_is_written_to():
    reader, writer = os.pipe()
    with open(reader) as received, open(writer):  # noqa: PTH123
        write_file(Path(f"/dev/fd/{writer}"), "1\n")
        assert received.readline() == "1\n"
