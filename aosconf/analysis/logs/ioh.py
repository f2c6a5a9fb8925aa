"""IOHprofiler's logs, each run checked against its index.

ioh logs a value without the penalty for its constraints. The index names the last logged point
that was a true improvement, so a line that beats that point is an infeasible one.
"""

import logging
import re
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from aosconf.analysis.formatting import count
from aosconf.analysis.logs.archive import Archive
from aosconf.analysis.logs.formats import Run, bbob_run, parse_data
from aosconf.analysis.logs.ioh_index import OWN_SUITE, ListedRun, listed_runs
from aosconf.analysis.logs.ioh_suites import algorithms_on_bbob, may_be_bbob
from aosconf.core.arrays import Floats
from aosconf.core.errors import InputError

_HEADING = r'"?(?:function )?evaluations?\b'
# Besides the evaluations and the value, these columns are read if a log has them.
_BEST_SO_FAR, _PENALTY, _VIOLATION = "raw_y_best", "penalty", "violation"
_OLD_BEST_SO_FAR, _OLD_TRANSFORMED = "best-so-far f(x)", "best af(x)+b"
_ABSOLUTE, _RELATIVE = 1e-6, 1e-5  # some versions print six decimals, and some six digits
_ADD = "Log again with {} of ioh.logger.property among the additional_properties."
_ADD_PENALTIES = _ADD.format("PENALTY and VIOLATION")

_log = logging.getLogger(__name__)

Columns = dict[str, Floats]


class _Course(NamedTuple):
    """The lines of a run, with its values as costs."""

    evaluations: Floats
    costs: Floats  # infinite where there is none
    best: float  # the run's true best cost

    @property
    def is_infeasible(self) -> np.ndarray:
        return (self.costs < self.best) & ~_agree(self.costs, self.best)


def runs(
    archive: Archive, indexes: list[PurePosixPath], dimensions: Collection[int]
) -> Iterator[Run]:
    by_file: dict[PurePosixPath, list[ListedRun]] = {}
    for index in indexes:
        for run in listed_runs(archive, index):
            if not dimensions or run.dimension in dimensions:
                by_file.setdefault(index.parent / run.data_file, []).append(run)
    if any(listed[0].maximized for listed in by_file.values()):
        _log.info("%s: the values were maximised, so the costs are their negatives.", archive.path)
    on_bbob, penalised = algorithms_on_bbob(by_file.values(), archive.path), []
    for name, listed in by_file.items():
        where = str(archive.path / name)
        is_bbob = listed[0].algorithm in on_bbob and may_be_bbob(listed[0])
        logged = zip(listed, _data(archive, name, len(listed)), strict=False)
        courses = [_course(*run, f"{where}, run {n}") for n, run in enumerate(logged, start=1)]
        if not is_bbob:
            _check_direction(courses, where)
        penalised += [where for course in courses if course.is_infeasible.any()]
        for run, course in zip(listed, courses, strict=False):
            yield _run(run, course, is_bbob, where)
    if penalised:
        _log.warning(
            "%s: some values beat the best in the index, as those of infeasible points do, so "
            "they are left out (in %s of this log). Other values may lack a penalty too. %s",
            *(penalised[0], count(len(penalised), "run"), _ADD_PENALTIES),
        )


def _data(archive: Archive, name: PurePosixPath, listed: int) -> list[Columns]:
    """Each run's columns by name. The first two are `evaluations` and `value`."""
    text, where = archive.text(name, keep_nulls=True)
    heading = re.search(rf"^[ \t]*+{_HEADING}.*", text, re.MULTILINE)
    names = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', heading[0] if heading else "")]
    further = (_BEST_SO_FAR, _PENALTY, _VIOLATION, _OLD_BEST_SO_FAR, _OLD_TRANSFORMED)
    columns = {"value": 1} | {key: names.index(key) for key in further if key in names}
    data = parse_data(text.replace("None", "nan"), where, _HEADING, [*columns.values()], listed)
    if len(data) == listed + 1:  # a run enters the index when it ends
        _log.warning("%s: its last run is unfinished: left out.", where)
    elif len(data) != listed and "\0" not in text:
        raise InputError(f"{where}: holds {count(len(data), 'run')}, but its index lists {listed}.")
    return [dict(zip(("evaluations", *columns), rows.T, strict=True)) for rows in data]


def _course(run: ListedRun, columns: Columns, where: str) -> _Course:
    """Raises InputError if the lines contradict the index."""
    evaluations, values = columns["evaluations"], columns.get(_OLD_BEST_SO_FAR, columns["value"])
    sign, best = -1 if run.maximized else 1, run.best

    def as_costs(values: Floats) -> Floats:
        return np.where(np.isfinite(values), sign * values, np.inf)

    if best is None:
        return _Course(evaluations, as_costs(values), np.inf)

    def contradiction(found: str) -> InputError:
        return InputError(f"{where}: its index gives the best value {best.value:.10g}, but {found}")

    if best.evaluation is None:
        found = sign * as_costs(values).min()
        transformed = columns.get(_OLD_TRANSFORMED, values)[-1] if found == values[-1] else found
        if not _agree(np.array([found, transformed]), best.value, best.rounding).any():
            raise contradiction(f"the best in its lines is {found:.10g}. Restore the log's files.")
    else:
        is_best = evaluations == best.evaluation
        if not _agree(values[is_best], best.value).any():
            raise contradiction(
                f"no line has it at evaluation {best.evaluation}. Restore the log's files."
            )
        values = np.where(is_best, best.value, values)  # which has all its digits
    if _PENALTY in columns and _VIOLATION in columns:  # alone, it may be an algorithm's parameter
        penalties = columns[_PENALTY]  # that of a hard constraint replaces the value
        is_replaced = (penalties != 0) & (np.isnan(values) | (columns["value"] == penalties))
        values = penalties + np.where(is_replaced, 0, values)
    elif _BEST_SO_FAR in columns:
        so_far = columns[_BEST_SO_FAR]
        costs = as_costs(np.where(so_far == columns["value"], values, so_far))
        return _Course(evaluations, costs, costs[-1])
    elif best.evaluation:
        course = _Course(evaluations, as_costs(values), sign * best.value)
        # A logger of improvements writes no line between the best and the last.
        missed = evaluations[:-1][(course.is_infeasible & (evaluations > best.evaluation))[:-1]]
        if missed.size and evaluations.size < evaluations[-1]:
            raise contradiction(
                f"evaluation {missed[0]:.0f} is better, so the logger's triggers have missed "
                f"improvements. {_ADD.format('RAWYBEST')}"
            )
        return course
    return _Course(evaluations, as_costs(values), as_costs(values).min())


def _agree(values: Floats, value: float | Floats, rounding: float = 0) -> np.ndarray:
    return np.isclose(values, value, rtol=_RELATIVE, atol=_ABSOLUTE + rounding)


def _check_direction(courses: list[_Course], where: str) -> None:
    """Refuse a file in which no run has a line worse than its best, before it reaches that."""
    has_worsened = False
    for course in (course for course in courses if course.best < np.inf):
        is_before = ~np.logical_or.accumulate(course.costs == course.best)
        if (is_before & ~course.is_infeasible).any():
            return
        has_worsened |= bool(is_before.any())
    if has_worsened:
        raise InputError(
            f"{where}: by its index, every run only got worse on the way to its best value. If "
            '"maximization" is wrong there, correct it. If the problem has constraints, the '
            f"values lack their penalties. {_ADD_PENALTIES}"
        )


def _run(listed: ListedRun, course: _Course, is_bbob: bool, where: str) -> Run:
    evaluations = course.evaluations
    costs = np.where(course.is_infeasible, np.inf, np.maximum(course.costs, course.best))
    problem = f"{listed.name or f'f{listed.function}'}_d{listed.dimension}"
    shared = {
        "arm": listed.algorithm,
        "settings": listed.settings,
        "problem": problem,
        "evaluations": max(listed.evaluations, int(evaluations[-1])),
    }
    if is_bbob:
        if course.best < -1e-8:
            raise InputError(f"{where}: expected errors, which on bbob are never negative.")
        rows = np.column_stack([evaluations, costs])
        return shared | bbob_run(listed.function, listed.instance, listed.dimension, rows)
    best = np.minimum.accumulate(costs)
    improves = best < np.append(np.inf, best[:-1])
    return shared | {
        "instance": listed.name if listed.suite == OWN_SUITE else problem,
        "status": "ok",
        "dimension": listed.dimension,
        "cost": best[-1],
        "best": best[-1],
        "history": list(
            zip(evaluations[improves].astype(int).tolist(), best[improves].tolist(), strict=True)
        ),
    }
