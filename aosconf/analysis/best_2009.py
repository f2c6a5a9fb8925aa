"""COCO's usual yardstick: for each bbob target, the lowest aRT of any algorithm entered in 2009.

The data are those of the BBOB-2009 workshop (Hansen et al. 2010), read from cocopp's own copy.
"""

import functools
import importlib.util
from pathlib import Path

import numpy as np
import pandas as pd

from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.problems import PROBLEM
from aosconf.analysis.targets import TARGETS

_PRINTED = 1e-9  # the relative precision of an error in a data file


def with_best_2009(art: pd.DataFrame) -> pd.DataFrame | None:
    """The rows of a bbob aRT table for which there are data, with `best_2009` and `ratio` to it.

    None if there are no such rows, or if cocopp is not installed. Where no algorithm of 2009
    reached a target, `best_2009` is infinite.
    """
    if (path := _archive_path()) is None:
        return None
    table = art.merge(_best_2009(path), on=[*PROBLEM, "target"])
    return table.assign(ratio=table["art"] / table["best_2009"]) if len(table) else None


def _archive_path() -> Path | None:
    """Found without importing cocopp, which takes seconds and goes online."""
    spec = importlib.util.find_spec("cocopp")
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).with_name("refalgs") / "best2009-bbob.tar.gz"
    return path if path.is_file() else None


@functools.cache
def _best_2009(path: Path) -> pd.DataFrame:
    """Each file is an artificial run, whose lines give an aRT and the error that it reaches."""
    archive, rows = Archive(path), []
    for name in archive.named(".dat"):
        function, dimension = (int(part[1:]) for part in name.stem.split("_")[-2:])
        lines = archive.text(name)[0].splitlines()
        arts, errors = np.loadtxt(lines, comments="%", usecols=(0, 1), ndmin=2).T
        reaches = errors <= TARGETS[:, None] * (1 + _PRINTED)
        found = np.where(reaches, arts, np.inf).min(axis=1)
        rows += [(dimension, f"f{function}", *pair) for pair in zip(TARGETS, found, strict=True)]
    return pd.DataFrame(rows, columns=[*PROBLEM, "target", "best_2009"])
