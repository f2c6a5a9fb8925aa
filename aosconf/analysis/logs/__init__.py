"""Other algorithms' COCO and IOHprofiler logs, as campaigns that have nothing but test runs."""

import logging
import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from aosconf.analysis.campaign import COLUMNS, EXTERNAL, Campaign, empty_table
from aosconf.analysis.formatting import listed
from aosconf.analysis.logs import coco, ioh
from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.study import TARGETS_MISSED
from aosconf.core.errors import InputError

_ARCHIVE_ENDING = r"\.(tar(\.\w+)?|tgz|zip)$"

_log = logging.getLogger(__name__)


def read_logs(path: Path, dimensions: Collection[int] = (), family: str | None = "ioh") -> Campaign:
    """The runs in a folder or archive.

    The arm is named after the path; if that holds several algorithms, each keeps its own name.

    Args:
        path: The folder or archive.
        dimensions: Those to read. By default, all.
        family: What the problems are taken for, if they are not bbob's.
    """
    name = re.sub(_ARCHIVE_ENDING, "", path.resolve().name)
    _log.info("reading %s", path)
    archive = Archive(path)
    indexes = {file: ioh.is_index(archive, file) for file in archive.named(".info", ".json")}
    of_ioh = [file for file, is_ioh in indexes.items() if is_ioh]
    of_coco = [file for file in archive.named(".info") if not indexes[file]]
    if not (of_ioh or of_coco):
        raise InputError(
            f"{path}: holds neither campaign.sqlite nor an index file of COCO or IOHprofiler logs."
        )
    rows = [*coco.runs(archive, of_coco, dimensions), *ioh.runs(archive, of_ioh, dimensions)]
    runs = pd.DataFrame(rows, columns=COLUMNS["test_runs"])
    if runs.empty:
        wanted = f" in dimension {listed([*map(str, sorted(dimensions))])}" if dimensions else ""
        raise InputError(f"{path}: holds no finished run{wanted}.")
    is_bbob = runs["hits"].notna()
    if is_bbob.any() != is_bbob.all():
        raise InputError(
            f"{path}: holds runs on bbob and on other problems. Make a report of each."
        )
    if runs["arm"].nunique() == 1:
        runs["arm"] = name
    runs["seed"] = runs.groupby(["arm", "instance"]).cumcount()
    untuned = {"tuned": False, "trials": 0, "tuner_seconds": 0.0, "target_seconds": 0.0}
    arms = pd.DataFrame({"arm": runs["arm"].unique(), "kind": EXTERNAL, "config": None} | untuned)
    return Campaign(
        name=name,
        target=EXTERNAL,
        family="bbob" if is_bbob.all() else family,
        objective=TARGETS_MISSED if is_bbob.all() else "best",
        budget={} if is_bbob.all() else {"evaluations": int(runs["evaluations"].max())},
        scenario="",
        versions={},
        tests_on_training_instances=False,
        **{table: empty_table(table) for table in COLUMNS} | {"arms": arms, "test_runs": runs},
    )
