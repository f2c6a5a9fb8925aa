"""Other algorithms' COCO and IOHprofiler logs, as campaigns that have nothing but test runs."""

import logging
import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from aosconf.analysis.campaign import COLUMNS, EXTERNAL, Campaign, empty_table
from aosconf.analysis.formatting import listed
from aosconf.analysis.logs import coco, ioh, ioh_index
from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.logs.formats import Run, Settings
from aosconf.analysis.study import TARGETS_MISSED
from aosconf.core.errors import InputError

_ARCHIVE_ENDING = r"\.(tar(\.\w+)?|tgz|zip)$"
_REPETITION = re.compile(r"(random_?)?seed|(run|rep|repeat|repetition)(_?id)?", re.IGNORECASE)
_LONGEST_LABEL = 40

_log = logging.getLogger(__name__)


def read_logs(path: Path, dimensions: Collection[int] = (), family: str | None = "ioh") -> Campaign:
    """The runs in a folder or archive.

    The arm is named after the path; if that holds several algorithms, each keeps its own name.
    One algorithm under several settings is several arms.

    Args:
        path: The folder or archive.
        dimensions: Those to read. By default, all.
        family: What the problems are taken for, if they are not bbob's.
    """
    name = re.sub(_ARCHIVE_ENDING, "", path.resolve().name)
    _log.info("reading %s", path)
    archive = Archive(path)
    indexes = {file: ioh_index.is_index(archive, file) for file in archive.named(".info", ".json")}
    of_ioh = [file for file, is_ioh in indexes.items() if is_ioh]
    of_coco = [file for file in archive.named(".info") if not indexes[file]]
    if not (of_ioh or of_coco):
        raise InputError(
            f"{path}: holds neither campaign.sqlite nor an index file of COCO or IOHprofiler logs."
        )
    rows = [*coco.runs(archive, of_coco, dimensions), *ioh.runs(archive, of_ioh, dimensions)]
    _separate_settings(rows, path)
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


def _separate_settings(rows: list[Run], path: Path) -> None:
    """Give an algorithm an arm for each of its settings, if two of them met the same problem.

    Settings that only change with the problem or its dimension belong to one algorithm.
    """
    by_algorithm: dict[str, dict[frozenset[tuple[str, str]], list[Run]]] = {}
    for row in rows:
        settings = frozenset(s for s in row["settings"].items() if not _REPETITION.fullmatch(s[0]))
        by_algorithm.setdefault(row["arm"], {}).setdefault(settings, []).append(row)
    for algorithm, variants in by_algorithm.items():
        problems = [{row["problem"] for row in runs} for runs in variants.values()]
        if len(set().union(*problems)) == sum(map(len, problems)):
            continue
        shared = frozenset.intersection(*variants)
        labels = [_label(dict(settings - shared)) for settings in variants]
        are_fit = len(set(labels)) == len(labels) and max(map(len, labels)) <= _LONGEST_LABEL
        for number, (label, runs) in enumerate(zip(labels, variants.values(), strict=True), 1):
            arm = f"{algorithm} ({label if are_fit else f'settings {number}'})"
            _log.info("%s: the runs of %s with %.200s are the arm %s.", path, algorithm, label, arm)
            for row in runs:
                row["arm"] = arm


def _label(settings: Settings) -> str:
    """Its named values, or else its description, which has no name."""
    named = ", ".join(f"{key}={value}" for key, value in sorted(settings.items()) if key)
    return named or settings.get("") or "no settings"
