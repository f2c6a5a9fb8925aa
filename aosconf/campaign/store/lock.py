"""Keeps a second process out of a campaign's folder. The system frees the lock of a dead one."""

import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from aosconf.core.errors import InputError

_FILE = ".lock"
_TRIES = 5  # `status` holds the lock for an instant


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    if folder.is_file():
        raise InputError(f"{folder} is a file, but a campaign needs a folder. Use another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / _FILE).open("a") as file:
        for _ in range(_TRIES):
            if _take(file, fcntl.LOCK_EX):
                break
            time.sleep(0.05)
        else:
            raise InputError(
                f"{folder} is in use by another aosconf process. Wait for it, or use another --out."
            )
        yield


def is_locked(folder: Path) -> bool:
    try:
        with (folder / _FILE).open() as file:
            return not _take(file, fcntl.LOCK_SH)
    except FileNotFoundError:
        return False


def _take(file: IO[str], mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
