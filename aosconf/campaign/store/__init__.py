"""campaign.sqlite, the record of a campaign. One process writes it, and any may read it."""

import json
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from aosconf.core.errors import InputError

FILE = "campaign.sqlite"
SUMMARY = "summary.json"
FORMAT = 1
TUNE, ABLATION, TEST = "tune", "ablation", "test"

_SCHEMA = f"""
BEGIN;
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT);
CREATE TABLE arms (
    arm TEXT PRIMARY KEY, position INTEGER, kind TEXT, tuned INTEGER, config TEXT,
    trials INTEGER, tuner_seconds REAL
);
CREATE TABLE configs (
    arm TEXT, config_id INTEGER, config TEXT, PRIMARY KEY (arm, config_id)
);
CREATE TABLE runs (
    arm TEXT, phase TEXT, trial INTEGER, config_id INTEGER, instance TEXT, seed INTEGER, cost REAL,
    status TEXT, reason TEXT, seconds REAL, details TEXT, coco_log BLOB,
    PRIMARY KEY (arm, phase, trial)
);
CREATE TABLE incumbents (
    arm TEXT, trial INTEGER, config_id INTEGER, cost REAL, PRIMARY KEY (arm, trial)
);
CREATE TABLE ablation (
    arm TEXT, step INTEGER, change TEXT, cost REAL, runs INTEGER, PRIMARY KEY (arm, step)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
TABLES = ("meta", "arms", "configs", "runs", "incumbents", "ablation")
_JSON_COLUMNS = ("value", "config", "details", "change")

Row = dict[str, Any]


class Store:
    """Safe for several threads. Whoever writes must hold the folder's lock."""

    def __init__(self, folder: Path, writable: bool = False) -> None:
        self.path = folder / FILE
        self._writable = writable
        self._lock = threading.RLock()
        if not (writable or self.path.is_file()):
            raise InputError(f"{folder}: not a campaign folder, since it has no {FILE}.")
        uri = f"{self.path.absolute().as_uri()}?mode={'rwc' if writable else 'rw'}"
        with self._explained():
            self._db = sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)
            try:
                self._open()
            except BaseException:
                self._db.close()
                raise
        self._clock_began = time.perf_counter() - self.get("wall_seconds", 0.0)

    def close(self) -> None:
        with self._lock:
            if self._writable:  # at rest it is one file, which a read-only folder can serve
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
                if self._writable:
                    self.set("wall_seconds", time.perf_counter() - self._clock_began)

    def rows(self, query: str, *values: object) -> list[Row]:
        with self._lock, self._explained():
            cursor = self._db.execute(query, values)
            names = [column[0] for column in cursor.description]
            return [
                {
                    n: json.loads(v) if n in _JSON_COLUMNS else v
                    for n, v in zip(names, row, strict=True)
                }
                for row in cursor
            ]

    def put(self, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
        """Insert rows, in place of any with the same key."""
        for row in rows:
            values = [json.dumps(v) if name in _JSON_COLUMNS else v for name, v in row.items()]
            marks = ", ".join("?" * len(row))
            self._execute(f"REPLACE INTO {table} ({', '.join(row)}) VALUES ({marks})", values)

    def delete(self, table: str, **equal: object) -> None:
        condition = " AND ".join(f"{column} = ?" for column in equal) or "TRUE"
        self._execute(f"DELETE FROM {table} WHERE {condition}", list(equal.values()))

    def get(self, key: str, default: Any = None) -> Any:
        found = self.rows("SELECT value FROM meta WHERE key = ?", key)
        return found[0]["value"] if found else default

    def set(self, key: str, value: object) -> None:
        self.put("meta", [{"key": key, "value": value}])

    def arm(self, name: str) -> Row:
        return self.rows("SELECT * FROM arms WHERE arm = ?", name)[0]

    def has_success(self) -> bool:
        return bool(self.rows("SELECT 1 FROM runs WHERE status = 'ok' LIMIT 1"))

    def forget(self, arm: str, phase: str) -> None:
        """Drop an arm's runs of one phase, and what was made of them."""
        self.delete("runs", arm=arm, phase=phase)
        for table in {TUNE: ("configs", "incumbents"), ABLATION: ("ablation",), TEST: ()}[phase]:
            self.delete(table, arm=arm)

    def _open(self) -> None:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise InputError(f"{self.path} has format {version}, not {FORMAT}. Upgrade aosconf.")
        if version < FORMAT and self.rows("SELECT name FROM sqlite_master"):
            raise InputError(f"{self.path}: a database, but not a campaign's. Use another folder.")
        if not self._writable:
            if version < FORMAT:
                raise InputError(f"{self.path}: the campaign has not begun. Run aosconf tune.")
            return
        # With a write-ahead log, a commit survives the death of the process without a disk flush.
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = NORMAL")
        if version < FORMAT:
            self._db.executescript(_SCHEMA)

    def _execute(self, statement: str, values: list[object]) -> None:
        with self._lock, self._explained():
            self._db.execute(statement, values)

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
