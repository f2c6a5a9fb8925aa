"""Other algorithms' COCO logs, read as campaigns that have nothing but test runs."""

import logging
import re
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from aosconf.analysis.campaign import COLUMNS, EXTERNAL, Campaign, empty_table
from aosconf.analysis.coco.files import log_files
from aosconf.analysis.coco.formats import Entry, parse_data, parse_index
from aosconf.analysis.formatting import count, listed
from aosconf.analysis.study import TARGETS_MISSED
from aosconf.analysis.targets import TARGETS, first_hits
from aosconf.core.arrays import FloatMatrix
from aosconf.core.errors import InputError
from aosconf.core.textfile import decode

_PRINTED = 1e-9  # the relative precision of an error in a data file
_ARCHIVE_ENDING = r"\.(tar(\.\w+)?|tgz|zip)$"

_log = logging.getLogger(__name__)


def read_coco(path: Path, dimensions: Collection[int] = ()) -> Campaign:
    """The runs in a folder or archive, in the given dimensions or else in all.

    The arm is named after the path; if that holds several algorithms, each keeps its `algId`.
    """
    name = re.sub(_ARCHIVE_ENDING, "", path.resolve().name)
    runs = pd.DataFrame(list(_runs(path, dimensions)), columns=COLUMNS["test_runs"])
    if runs.empty:
        wanted = f" in dimension {listed([*map(str, sorted(dimensions))])}" if dimensions else ""
        raise InputError(f"{path}: holds no finished run{wanted}.")
    if runs["arm"].nunique() == 1:
        runs["arm"] = name
    runs["seed"] = runs.groupby(["arm", "instance"]).cumcount()
    untuned = {"tuned": False, "trials": 0, "tuner_seconds": 0.0, "target_seconds": 0.0}
    arms = pd.DataFrame({"arm": runs["arm"].unique(), "kind": EXTERNAL, "config": None} | untuned)
    return Campaign(
        name=name,
        target=EXTERNAL,
        family="bbob",
        objective=TARGETS_MISSED,
        budget={},
        scenario="",
        versions={},
        tests_on_training_instances=False,
        **{table: empty_table(table) for table in COLUMNS} | {"arms": arms, "test_runs": runs},
    )


def _runs(path: Path, dimensions: Collection[int]) -> Iterator[dict[str, Any]]:
    files = log_files(path)

    def text(name: PurePosixPath) -> tuple[str, str]:
        """Old logs have comments in unknown code pages."""
        return decode(files[name], path / name, any_code_page=True), str(path / name)

    indexes = sorted(name for name in files if name.suffix.lower() == ".info")
    if not indexes:
        raise InputError(f"{path}: holds neither campaign.sqlite nor the .info files of COCO logs.")
    by_file: dict[PurePosixPath, list[Entry]] = {}
    for index in indexes:
        for entry in parse_index(*text(index)):
            if not dimensions or entry.dimension in dimensions:
                by_file.setdefault(index.parent / entry.data_file, []).append(entry)
    for name, entries in by_file.items():
        if name not in files:
            raise InputError(f"{path / name}: missing, though an .info file lists it.")
        yield from _matched(entries, parse_data(*text(name)), path / name)


def _matched(entries: list[Entry], runs: list[FloatMatrix], file: Path) -> Iterator[dict[str, Any]]:
    """The finished runs of a data file, which holds them in the order of the index."""
    if len(runs) not in (len(entries), len(entries) - (entries[-1].evaluations is None)):
        raise InputError(
            f"{file}: holds {count(len(runs), 'run')}, but its .info file lists {len(entries)}."
        )
    for entry in entries:
        if entry.evaluations is None:
            _log.warning(
                "%s: the run on instance %d is unfinished: left out.", file, entry.instance
            )
    for entry, rows in zip(entries, runs, strict=False):
        if entry.evaluations is None or entry.error is None:
            continue
        evaluations, errors = rows.T
        error = np.fmin.reduce(errors)
        # Every target has its line, so the last is within one step of the final error.
        if error > 2 * (abs(entry.error) + TARGETS[-1]):
            raise InputError(f"{file}: the run on instance {entry.instance} is cut short.")
        hits = first_hits(evaluations, errors, TARGETS * (1 + _PRINTED))
        yield {
            "arm": entry.algorithm,
            "instance": f"bbob_f{entry.function:03}_i{entry.instance:02}_d{entry.dimension:02}",
            "status": "ok",
            "dimension": entry.dimension,
            "error": error,
            "evaluations": max(entry.evaluations, int(evaluations[-1])),
            "hits": [None if np.isnan(hit) else int(hit) for hit in hits],
        }
