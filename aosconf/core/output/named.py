"""A single file that the user names, as in `--solution best.txt`.

Scripts write to the same name again and again, and no record should litter their folders. So a
ledger in the cache folder remembers what aosconf wrote where. A file that is not in the ledger but
looks like this output may be from an earlier release, or may be the user's: it is kept as a backup.
"""

import errno
import hashlib
import itertools
import json
import logging
import os
from contextlib import suppress
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.output.atomic import check_folder, os_error, write_atomically, writing

_LARGEST_OUTPUT = 2**24  # bytes
_LARGEST_LEDGER = 2**22  # bytes, or 127,000 files; beyond that it forgets the older half
_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")

_log = logging.getLogger("aosconf")


def check_file(path: Path, like: str) -> None:
    """Find out before a long run whether `write_file` would refuse. This changes nothing.

    Args:
        path: The file.
        like: A text of the kind that will be written.

    Raises:
        InputError: The file holds something else, or cannot be written.
    """
    with writing(path):
        if not _is_stream(path):
            _text_to_keep(path, like.encode())


def write_file(path: Path, text: str) -> None:
    """Write a text as UTF-8, whole or not at all, and lose nothing that the file held.

    Args:
        path: The file, a link to it, a pipe or a device.
        text: Its new content.

    Raises:
        InputError: The file holds something else, or cannot be written.
    """
    data = text.encode()
    with writing(path):
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(data)
            return
        real = Path(os.path.realpath(path))
        if earlier := _text_to_keep(path, data):
            names = (real.with_name(f"{real.name}.~{number}~") for number in itertools.count(1))
            backup = next(name for name in names if not os.path.lexists(name))
            write_atomically(backup, earlier)
            _log.warning("warning: %s was there already, and is kept as %s.", path, backup.name)
        _remember(_entry(real, data))
        write_atomically(real, data)


def _is_stream(path: Path) -> bool:
    return str(path).startswith(_STREAMS) or path.is_fifo() or path.is_char_device()


def _text_to_keep(path: Path, new: bytes) -> bytes | None:
    """What the file holds, unless nothing is lost by replacing it."""
    real = Path(os.path.realpath(path))
    check_folder(real.parent)
    if not os.path.lexists(real):
        return None
    with real.open("rb") as file:
        old = file.read(_LARGEST_OUTPUT)
        is_whole = not file.read(1)
    if not os.access(real, os.W_OK):
        raise os_error(errno.EACCES, real)
    if is_whole and (old.split() in ([], new.split()) or _entry(real, old) in _remembered()):
        return None
    if is_whole and _are_alike(old, new):
        return old
    raise InputError(
        f"{path} would be overwritten, and aosconf replaces only what it wrote itself. "
        "Remove it, or choose another name."
    )


def _are_alike(old: bytes, new: bytes) -> bool:
    """Whether both are a column of numbers, or JSON in aosconf's layout with a key in common."""
    try:
        if new.startswith(b"{"):
            is_laid_out = old.startswith(b'{\n  "') and old.endswith(b"\n}\n")
            return is_laid_out and not json.loads(old).keys().isdisjoint(json.loads(new))
        return old.endswith(b"\n") and bool([float(line) for line in (old + new).splitlines()])
    except (ValueError, RecursionError):
        return False


def _entry(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(path) + b"\0" + data).hexdigest()[:32].encode() + b"\n"


def _ledger() -> Path:
    from aosconf.core.native.cache import cache_folder  # it imports numba

    folder = cache_folder()
    return folder / "written.txt" if folder else Path(os.devnull)


def _remembered() -> bytes:
    try:
        return _ledger().read_bytes()
    except OSError:
        return b""


def _remember(entry: bytes) -> None:
    """An entry that is lost, to a full disk or another process, costs no more than a backup."""
    ledger = _ledger()
    with suppress(OSError):
        with ledger.open("ab") as file:
            file.write(entry)
        if ledger.stat().st_size > _LARGEST_LEDGER:
            write_atomically(ledger, _remembered()[-_LARGEST_LEDGER // 2 :], flush=False)
