"""Options and output that commands share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from aosconf.core.errors import InputError

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
TargetArgument = Annotated[
    str,
    typer.Argument(
        metavar="TARGET",
        help="de, hmhh, ga, memetic, or a declared algorithm as FILE.py:NAME.",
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


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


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


def write_output(path: Path, text: str) -> None:
    with _writing(path):
        path.write_text(text, encoding="utf-8")


def check_output(path: Path) -> None:
    """Find out before a long run that its result could not be written."""
    with _writing(path):
        is_new = not path.exists()
        path.open("a").close()
        if is_new:
            path.resolve().unlink()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        if not path.parent.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
