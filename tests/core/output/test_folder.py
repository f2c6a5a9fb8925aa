import itertools
import json
import os
from pathlib import Path

import pytest

from aosconf import InputError
from aosconf.core.output import Outputs

OLD = {"a.txt": b"old a", "sub/b.txt": b"old b", "gone/deep/c.txt": b"old c"}
NEW = {"a.txt": b"new a", "sub/b.txt": b"old b", "sub/d.txt": b"new d"}


def visible(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def outputs(tmp_path):
    outputs = Outputs(tmp_path, "set")
    outputs.replace(OLD)
    return outputs


def test_a_set_replaces_its_own_files_and_leaves_no_empty_folder(outputs, tmp_path):
    Outputs(tmp_path, "other").replace({"sub/other.txt": b"other"})
    outputs.check(["a.txt", "sub/[bd].txt"])
    outputs.replace(NEW)
    assert visible(tmp_path) == NEW | {"sub/other.txt": b"other"}
    assert not (tmp_path / "gone").exists()


@pytest.mark.parametrize(
    ("name", "message"), [("sub/d.txt", "d.txt would be"), ("a.txt", r"a.txt \(changed since")]
)
def test_a_users_file_is_refused_by_name_and_nothing_is_written(outputs, tmp_path, name, message):
    (tmp_path / name).write_text("mine")
    for attempt in (lambda: outputs.check(["a.txt", "sub/*.txt"]), lambda: outputs.replace(NEW)):
        with pytest.raises(InputError, match=message):
            attempt()
    assert visible(tmp_path) == OLD | {name: b"mine"}


def test_an_outdated_file_stays_if_the_user_has_changed_it(outputs, tmp_path):
    (tmp_path / "gone/deep/c.txt").write_text("mine")
    outputs.replace(NEW)
    assert visible(tmp_path) == NEW | {"gone/deep/c.txt": b"mine"}


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("a.txt", Path.mkdir, "a.txt would be"),
        ("a.txt", lambda path: path.symlink_to("nowhere"), "a.txt would be"),
        ("sub", Path.touch, "sub: cannot be written: Not a directory"),
        (".aosconf-set.json", lambda path: path.write_text("[1]"), "set.json would be"),
    ],
)
def test_whatever_else_is_in_the_way_is_named_beforehand(tmp_path, name, make, message):
    make(tmp_path / name)
    with pytest.raises(InputError, match=message):
        Outputs(tmp_path, "set").check(["a.txt", "sub/*.txt"])
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_record_cannot_reach_outside_its_folder(outputs, tmp_path):
    record = json.loads((tmp_path / ".aosconf-set.json").read_text())
    record["files"] = {"../a.txt": record["files"]["a.txt"]}
    (tmp_path / "sub/.aosconf-set.json").write_text(json.dumps(record))
    with pytest.raises(InputError):
        Outputs(tmp_path / "sub", "set").replace({})
    assert visible(tmp_path) == OLD


def test_files_from_before_the_record_are_recognised_once(tmp_path):
    (tmp_path / "a.txt").write_text("from an earlier release")
    outputs = Outputs(tmp_path, "set", recognise=lambda folder: ["a.txt", "absent.txt"])
    outputs.replace(NEW)
    assert visible(tmp_path) == NEW
    (tmp_path / "a.txt").write_text("mine")
    with pytest.raises(InputError):
        outputs.replace(NEW)


def test_a_program_is_executable_and_a_replaced_file_keeps_its_mode(outputs, tmp_path):
    (tmp_path / "a.txt").chmod(0o640)
    outputs.replace(NEW, executable=["sub/d.txt"])
    assert (tmp_path / "a.txt").stat().st_mode & 0o777 == 0o640
    assert os.access(tmp_path / "sub/d.txt", os.X_OK)


def test_after_death_at_any_rename_files_are_whole_and_can_be_replaced(tmp_path, monkeypatch):
    rename = Path.replace
    for fatal in range(4):  # the record, two files and the record again
        outputs, calls = Outputs(tmp_path / str(fatal), "set"), itertools.count()
        outputs.replace(OLD)

        def dying(draft, path, calls=calls, fatal=fatal):
            if next(calls) == fatal:
                patch.setattr(Path, "unlink", lambda *_, **__: None)  # the dead tidy nothing
                raise SystemExit
            rename(draft, path)

        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(Path, "replace", dying)
            outputs.replace(NEW)
        assert visible(outputs.folder).items() <= {*OLD.items(), *NEW.items()}
        assert list(outputs.folder.rglob("*.part"))
        outputs.replace({"a.txt": b"third"})
        assert sorted(p.name for p in outputs.folder.rglob("*")) == [".aosconf-set.json", "a.txt"]
