"""aosconf export python, c and irace"""

from pathlib import Path
from typing import Annotated, Any

import typer

from aosconf.cli.common import write_output
from aosconf.cli.irace import export_irace
from aosconf.core.errors import InputError
from aosconf.core.output import Outputs

ArmOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="This arm's best, in place of the recommended.")
]
DimensionOption = Annotated[
    int | None,
    typer.Option(help="The problem's, if a population size or the budget depends on it."),
]


def export_python(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A campaign's folder.")],
    out: Annotated[Path | None, typer.Option(help="Write to a file, such as control.py.")] = None,
    arm: ArmOption = None,
    dimension: DimensionOption = None,
) -> None:
    """Write the recommendation as a module that needs no package."""
    import aosconf
    from aosconf.export.module import module_for

    write_output(out, module_for(aosconf.load(folder).shipment(arm, dimension)))


def export_c(
    out: Annotated[Path, typer.Option(metavar="DIR", help="For aosconf.h and aosconf.cfg.")],
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FOLDER]",
            help="A campaign's folder. Without one, you get the header with every controller, "
            "which a program needs in order to be tuned.",
        ),
    ] = None,
    arm: ArmOption = None,
    dimension: DimensionOption = None,
) -> None:
    """Write the C header, and the recommendation for it."""
    from aosconf.export import COMPLETE_HEADER, CONFIGURATION, HEADER

    if folder is not None:
        header, configuration = _c_files(folder, arm, dimension)
        files = {"header": (HEADER, header), "configuration": (CONFIGURATION, configuration)}
    elif arm is None and dimension is None:
        files = {"header": (HEADER, COMPLETE_HEADER.read_text(encoding="utf-8"))}
    else:
        raise InputError("--arm and --dimension need a campaign's folder.")
    for label, (name, _) in list(files.items())[1:]:  # so that a refusal writes nothing
        Outputs(out, label).check([name])
    for label, (name, text) in files.items():
        Outputs(out, label).replace({name: text.encode()})
    typer.echo(f"Wrote {' and '.join(str(out / name) for name, _ in files.values())}.", err=True)


def _c_files(folder: Path, arm: str | None, dimension: int | None) -> tuple[str, str]:
    import aosconf
    from aosconf.algorithms.budget import Budget
    from aosconf.export.header import configuration, header_for

    campaign = aosconf.load(folder)
    shipment = campaign.shipment(arm, dimension)
    longest: dict[str, Any] = {
        name: max(limit) if isinstance(limit, list) else limit
        for name, limit in campaign.budget.items()
    }
    budget = Budget(**longest)
    if budget.evaluations_per_dimension and shipment.dimension is None:
        raise InputError("the budget depends on the problem's dimension. Give it with --dimension.")
    evaluations = budget.evaluations_for(shipment.dimension or 0) or 0
    text = configuration(shipment, evaluations, budget.seconds or 0.0)
    return header_for([shipment.steering().state]), text


def register(app: typer.Typer) -> None:
    purpose = "Ship a result as code, or a scenario to irace."
    formats = typer.Typer(help=purpose, no_args_is_help=True)
    for name, command in (("python", export_python), ("c", export_c), ("irace", export_irace)):
        formats.command(name)(command)
    app.add_typer(formats, name="export")
