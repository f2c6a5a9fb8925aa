"""Whether an IOHprofiler log is of bbob.

ioh seldom names the suite, and SBOX has bbob's numbers and names for functions with other optima.
"""

import itertools
import logging
import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from aosconf.analysis.logs.ioh_index import ListedRun
from aosconf.core.errors import InputError

BBOB_NAMES = (
    *("Sphere", "Ellipsoid", "Rastrigin", "BuecheRastrigin", "LinearSlope", "AttractiveSector"),
    *("StepEllipsoid", "Rosenbrock", "RosenbrockRotated", "EllipsoidRotated", "Discus"),
    *("BentCigar", "SharpRidge", "DifferentPowers", "RastriginRotated", "Weierstrass"),
    *("Schaffers10", "Schaffers1000", "GriewankRosenbrock", "Schwefel", "Gallagher101"),
    *("Gallagher21", "Katsuura", "LunacekBiRastrigin"),
)
_NO_SUITE = ("", "unknown_suite", "no suite")
_PROBES = 3  # runs of each data file
_TOLERANCE = 1e-3  # which allows for a point that is printed to six digits

_log = logging.getLogger(__name__)


def may_be_bbob(run: ListedRun) -> bool:
    if run.maximized or not 1 <= run.function <= len(BBOB_NAMES):
        return False
    is_named_so = run.name.replace("_", "") == BBOB_NAMES[run.function - 1]
    return run.suite.lower() == "bbob" or (run.suite.lower() in _NO_SUITE and is_named_so)


def algorithms_on_bbob(files: Iterable[list[ListedRun]], log: Path) -> set[str]:
    """Those whose runs are on bbob wherever they `may_be_bbob`, given the runs of each data file.

    If a log names no suite, some of its best points are evaluated on bbob's functions.
    """
    probes: dict[str, list[tuple[ListedRun, float]]] = {}
    algorithms = set()
    for runs in files:
        algorithms.add(runs[0].algorithm)
        if may_be_bbob(runs[0]) and runs[0].suite.lower() in _NO_SUITE:
            known = ((run, error) for run in runs if (error := _error_on_bbob(run)) is not None)
            probes.setdefault(runs[0].algorithm, []).extend(itertools.islice(known, _PROBES))
    for algorithm, errors in probes.items():
        if not errors:
            _log.warning(
                "%s: %s is taken to have run on bbob, though SBOX has the same names. The log "
                "names no suite, and has no best point by which to tell.",
                *(log, algorithm),
            )
        for run, error in errors:
            assert run.best
            if not math.isclose(run.best.value, error, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE):
                _log.warning(
                    "%s: %s did not run on bbob, but perhaps on SBOX: its best point on f%d, "
                    "instance %d, has the value %.4g, where bbob's is %.4g.",
                    *(log, algorithm, run.function, run.instance, run.best.value, error),
                )
                algorithms.remove(algorithm)
                break
    return algorithms


def _error_on_bbob(run: ListedRun) -> float | None:
    """That of its best point, if it is known. Outside the box, ioh's value lacks bbob's penalty."""
    from aosconf.problems.bbob.constants import BOX  # other logs do without cocoex
    from aosconf.problems.bbob.names import parse
    from aosconf.problems.bbob.reference import cocoex_problem

    point = np.array(run.best.point if run.best else ())
    if point.size != run.dimension or not np.all(abs(point) <= BOX):
        return None
    try:
        problem = cocoex_problem(parse(f"bbob_f{run.function}_i{run.instance}_d{run.dimension}"))
    except InputError:  # beyond what cocoex has
        return None
    return float(problem(point) - problem.best_value())
