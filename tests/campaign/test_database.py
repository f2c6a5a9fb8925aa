"""The store beside other programs, and on the file systems of clusters."""

import errno
import fcntl
import shutil
import sqlite3
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from aosconf import InputError
from aosconf.campaign.store import FILE, Store, database
from aosconf.campaign.store.lock import is_locked, locked


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_ATTEMPT", 0.01)
    monkeypatch.setattr(database, "_PATIENCE", 0.05)
    folder = tmp_path / "my share" / "out"
    with locked(folder), closing(Store(folder, writable=True)) as store:
        store.set("a", 1)
    return folder


def mount(monkeypatch, folder, kind, options="rw"):
    place = str(folder.parent.resolve())
    table = [
        SimpleNamespace(mountpoint=at, fstype=of_kind, opts=options)
        for at, of_kind in [("/", "ext4"), (place, "autofs"), (place, kind)]
    ]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: table)


def reading(folder):
    """Another program in the middle of a query."""
    other = sqlite3.connect(folder / FILE, isolation_level=None, check_same_thread=False)
    other.execute("BEGIN")
    other.execute("SELECT * FROM meta").fetchall()
    return other


@pytest.mark.parametrize(
    ("kind", "options", "mode"),
    [
        ("xfs", "rw", "wal"),
        ("nfs4", "rw", "truncate"),
        ("lustre", "rw", "truncate"),
        ("NTFS", "rw,fixed", "wal"),
        ("NTFS", "rw,remote", "truncate"),
    ],
)
def test_only_a_local_disk_gets_a_write_ahead_log(folder, monkeypatch, kind, options, mode):
    mount(monkeypatch, folder, kind, options)
    with closing(Store(folder, writable=True)) as store:
        store.set("a", 2)
        assert store.rows("PRAGMA journal_mode") == [{"journal_mode": mode}]
    assert sorted(path.name for path in folder.iterdir()) == [".lock", FILE]


def journal_mode(folder):
    with closing(sqlite3.connect(folder / FILE)) as other:
        return other.execute("PRAGMA journal_mode").fetchone()[0]


def test_a_reader_that_outlasts_the_writer_leaves_one_plain_file(folder, monkeypatch):
    mount(monkeypatch, folder, "xfs")
    with locked(folder), closing(Store(folder, writable=True)) as store:
        store.set("a", 2)
        Store(folder).close()
        assert journal_mode(folder) == "wal"
        reader = Store(folder)
    reader.close()
    assert sorted(path.name for path in folder.iterdir()) == [".lock", FILE]
    assert journal_mode(folder) == "delete"


def test_while_another_program_has_it_open_a_copy_of_the_file_is_whole(folder, monkeypatch):
    mount(monkeypatch, folder, "xfs")
    with closing(Store(folder, writable=True)) as store:
        store.set("a", 2)
        other = reading(folder)
        other.rollback()
    with closing(other):
        shutil.copy(folder / FILE, copy := folder.parent)
    monkeypatch.setattr(database, "has_locks", lambda _: False)  # where no log can be set up
    with closing(Store(copy)) as store:
        assert store.get("a") == 2


def test_a_readers_lock_is_named_as_such(folder, monkeypatch):
    mount(monkeypatch, folder, "xfs")
    with closing(reading(folder)), pytest.raises(InputError, match="Another program has it open"):
        Store(folder, writable=True)


def test_a_running_campaign_waits_for_a_reader(folder, monkeypatch, caplog):
    mount(monkeypatch, folder, "nfs")
    with closing(Store(folder, writable=True)) as store:
        threading.Timer(0.3, reading(folder).close).start()
        with store.transaction():
            store.set("a", 2)
    with closing(Store(folder)) as store:
        assert store.get("a") == 2
    assert "waiting for another program" in caplog.text


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_locks_a_campaign_can_be_read_and_tune_says_what_to_do(folder, monkeypatch, code):
    def unsupported(*_):
        raise OSError(code, "no locks")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with pytest.raises(InputError, match=r"without locks.*on a local disk"), locked(folder):
        pass
    with closing(Store(folder)) as store:
        assert (store.get("a"), is_locked(folder)) == (1, False)


@pytest.mark.parametrize("version", [0, 1, 2])
def test_someone_elses_database_is_left_as_it_is(tmp_path, version):
    with closing(sqlite3.connect(tmp_path / FILE)) as theirs:
        theirs.executescript(f"CREATE TABLE runs (x); PRAGMA user_version = {version}")
    before = (tmp_path / FILE).read_bytes()
    with pytest.raises(InputError, match="not a campaign's"):
        Store(tmp_path, writable=True)
    assert (tmp_path / FILE).read_bytes() == before
