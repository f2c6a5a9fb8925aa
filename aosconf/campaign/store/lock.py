"""Keeps a second process out of a campaign's folder. The system frees the lock of a dead one."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from aosconf.core.errors import InputError

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

_FILE = ".lock"
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)
_TRIES = 5  # `status` holds the lock for an instant


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / _FILE).open("a") as file:
        for _ in range(_TRIES):
            if is_taken := _take(file, is_shared=False):
                break
            if is_taken is None:
                raise InputError(
                    f"{folder} is on a file system without locks, where a campaign's record would "
                    "not be safe. Give --out a folder on a local disk and copy it here at the end, "
                    "or ask for locks: Lustre needs the mount option flock, and NFS its lockd."
                )
            time.sleep(0.05)
        else:
            raise InputError(
                f"{folder} is in use by another aosconf process. Wait for it, or use another --out."
            )
        yield


def is_locked(folder: Path) -> bool:
    return _try_to_share(folder) is False


def has_locks(folder: Path) -> bool:
    """Whether the folder's file system supports them, as far as its lock file shows."""
    return _try_to_share(folder) is not None


def _try_to_share(folder: Path) -> bool | None:
    try:
        with (folder / _FILE).open() as file:
            return _take(file, is_shared=True)
    except (FileNotFoundError, PermissionError):
        return True


def _take(file: IO[str], is_shared: bool) -> bool | None:
    """Whether the lock was free, or None if the file system has no locks."""
    try:
        if sys.platform == "win32":  # it shares no lock, but one to share is held for an instant
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(file, (fcntl.LOCK_SH if is_shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):  # SMB and Windows report a held lock as the latter
        return False
    except OSError as error:
        if error.errno in _NO_LOCKS:
            return None
        raise
    return True
