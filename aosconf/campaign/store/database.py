"""A SQLite file that several threads share, with errors in the user's terms."""

import json
import logging
import os
import re
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from aosconf.campaign.store.errors import check_side_files, code_of, explained
from aosconf.campaign.store.filesystem import is_local
from aosconf.campaign.store.lock import has_locks, is_locked
from aosconf.campaign.store.schema import FORMAT, JSON_COLUMNS, upgrade
from aosconf.core.errors import InputError

Row = dict[str, Any]

# Seconds to wait for another program's lock: at a time, before any work, and with runs under way.
_ATTEMPT, _PATIENCE, _PATIENCE_AT_WORK = 1.0, 10.0, 600.0
_WAL_FLAG = 18  # its place in the file's header
_log = logging.getLogger(__name__)


class Database:
    """Whoever writes must hold the folder's lock. A reader never changes the content.

    At rest it is one file without a write-ahead log, which any folder can serve. SQLite gives up
    the log only when nobody else has the file open, so whoever closes last sees to that.
    """

    def __init__(self, path: Path, writable: bool) -> None:
        self.path = path
        self.writable = writable
        self._lock = threading.RLock()
        self._patience = _PATIENCE
        check_side_files(path)
        with self._explained():
            self._db = _connect(_uri(path, writable))
            try:
                self._open()
            except BaseException:
                self._db.close()
                raise
        if writable:
            self._patience = _PATIENCE_AT_WORK

    def close(self) -> None:
        with self._lock:
            with suppress(sqlite3.Error, OSError):
                if self.writable:  # in case the log stays, the file is whole without it
                    self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                if self.writable or not is_locked(self.path.parent):
                    self._db.execute("PRAGMA journal_mode = DELETE")
            self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and for a reader, one moment's state."""
        with self._lock, self._explained():
            self._execute("BEGIN IMMEDIATE" if self.writable else "BEGIN")
            try:
                yield
                self._execute("COMMIT")
            finally:
                self._db.rollback()  # of nothing, after a commit

    def rows(self, query: str, *values: object) -> list[Row]:
        with self._lock, self._explained():
            cursor = self._execute(query, values)
            names = [column[0] for column in cursor.description]
            return [
                {
                    n: json.loads(v) if n in JSON_COLUMNS and v is not None else v
                    for n, v in zip(names, row, strict=True)
                }
                for row in cursor
            ]

    def put(self, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
        """Insert rows, in place of any with the same key."""
        for row in rows:
            values = [json.dumps(v) if name in JSON_COLUMNS else v for name, v in row.items()]
            marks = ", ".join("?" * len(row))
            self.execute(f"REPLACE INTO {table} ({', '.join(row)}) VALUES ({marks})", *values)

    def delete(self, table: str, **equal: object) -> None:
        condition = " AND ".join(f"{column} = ?" for column in equal) or "TRUE"
        self.execute(f"DELETE FROM {table} WHERE {condition}", *equal.values())

    def execute(self, statement: str, *values: object) -> None:
        with self._lock, self._explained():
            self._execute(statement, values)

    def _execute(self, statement: str, values: Sequence[object] = ()) -> sqlite3.Cursor:
        """It waits for a lock here and not in SQLite, which would be deaf to Ctrl-C."""
        deadline, has_said = time.monotonic() + self._patience, False
        while True:
            try:
                return self._db.execute(statement, values)
            except sqlite3.OperationalError as error:
                if code_of(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
            if not has_said:
                _log.warning("waiting for another program to unlock %s", self.path)
                has_said = True
            time.sleep(_ATTEMPT / 10)  # SQLite does not always wait

    def _open(self) -> None:
        query = "SELECT user_version, name FROM pragma_user_version LEFT JOIN sqlite_master"
        rows = self.rows(query)  # in one query, since a writer may be making the tables just now
        version, tables = rows[0]["user_version"], {row["name"] for row in rows} - {None}
        if version > FORMAT:
            raise InputError(f"{self.path} has format {version}, not {FORMAT}. Upgrade aosconf.")
        if tables and not (version >= 1 and tables >= {"meta", "runs"}):
            raise InputError(f"{self.path}: a database, but not a campaign's. Use another folder.")
        if self.writable:
            # With a write-ahead log, a commit survives the process's death without a disk flush.
            # But it needs memory that all its users share, which other machines cannot.
            self._execute(f"PRAGMA journal_mode = {'WAL' if is_local(self.path) else 'TRUNCATE'}")
            self._execute("PRAGMA synchronous = NORMAL")
        elif version < 1:
            raise InputError(f"{self.path}: the campaign has not begun. Run aosconf tune.")
        elif version < FORMAT:
            self._work_on_a_copy()
        if version < FORMAT:
            with self.transaction():
                upgrade(self._db)

    def _work_on_a_copy(self) -> None:
        copy = _connect("")  # a temporary database, which spills to disk if it is large
        self._db.backup(copy)
        self._db.close()
        self._db = copy

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            raise explained(self.path, error) from None


def _uri(path: Path, writable: bool) -> str:
    # SQLite refuses a host's name, which is where as_uri() puts the server of a Windows share.
    uri = re.sub("^file://(?=[^/])", "file:////", path.absolute().as_uri())
    if writable:
        return f"{uri}?mode=rwc"
    if has_locks(path.parent) and (os.access(path.parent, os.W_OK) or is_locked(path.parent)):
        return f"{uri}?mode=rw"
    # No campaign is running there, and SQLite could not set up a log. With none, it needs none.
    if _is_whole_in_wal_mode(path):
        return f"{uri}?immutable=1"
    return f"{uri}?mode=rw" + "&nolock=1" * (not has_locks(path.parent))


def _is_whole_in_wal_mode(path: Path) -> bool:
    log = path.with_name(f"{path.name}-wal")
    with path.open("rb") as file:
        is_in_wal_mode = file.read(_WAL_FLAG + 1)[_WAL_FLAG:] == b"\2"
    return is_in_wal_mode and not (log.exists() and log.stat().st_size)


def _connect(uri: str) -> sqlite3.Connection:
    return sqlite3.connect(
        uri, uri=True, timeout=_ATTEMPT, isolation_level=None, check_same_thread=False
    )
