"""COCO's logs of the suite bbob, in their layouts from 2009 on."""

import logging
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

from aosconf.analysis.formatting import count
from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.logs.formats import Entry, Run, bbob_run, parse_data, parse_index
from aosconf.analysis.targets import TARGETS
from aosconf.core.arrays import FloatMatrix
from aosconf.core.errors import InputError

_FUNCTIONS = range(1, 25)
_COLUMNS = (2, 4)  # the best error, and the last column that a whole line must have
_PRINTED = 1e-9  # the relative precision of an error in a data file

_log = logging.getLogger(__name__)


def runs(
    archive: Archive, indexes: list[PurePosixPath], dimensions: Collection[int]
) -> Iterator[Run]:
    by_file: dict[PurePosixPath, list[Entry]] = {}
    for index in indexes:
        for entry in parse_index(*archive.text(index)):
            _check(entry)
            if not dimensions or entry.problem[1] in dimensions:
                by_file.setdefault(index.parent / entry.data_file, []).append(entry)
    for name, entries in by_file.items():
        text, where = archive.text(name, keep_nulls=True)
        data = parse_data(text, where, "%", _COLUMNS, len(entries))
        if entries := entries[: len(data)] if "\0" in text else entries:
            yield from _matched(entries, data, where)


def _check(entry: Entry) -> None:
    where, algorithm = entry.where, entry.algorithm
    if (suite := entry.settings.get("suite", "bbob")) != "bbob":
        raise InputError(f"{where}: {algorithm} ran on the suite {suite}. Only bbob can be read.")
    if (function := entry.problem[0]) not in _FUNCTIONS:
        raise InputError(f"{where}: f{function} is not one of bbob's 24 noiseless functions.")
    if entry.instance == 0:
        raise InputError(
            f"{where}: {algorithm} is one of COCO's reference algorithms, made of the best "
            "aRT of many, and has no runs to compare. Use one algorithm's own archive."
        )


def _matched(entries: list[Entry], data: list[FloatMatrix], file: str) -> Iterator[Run]:
    """The finished runs of a data file, which holds them in the order of the index."""
    if len(data) not in (len(entries), len(entries) - (entries[-1].evaluations is None)):
        raise InputError(
            f"{file}: holds {count(len(data), 'run')}, but its .info file lists {len(entries)}."
        )
    for entry in entries:
        if entry.evaluations is None:
            _log.warning(
                "%s: the run on instance %d is unfinished: left out.", file, entry.instance
            )
    for entry, rows in zip(entries, data, strict=False):
        if entry.evaluations is None:
            continue
        function, dimension = entry.problem
        run = bbob_run(function, entry.instance, dimension, rows, TARGETS * (1 + _PRINTED))
        # Every target has its line, so the last is within one step of the final error.
        if run["error"] > 2 * (abs(entry.value) + TARGETS[-1]):
            raise InputError(f"{file}: the run on instance {entry.instance} is cut short.")
        yield run | {
            "arm": entry.algorithm,
            "settings": entry.algorithm_settings,
            "problem": entry.problem,
            "evaluations": max(entry.evaluations, int(rows[-1, 0])),
        }
