"""aosconf evaluate"""

import logging
import math
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from aosconf.cli.common import INSTANCE_HELP, JsonOption, ProblemOption, print_fields, print_json
from aosconf.cli.solutions import validity_text
from aosconf.core.errors import InputError

log = logging.getLogger("aosconf")


def evaluate(
    instance: Annotated[str, typer.Argument(metavar="[INSTANCE]", help=INSTANCE_HELP)],
    solution_file: Annotated[
        Path | None,
        typer.Argument(metavar="SOLUTION", help="Numbers, a QAPLIB .sln or a COST 259 .ass."),
    ] = None,
    problem: ProblemOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the cost of a solution, and any broken constraints."""
    if problem is not None:
        given = (instance, solution_file) if solution_file else (None, Path(instance))
        fields = _on_own_problem(problem, *given)
    elif solution_file is None:
        raise InputError("name an instance and then a solution's file, or give --problem.")
    else:
        fields = _on_instance(instance, solution_file)
    if as_json:
        print_json({name: _finite(value) for name, value in fields.items()})
    elif fields.get("valid"):
        log.info("%s is valid: it keeps every hard constraint.", solution_file)
        print(fields["cost"])
    elif "valid" in fields:
        valid = validity_text(fields["broken"], fields["violations"])
        print_fields({"cost": fields["cost"], "valid": valid})
    elif len(fields) > 1:
        print_fields(fields)
    else:
        print(fields["cost"])


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _on_own_problem(name: str, instance: str | None, path: Path) -> dict[str, Any]:
    from aosconf.runs.own_problem import find_problem

    with redirect_stdout(sys.stderr):  # what a user's code prints is no result of the command
        problem = find_problem(name, instance)
        return {"cost": _read_and_cost(path, problem.size, problem)[1]}


def _on_instance(instance: str, path: Path) -> dict[str, Any]:
    from aosconf.problems import instances
    from aosconf.problems.constraints import Constrained
    from aosconf.problems.discrete import MultiObjectiveProblem

    problem = instances.load(instances.locate(instance), backend="cocoex")
    if problem.family == "qap":
        return _of_permutation(problem, path)
    if isinstance(problem, Constrained):
        return _of_plan(problem, path)
    solution, cost = _read_and_cost(path, problem.dimension, problem.cost)
    more = problem.objectives(solution) if isinstance(problem, MultiObjectiveProblem) else {}
    return {"cost": cost} | more


def _read_and_cost(path: Path, size: int, cost: Callable[[Any], float]) -> tuple[Any, float]:
    from aosconf.problems.numbers import read_numbers

    solution = read_numbers(path)
    if len(solution) == 2 * size:
        raise InputError(
            f"{path}: holds twice the {size} numbers of a solution. Write decimals "
            "with a point, and leave out any column of indices."
        )
    try:
        return solution, cost(solution)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _of_plan(problem: Any, path: Path) -> dict[str, Any]:
    from aosconf.problems.fap.cost259.plans import is_plan, read_plan

    if is_plan(path):
        solution = read_plan(problem.scenario, path)
        cost = problem.cost(solution)
    else:
        solution, cost = _read_and_cost(path, problem.dimension, problem.cost)
    return {"cost": cost, **problem.validity(solution).fields()}


def _of_permutation(problem: Any, path: Path) -> dict[str, float]:
    from aosconf.problems.qap.solution import read_solution

    solution = read_solution(problem, path)
    if solution.stated not in (None, solution.cost):
        message = "warning: %s states %d, but its permutation costs %d."
        log.warning(message, path, solution.stated, solution.cost)
    elif solution.stated is not None:
        reading = (
            "the inverse of its permutation"
            if solution.is_inverse
            else "its permutation as written"
        )
        log.info("%s: %s gives the stated cost.", path, reading)
    return {"cost": solution.cost}


def register(app: typer.Typer) -> None:
    app.command()(evaluate)
