"""aosconf generate"""

from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import write_output
from aosconf.core.errors import InputError

OutArgument = Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")]
SeedOption = Annotated[int, typer.Option(min=0, help="The same seed gives the same instance.")]
SizeOption = Annotated[int, typer.Option(help="The number of transceivers.")]
NeighboursOption = Annotated[int, typer.Option(help="About how many others each interferes with.")]

generators = typer.Typer(help="Make an instance.", no_args_is_help=True)


@generators.command()
def qap(
    out: OutArgument,
    size: Annotated[int, typer.Option(help="The number of facilities.")] = 50,
    kind: Annotated[
        str, typer.Option(help="grid, uniform, asymmetric, sparse or planted.")
    ] = "grid",
    seed: SeedOption = 1,
) -> None:
    """A quadratic assignment problem, as a QAPLIB .dat file."""
    from numpy.random import default_rng

    from aosconf.problems.qap.generate import generate
    from aosconf.problems.qap.qaplib import as_text

    _write_instance(out, ".dat", as_text(*generate(size, kind, default_rng(seed))))


@generators.command()
def deployment(
    out: OutArgument,
    hosts: Annotated[int, typer.Option(help="The number of hosts.")] = 36,
    components: Annotated[int, typer.Option(help="The number of components.")] = 51,
    seed: SeedOption = 1,
) -> None:
    """A component deployment problem, as a .deployment.json file."""
    from numpy.random import default_rng

    from aosconf.problems.deployment.generate import as_text, generate

    _write_instance(
        out, ".deployment.json", as_text(generate(hosts, components, default_rng(seed)))
    )


@generators.command()
def ctr(
    out: OutArgument,
    size: SizeOption = 100,
    neighbours: NeighboursOption = 30,
    kind: Annotated[str, typer.Option(help="cells, links, weighted or hard.")] = "cells",
    seed: SeedOption = 1,
) -> None:
    """A fixed-spectrum frequency assignment problem, as a .ctr file."""
    from aosconf.problems.fap.generate import fixed_spectrum

    _write_instance(out, ".ctr", fixed_spectrum(size, neighbours, kind, seed))


@generators.command()
def gsm(
    out: OutArgument,
    size: SizeOption = 970,
    neighbours: NeighboursOption = 100,
    channels: Annotated[int, typer.Option(help="The number of channels.")] = 15,
    seed: SeedOption = 1,
) -> None:
    """A GSM network, as a .trx.txt file and the three beside it."""
    from aosconf.problems.fap.generate import measured_gsm

    (ending, text), *siblings = measured_gsm(size, neighbours, channels, seed).items()
    _write_instance(out, ending, text, dict(siblings))


@generators.command()
def scen(
    out: OutArgument,
    size: SizeOption = 300,
    neighbours: NeighboursOption = 60,
    channels: Annotated[int, typer.Option(help="The number of channels.")] = 30,
    seed: SeedOption = 1,
) -> None:
    """A GSM network with hard constraints, as a COST 259 .scen file."""
    from aosconf.problems.fap.generate import cost259_scenario

    _write_instance(out, ".scen", cost259_scenario(size, neighbours, channels, seed))


def _write_instance(
    out: Path, ending: str, text: str, siblings: dict[str, str] | None = None
) -> None:
    """Write a file, and any that differ from it in their endings. None replaces another's text."""
    if not out.name.lower().endswith(ending):
        raise InputError(f"{out}: the name must end in {ending}, by which instances are known.")
    stem = out.name[: -len(ending)]
    files = {out: text} | {out.with_name(stem + end): new for end, new in (siblings or {}).items()}
    for path, new in files.items():
        if path.exists() and not (
            path.is_file() and path.read_bytes().split() == new.encode().split()
        ):
            raise InputError(f"{path} exists already. Remove it, or choose another name.")
    for path, new in files.items():
        write_output(path, new)


def register(app: typer.Typer) -> None:
    app.add_typer(generators, name="generate")
