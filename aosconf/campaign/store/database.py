"""A SQLite file that several threads share, with errors in the user's terms."""

import json
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from aosconf.campaign.store.schema import FORMAT, JSON_COLUMNS, upgrade
from aosconf.core.errors import InputError

Row = dict[str, Any]


class Database:
    """Whoever writes must hold the folder's lock. A reader never changes the file."""

    def __init__(self, path: Path, writable: bool) -> None:
        self.path = path
        self.writable = writable
        self._lock = threading.RLock()
        uri = f"{path.absolute().as_uri()}?mode={'rwc' if writable else 'rw'}"
        with self._explained():
            self._db = _connect(uri)
            try:
                self._open()
            except BaseException:
                self._db.close()
                raise

    def close(self) -> None:
        with self._lock:
            if self.writable:  # at rest it is one file, which a read-only folder can serve
                with suppress(sqlite3.Error):
                    self._db.execute("PRAGMA journal_mode = DELETE")
            self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and for a reader, one moment's state."""
        with self._lock, self._explained():
            self._db.execute("BEGIN")
            with self._db:
                yield

    def rows(self, query: str, *values: object) -> list[Row]:
        with self._lock, self._explained():
            cursor = self._db.execute(query, values)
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
            self._db.execute(statement, values)

    def _open(self) -> None:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise InputError(f"{self.path} has format {version}, not {FORMAT}. Upgrade aosconf.")
        if version < 1 and self.rows("SELECT name FROM sqlite_master"):
            raise InputError(f"{self.path}: a database, but not a campaign's. Use another folder.")
        if self.writable:
            # With a write-ahead log, a commit survives the process's death without a disk flush.
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute("PRAGMA synchronous = NORMAL")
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
        except sqlite3.OperationalError as error:
            raise InputError(
                f"{self.path}: {error}. If the disk is full, free some space and run the same "
                "command again; what was recorded is safe."
            ) from None
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self.path}: {error}. Restore it, or use another folder.") from None


def _connect(uri: str) -> sqlite3.Connection:
    return sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)
