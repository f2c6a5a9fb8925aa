"""The store beside other programs, and on the file systems of clusters."""

import errno
import fcntl
import sqlite3
import threading
from contextlib import closing

import pytest

from aosconf import InputError
from aosconf.campaign.store import FILE, Store, database, filesystem
from aosconf.campaign.store.lock import is_locked, locked


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_ATTEMPT", 0.01)
    monkeypatch.setattr(database, "_PATIENCE", 0.05)
    folder = tmp_path / "my share" / "out"
    with locked(folder), closing(Store(folder, writable=True)) as store:
        store.set("a", 1)
    return folder


def mount(monkeypatch, folder, kind):
    place = str(folder.parent.resolve()).replace(" ", r"\040")
    table = folder.parent / "mounts"
    table.write_text(f"disk / ext4 rw 0 0\nauto {place} autofs rw 0 0\nx {place} {kind} rw 0 0\n")
    monkeypatch.setattr(filesystem, "_MOUNTS", table)


def reading(folder):
    """Another program in the middle of a query."""
    other = sqlite3.connect(folder / FILE, isolation_level=None, check_same_thread=False)
    other.execute("BEGIN")
    other.execute("SELECT * FROM meta").fetchall()
    return other


@pytest.mark.parametrize(
    ("kind", "mode"), [("xfs", "wal"), ("nfs4", "truncate"), ("lustre", "truncate")]
)
def test_only_a_local_disk_gets_a_write_ahead_log(folder, monkeypatch, kind, mode):
    mount(monkeypatch, folder, kind)
    with closing(Store(folder, writable=True)) as store:
        store.set("a", 2)
        assert store.rows("PRAGMA journal_mode") == [{"journal_mode": mode}]
    assert sorted(path.name for path in folder.iterdir()) == [".lock", FILE]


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
