"""What the file system under a campaign can do. On a cluster it is seldom a local disk."""

import re
from pathlib import Path

import psutil

_LOCAL = re.compile(
    r"ext[234]|xfs|btrfs|zfs|f2fs|bcachefs|jfs|reiserfs|tmpfs|ramfs|overlay|apfs|NTFS|ReFS"
)


def is_local(path: Path) -> bool:
    """Whether only this machine can reach the file. In doubt it is not."""
    try:
        # Of two at one place, the last is on top.
        mounts = {Path(each.mountpoint): each for each in psutil.disk_partitions(all=True)}
    except OSError:
        return False
    real = path.resolve()
    mount = next((mounts[place] for place in (real, *real.parents) if place in mounts), None)
    return bool(mount and _LOCAL.fullmatch(mount.fstype) and "remote" not in mount.opts.split(","))
