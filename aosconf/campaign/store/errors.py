"""SQLite's errors and side files, in the user's terms."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from aosconf.core.errors import InputError

_AGAIN = "run the same command again; what was recorded is safe."
_NO_ACCESS = f"Make sure that you may write to it and to its folder, and {_AGAIN}"
_ADVICE = {
    sqlite3.SQLITE_BUSY: (
        "Another program has it open, such as a database browser or a notebook. "
        f"Close it there, and {_AGAIN}"
    ),
    sqlite3.SQLITE_FULL: f"Free some space and {_AGAIN}",
    sqlite3.SQLITE_IOERR: (
        "If the disk or your quota is full, free some space; if it is a network disk, check that "
        f"it is there. Then {_AGAIN}"
    ),
    sqlite3.SQLITE_READONLY: _NO_ACCESS,
    sqlite3.SQLITE_CANTOPEN: _NO_ACCESS,
}
# How a log or a journal begins. A journal's first bytes are zero until it is complete.
_MAGIC = {"-wal": b"\x37\x7f\x06", "-journal": b"\xd9\xd5\x05"}
_PAGE = 4096


def code_of(error: sqlite3.Error) -> int:
    """The primary result code, such as SQLITE_BUSY."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def explained(path: Path, error: sqlite3.Error) -> InputError:
    advice = _ADVICE.get(code_of(error), "Restore it, or use another folder.")
    return InputError(f"{path}: {error}. {advice}")


def check_side_files(path: Path) -> None:
    """SQLite would remove or overwrite whatever has the name of one of a database's side files."""
    for ending in (*_MAGIC, "-shm"):
        side = path.with_name(path.name + ending)
        with suppress(OSError):
            if ending in _MAGIC:
                with side.open("rb") as file:
                    is_sqlites = file.read(3) in (b"", bytes(3), _MAGIC[ending])
            else:  # to open and close this one would drop the locks of our other connections
                is_sqlites = side.stat().st_size % _PAGE in (0, 3)
            if not is_sqlites:
                raise InputError(f"{side} would be overwritten by SQLite. Move or remove it.")
