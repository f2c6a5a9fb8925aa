"""aosconf init"""

from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import ProblemOption, write_output
from aosconf.core.commandline import command_line
from aosconf.core.errors import InputError


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario to write.")] = Path(
        "scenario.toml"
    ),
    target: Annotated[str, typer.Option(help="de, hmhh, ga, memetic, or FILE.py:NAME.")] = "de",
    problem: ProblemOption = None,
) -> None:
    """Write a scenario to start from."""
    from aosconf.campaign.scenario.template import preparations, template

    if file.suffix.lower() != ".toml":
        raise InputError(f"{file}: name a .toml file to write. --target picks the algorithm.")
    if file.exists():
        raise InputError(f"{file} exists already. Remove it, or choose another name.")
    write_output(file, template(target, file.parent, problem))
    check = command_line(["aosconf", "check", str(file)])
    commands = [check] if problem else [*preparations(target), check]
    print(f"Wrote {file}. Edit it, or try it as it is:", *commands, sep="\n  ")


def register(app: typer.Typer) -> None:
    app.command()(init)
