"""Options and output that commands share."""

import json
import os
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from aosconf.core.errors import InputError
from aosconf.core.output import write_file

_reserved: list[TextIO] = []  # the standard output, once it has been taken from everyone else


def reserve_stdout(wanted: bool = True) -> bool:
    """Keep the standard output for `write_output`, to the end of the process.

    Whatever a target, a library, C code or a child process prints goes to standard error instead.
    """
    if wanted and not _reserved and sys.stdout and sys.stdout is sys.__stdout__:
        with suppress(OSError):  # one of the two is closed
            print(end="", flush=True)
            os.fstat(2)
            _reserved.append(os.fdopen(os.dup(1), "w", encoding="utf-8"))
            os.dup2(2, 1)
    return wanted


JsonOption = Annotated[
    bool, typer.Option("--json", callback=reserve_stdout, help="Print one JSON object.")
]
TargetArgument = Annotated[
    str,
    typer.Argument(
        metavar="TARGET",
        help="de, hmhh, ga, memetic, or a declared algorithm as FILE.py:NAME or SCENARIO.toml.",
        show_default=False,
    ),
]
INSTANCE_HELP = "Such as bbob_f7_i1_d20, tai60a.dat or GSM2-184.ctr@39. Yours may need none."
ProblemOption = Annotated[
    str | None,
    typer.Option(metavar="FILE.py:NAME", help="Your own problem, or the function that loads it."),
]
FamilyOption = Annotated[
    str | None,
    typer.Option(
        help="For ga and memetic: qap (the default), fap, deployment, permutation or integers. "
        "For de and hmhh: bbob (the default) or continuous."
    ),
]
PluginOption = Annotated[
    list[str] | None,
    typer.Option(
        "--plugin", metavar="FILE.py", help="Your own controllers or rules. Repeat it for more."
    ),
]


def named_target(name: str, instance: str | None = None) -> tuple[Any, str | None]:
    """The target and the instance, as `aosconf.run` takes them.

    A scenario file stands for its target, with its budget and plugins. The instance is then one of
    the scenario's, by default the first test instance, or else any file or name.
    """
    if not name.endswith(".toml"):
        return name, instance
    from aosconf.campaign.runners.own import python_argument
    from aosconf.campaign.scenario import read_scenario
    from aosconf.campaign.scenario.instance_lines import locate_with_arguments

    scenario = read_scenario(name)
    if not scenario.runner.is_declared:
        raise InputError(f"{name}: a scenario can stand only for an algorithm with declared knobs.")
    listed = (each for each in scenario.test + scenario.train if instance in (None, each.name))
    found = next(listed, None) or locate_with_arguments(str(instance), Path())
    target = scenario.runner.target_on(found)
    assert target and scenario.budget
    return replace(target, default_budget=scenario.budget), python_argument(found)


def print_json(value: Any) -> None:
    write_output(None, json.dumps(value, allow_nan=False) + "\n")


def print_fields(fields: dict[str, Any], indent: str = "") -> None:
    """One aligned line for each name and value."""
    width = max(map(len, fields), default=0)
    for name, value in fields.items():
        print(f"{indent}{name:<{width}}  {f'{value:.12g}' if isinstance(value, float) else value}")


def print_table(headings: list[str], rows: list[list[object]]) -> None:
    """The first column is aligned left, and the others right."""
    cells = [[f"{v:.5g}" if isinstance(v, float) else str(v) for v in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    for name, *values in (headings, *cells):
        print(name.ljust(widths[0]), *map(str.rjust, values, widths[1:]), sep="  ")


def write_output(path: Path | None, text: str) -> None:
    """To the file that the user named, or else to the standard output."""
    if path is None:
        print(text, end="", file=_reserved[0] if _reserved else sys.stdout, flush=True)
    else:
        write_file(path, text)
