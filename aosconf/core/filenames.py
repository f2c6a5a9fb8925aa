"""File names as they arrive: in either case, and with the .txt that a browser or an editor adds."""

import functools
import os
from contextlib import suppress
from pathlib import Path


def plain_name(name: str) -> str:
    """`net.ctr` for `NET.CTR.txt`."""
    return name.lower().removesuffix(".txt")


def path_from(folder: Path, path: Path) -> str:
    """The way from `folder` to `path`. There is none to another drive, so that is absolute."""
    try:
        return os.path.relpath(path, folder)
    except ValueError:
        return str(path.absolute())


def beside(path: Path, name: str) -> Path | None:
    """The file of this name in the folder of `path`, or else one of the same plain name."""
    with suppress(OSError):
        if (exact := path.with_name(name)).is_file():
            return exact
        names = _listing(path.parent.absolute(), path.parent.stat().st_mtime_ns)
        if (alike := path.with_name(names.get(plain_name(name), name))).is_file():
            return alike
    return None


@functools.lru_cache(maxsize=16)
def _listing(folder: Path, changed: int) -> dict[str, str]:
    """The names in a folder by their plain names. A scenario asks once for each instance."""
    return {plain_name(path.name): path.name for path in sorted(folder.iterdir(), reverse=True)}
