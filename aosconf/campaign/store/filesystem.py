"""What the file system under a campaign can do. On a cluster it is seldom a local disk."""

import os
import re
from pathlib import Path

_MOUNTS = Path("/proc/self/mounts")
_LOCAL = re.compile(r"ext[234]|xfs|btrfs|zfs|f2fs|bcachefs|jfs|reiserfs|tmpfs|ramfs|overlay")


def is_local(path: Path) -> bool:
    """Whether only this machine can reach the file. In doubt, and outside Linux, it is not."""
    try:
        mounts = [line.split()[1:3] for line in _MOUNTS.read_bytes().splitlines()]
    except OSError:
        return False
    kinds = {_unescaped(place): kind.decode() for place, kind in mounts}  # the last one is on top
    real = path.resolve()
    kind = next((kinds[place] for place in (real, *real.parents) if place in kinds), "")
    return bool(_LOCAL.fullmatch(kind))


def _unescaped(place: bytes) -> Path:
    return Path(os.fsdecode(re.sub(rb"\\([0-7]{3})", lambda m: bytes([int(m[1], 8)]), place)))
