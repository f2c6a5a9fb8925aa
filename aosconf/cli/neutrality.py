"""aosconf neutrality"""

from dataclasses import asdict
from typing import Annotated

import typer

from aosconf.cli.common import JsonOption, print_fields, print_json
from aosconf.core.errors import InputError


def neutrality(
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="Such as GSM2-184.ctr@39.")],
    plans: Annotated[int, typer.Option(min=2, max=10**6, help="Random plans to sample.")] = 200,
    walks: Annotated[
        int, typer.Option(min=1, max=10**6, help="Iterated local searches for the move test.")
    ] = 10,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same figures.")] = 1,
    as_json: JsonOption = False,
) -> None:
    """Measure the plateaus of a frequency assignment problem. All figures are percentages."""
    from aosconf.problems import fap, instances
    from aosconf.problems.fap.neutrality import analyse

    located = instances.locate(instance)
    if located.family != "fap":
        raise InputError(f"{instance}: neutrality takes a .scen, a .ctr or a .trx.txt instance.")
    figures = asdict(analyse(fap.load(located, "compiled"), plans, walks, seed))
    if as_json:
        print_json(figures)
    else:
        print_fields({name: round(value, 3) for name, value in figures.items()})


def register(app: typer.Typer) -> None:
    app.command()(neutrality)
