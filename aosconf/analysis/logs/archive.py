"""The index and data files of logs, from a folder or an archive. Nothing is unpacked."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, decode

MOST_FILES = 200_000
MOST_READ = 256 * MEGABYTE  # in index and data files
MOST_UNPACKED = 4096 * MEGABYTE  # in a tar archive, which must be decompressed to be searched

# RuntimeError is zipfile's word for a password or an unknown method of compression.
_DAMAGE = (EOFError, RuntimeError, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error)


class _Member(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[Any] | None]


class Archive:
    """The .info, .json and .dat files in a folder or archive, by their paths inside it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.files = _log_files(path)

    def named(self, *endings: str) -> list[PurePosixPath]:
        return sorted(name for name in self.files if name.suffix.lower() in endings)

    def text(self, name: PurePosixPath, keep_nulls: bool = False) -> tuple[str, str]:
        """A file's text, and its name for messages."""
        where = str(self.path / name)
        if name not in self.files:
            raise InputError(f"{where}: missing, though an index file lists it.")
        return decode(self.files[name], where, any_code_page=True, keep_nulls=keep_nulls), where


def _log_files(path: Path) -> dict[PurePosixPath, bytes]:
    files = {}
    total = 0
    try:
        for index, member in enumerate(_members(path)):
            if index == MOST_FILES:
                raise InputError(f"{path}: holds more than the limit of {MOST_FILES:,} files.")
            name = PurePosixPath(member.name.replace("\\", "/"))
            # macOS adds a hidden companion of each file to an archive.
            if name.suffix.lower() in (".info", ".json", ".dat") and not name.name.startswith("."):
                total += member.size
                _check_size(path, total, MOST_READ)
                if file := member.open():
                    with file:
                        files[name] = file.read(member.size)
    except (OSError, *_DAMAGE) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged ({error})"
        raise InputError(f"{path}: cannot be read: {cause}.") from None
    return files


def _members(path: Path) -> Iterator[_Member]:
    if path.is_dir():
        for file in filter(Path.is_file, path.rglob("*")):
            name = file.relative_to(path).as_posix()
            yield _Member(name, file.stat().st_size, partial(file.open, "rb"))
    elif tarfile.is_tarfile(path):
        with tarfile.open(path) as tar:
            for entry in tar:
                _check_size(path, entry.offset_data + entry.size, MOST_UNPACKED)
                if entry.isfile():
                    yield _Member(entry.name, entry.size, partial(tar.extractfile, entry))
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            for info in archive.infolist():
                yield _Member(info.filename, info.file_size, partial(archive.open, info))
    else:
        raise InputError(
            f"{path}: not a folder, nor a whole tar or zip archive. Give the folder of a campaign, "
            "or a folder or archive of COCO or IOHprofiler logs."
        )


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{path}: holds more than the limit of {limit // MEGABYTE:,} MB of logs.")
