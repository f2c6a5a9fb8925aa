"""One run on a user's problem."""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from aosconf.algorithms.result import Result
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code
from aosconf.problems.instances import find_file
from aosconf.problems.own.kinds import OwnProblem
from aosconf.problems.own.loading import load_problem
from aosconf.problems.problem import Problem


def find_problem(given: str | Callable[..., Any], instance: str | None) -> OwnProblem:
    """From a problem, a function that returns one, or the `file.py:name` of either."""
    if isinstance(given, str):
        given = Code.of(given, lambda file: find_file(file, Path())).load()
    with suppress(InputError):  # it is a name, and no file
        instance = instance and str(find_file(instance, Path()))
    return load_problem(given, instance)


def run_on(problem: OwnProblem, search: Callable[[Problem], Result]) -> Result:
    """The result, in the sign of the user's own function."""
    result = search(problem.minimised("the problem"))
    problem.check_optimum([cost for at, cost in result.history if at == 1])
    if problem.precision is not None and (result.error or 0) < -problem.precision:
        logging.getLogger("aosconf").warning(
            "warning: the run has stopped, because it passed the optimum %s. If that is only the "
            "best known, give the problem precision=None.",
            problem.optimum,
        )
    return result.negated() if problem.maximize else result
