"""IOHprofiler's logs, with an index in JSON or, from older versions, in an .info file."""

import json
import logging
import re
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from aosconf.analysis.formatting import count
from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.logs.formats import MOST_EVALUATIONS, Run, bbob_run, parse_data, parse_index
from aosconf.core.arrays import FloatMatrix
from aosconf.core.errors import InputError

BBOB_NAMES = (
    *("Sphere", "Ellipsoid", "Rastrigin", "BuecheRastrigin", "LinearSlope", "AttractiveSector"),
    *("StepEllipsoid", "Rosenbrock", "RosenbrockRotated", "EllipsoidRotated", "Discus"),
    *("BentCigar", "SharpRidge", "DifferentPowers", "RastriginRotated", "Weierstrass"),
    *("Schaffers10", "Schaffers1000", "GriewankRosenbrock", "Schwefel", "Gallagher101"),
    *("Gallagher21", "Katsuura", "LunacekBiRastrigin"),
)
OWN_SUITE = "aosconf"  # in which a function is an instance, and has that instance's name
_NO_SUITE = ("", "unknown_suite", "no suite")
_HEADING = r'"?(?:function )?evaluations?\b'

_log = logging.getLogger(__name__)


class _Listed(NamedTuple):
    """A run as an index lists it."""

    algorithm: str
    suite: str
    function: int
    name: str
    maximized: bool
    dimension: int
    data_file: str
    instance: int
    evaluations: int
    best: tuple[float, float] | None = None  # its evaluation, and its value in full precision

    @property
    def is_bbob(self) -> bool:
        if self.maximized or not 1 <= self.function <= len(BBOB_NAMES):
            return False
        is_named_so = self.name.replace("_", "") == BBOB_NAMES[self.function - 1]
        return self.suite.lower() == "bbob" or (self.suite.lower() in _NO_SUITE and is_named_so)


def is_index(archive: Archive, file: PurePosixPath) -> bool:
    if file.name.lower().startswith("iohprofiler"):
        return True
    mark = b'"function_id"' if file.suffix.lower() == ".json" else b"maximization"
    return mark in archive.files[file]


def runs(
    archive: Archive, indexes: list[PurePosixPath], dimensions: Collection[int]
) -> Iterator[Run]:
    by_file: dict[PurePosixPath, list[_Listed]] = {}
    for index in indexes:
        for run in (_in_json if index.suffix.lower() == ".json" else _in_info)(
            *archive.text(index)
        ):
            if not dimensions or run.dimension in dimensions:
                by_file.setdefault(index.parent / run.data_file, []).append(run)
    if any(listed[0].maximized for listed in by_file.values()):
        _log.info("%s: the values were maximised, so the costs are their negatives.", archive.path)
    for name, listed in by_file.items():
        text, where = archive.text(name)
        data = parse_data(text, where, _HEADING, column=1, width=2)
        if len(data) == len(listed) + 1:  # a run enters the index when it ends
            _log.warning("%s: its last run is unfinished: left out.", where)
        elif len(data) != len(listed):
            raise InputError(
                f"{where}: holds {count(len(data), 'run')}, but its index lists {len(listed)}."
            )
        yield from (_run(run, rows, where) for run, rows in zip(listed, data, strict=False))


def _run(listed: _Listed, rows: FloatMatrix, where: str) -> Run:
    if listed.best:
        rows = np.vstack([rows[rows[:, 0] != listed.best[0]], listed.best])
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
    shared = {"arm": listed.algorithm, "evaluations": max(listed.evaluations, int(rows[-1, 0]))}
    if listed.is_bbob:
        if np.any(rows[:, 1] < -1e-8):
            raise InputError(f"{where}: expected errors, which on bbob are never negative.")
        return shared | bbob_run(listed.function, listed.instance, listed.dimension, rows)
    costs = -rows[:, 1] if listed.maximized else rows[:, 1]
    best = np.minimum.accumulate(np.where(np.isfinite(costs), costs, np.inf))
    improves = best < np.append(np.inf, best[:-1])
    problem = f"{listed.name or f'f{listed.function}'}_d{listed.dimension}"
    return shared | {
        "instance": listed.name if listed.suite == OWN_SUITE else problem,
        "status": "ok",
        "dimension": listed.dimension,
        "cost": best[-1],
        "best": best[-1],
        "history": list(
            zip(rows[improves, 0].astype(int).tolist(), best[improves].tolist(), strict=True)
        ),
    }


def _in_json(text: str, name: str) -> list[_Listed]:
    try:
        # C++ prints a value that is not finite in a way that JSON lacks.
        index = json.loads(re.sub(r"(?<=[:,\[]) ?-?(?:inf|nan)(?=[,\]}])", " NaN", text))
        return [
            _Listed(
                algorithm=str(index["algorithm"]["name"]),
                suite=str(index.get("suite", "")),
                function=_whole(index["function_id"], 0),
                name=str(index.get("function_name", "")),
                maximized=index["maximization"] is True,
                dimension=_whole(scenario["dimension"], 1),
                data_file=scenario["path"].replace("\\", "/"),
                instance=_whole(run["instance"], 0),
                evaluations=_whole(run["evals"], 1),
                best=(_whole(run["best"]["evals"], 0) or 1, float(run["best"]["y"])),
            )
            for scenario in index["scenarios"]
            for run in scenario["runs"]
            if run["evals"] != 0  # a problem that was reset twice
        ]
    except KeyError as error:
        raise InputError(f"{name}: an IOHprofiler index needs the key {error}.") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{name}: not a whole IOHprofiler index: {error}.") from None


def _in_info(text: str, name: str) -> list[_Listed]:
    return [
        _Listed(
            algorithm=entry.settings.get("algId", ""),
            suite=(suite := entry.settings.get("suite", "")),
            function=entry.problem[0],
            name=entry.settings.get("funcName", ""),
            # The first versions maximised all but bbob, and did not say so.
            maximized=entry.settings.get("maximization", "TF"[suite.lower() == "bbob"])[:1] in "Tt",
            dimension=entry.problem[1],
            data_file=entry.data_file,
            instance=entry.instance,
            evaluations=entry.evaluations,
        )
        for entry in parse_index(text, name)
        if entry.evaluations
    ]


def _whole(value: Any, least: int) -> int:
    if type(value) is not int or not least <= value < MOST_EVALUATIONS:
        raise ValueError(f"{value!r:.40} is not a whole number of at least {least}")
    return value
