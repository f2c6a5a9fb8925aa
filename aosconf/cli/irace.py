"""aosconf export irace, aosconf import irace and aosconf convert irace"""

import json
from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import write_output
from aosconf.core.commandline import command_line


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


def convert_irace(
    scenario: Annotated[
        Path, typer.Argument(metavar="SCENARIO", help="irace's scenario.txt, or its folder.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="By default it is scenario.toml, beside that file.")
    ] = None,
) -> None:
    """Write an irace scenario as a scenario file, to which arms and repeats can be added."""
    from aosconf.campaign.scenario.irace import translated

    source = scenario / "scenario.txt" if scenario.is_dir() else scenario
    out = out or source.with_suffix(".toml")
    write_output(out, translated(source, out.parent))
    typer.echo(f"Wrote {out}. `aosconf tune {command_line([str(out)])}` runs it.", err=True)


def register(app: typer.Typer) -> None:
    for name, purpose, command in (
        ("import", "Fetch another tuner's winner.", import_irace),
        ("convert", "Turn another tuner's scenario into one of ours.", convert_irace),
    ):
        tuners = typer.Typer(help=purpose, no_args_is_help=True)
        tuners.command("irace")(command)
        app.add_typer(tuners, name=name)
