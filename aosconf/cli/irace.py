"""aosconf export irace, and aosconf import irace"""

import json
from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import write_output


def export_irace(
    scenario: Annotated[
        str, typer.Argument(metavar="SCENARIO", help="A file, or the name of a shipped scenario.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    arm: Annotated[
        str | None, typer.Option(metavar="NAME", help="The arm, if several are tuned.")
    ] = None,
    trials: Annotated[int | None, typer.Option(help="Overrides the scenario's.")] = None,
    seed: Annotated[int | None, typer.Option(help="Overrides the scenario's.")] = None,
) -> None:
    """Write a folder in which `irace` tunes one arm of a scenario."""
    from aosconf.campaign.scenario import read_scenario
    from aosconf.irace.export import export

    export(read_scenario(scenario, trials=trials, seed=seed), arm, out)
    typer.echo(f"Wrote {out}. Run `irace` there, and then `aosconf import irace` on it.", err=True)


def import_irace(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder in which irace ran.")],
    out: Annotated[Path | None, typer.Option(help="Write to a file instead.")] = None,
) -> None:
    """Print the winner of a finished irace run, as JSON for an arm's `config` or for --config."""
    from aosconf.irace.winner import read_winner

    text = json.dumps(read_winner(folder), indent=2) + "\n"
    if out:
        write_output(out, text)
    else:
        print(text, end="")


def register(app: typer.Typer) -> None:
    for name, purpose, command in (
        ("export", "Hand a scenario to another tuner.", export_irace),
        ("import", "Fetch another tuner's winner.", import_irace),
    ):
        tuners = typer.Typer(help=purpose, no_args_is_help=True)
        tuners.command("irace")(command)
        app.add_typer(tuners, name=name)
