"""Writing a file whole or not at all."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from aosconf.core.errors import InputError

_DRAFT = ".aosconf-{label}-{token}.part"
_TOKEN_BYTES = 8


def write_atomically(
    path: Path, data: bytes, *, label: str = "file", executable: bool = False, flush: bool = True
) -> None:
    """Write a hidden draft beside `path`, and rename it. A replaced file keeps its permissions.

    Args:
        path: The file. Missing folders are made.
        data: Its content.
        label: Goes into the draft's name, for `remove_drafts`.
        executable: Whether a new file may be run.
        flush: Wait for the disk, so that a power cut cannot leave the file empty.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(_DRAFT.format(label=label, token=os.urandom(_TOKEN_BYTES).hex()))
    mode = 0o777 if executable else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            if flush:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(folder: Path, label: str) -> None:
    """Remove what a process left behind when it was killed in `write_atomically`."""
    for draft in folder.glob(_DRAFT.format(label=label, token="[0-9a-f]" * 2 * _TOKEN_BYTES)):
        draft.unlink(missing_ok=True)


def check_folder(folder: Path) -> None:
    """Raise the OSError that making a file in `folder` would, without making anything."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise os_error(errno.ENOTDIR, nearest)
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise os_error(errno.EACCES, nearest)


def os_error(code: int, path: Path) -> OSError:
    return OSError(code, os.strerror(code), str(path))


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's errors into an InputError about `path`."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        may_be_open = sys.platform == "win32" and isinstance(error, PermissionError)
        raise InputError(
            f"{path}: cannot be written: {error.strerror or error}."
            + " If a program such as Excel has it open, close it there." * may_be_open
        ) from None
