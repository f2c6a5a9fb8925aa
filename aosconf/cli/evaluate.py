"""aosconf evaluate"""

import logging
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aosconf.cli.common import InstanceArgument, JsonOption, print_fields, print_json
from aosconf.core.errors import InputError

if TYPE_CHECKING:
    from aosconf.problems.problem import Problem

log = logging.getLogger("aosconf")


def evaluate(
    instance: InstanceArgument,
    solution_file: Annotated[
        Path, typer.Argument(metavar="SOLUTION", help="A file of numbers, or a QAPLIB .sln.")
    ],
    as_json: JsonOption = False,
) -> None:
    """Print the cost of a solution."""
    from aosconf.problems import instances

    problem = instances.load(instances.locate(instance), backend="cocoex")
    fields = (_of_permutation if problem.family == "qap" else _of_numbers)(problem, solution_file)
    if as_json:
        print_json(
            {name: value if math.isfinite(value) else None for name, value in fields.items()}
        )
    elif len(fields) > 1:
        print_fields(fields)
    else:
        print(fields["cost"])


def _of_numbers(problem: "Problem", path: Path) -> dict[str, float]:
    from aosconf.problems.discrete import MultiObjectiveProblem
    from aosconf.problems.numbers import read_numbers

    solution = read_numbers(path)
    if len(solution) == 2 * problem.dimension:
        raise InputError(
            f"{path}: holds twice the {problem.dimension} numbers of a solution. Write decimals "
            "with a point, and leave out any column of indices."
        )
    try:
        fields = {"cost": problem.cost(solution)}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if isinstance(problem, MultiObjectiveProblem):
        fields |= problem.objectives(solution)
    return fields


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
