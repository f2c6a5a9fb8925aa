"""aosconf report"""

import gc
from pathlib import Path
from typing import Annotated

import typer

from aosconf.core.errors import InputError


def report(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="DIR",
            help="Campaign folders, and other algorithms' COCO or IOHprofiler logs.",
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(help="Where to write. One campaign's own folder, or else ./comparison."),
    ] = None,
) -> None:
    """Write a campaign's report again, or compare several."""
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such folder or archive.")

    gc.disable()  # what these imports make stays, so the collector need never look at it
    import aosconf
    from aosconf.analysis.logs import read_logs
    from aosconf.analysis.report import write_report
    from aosconf.analysis.report.files import PAGE, report_outputs

    gc.freeze()
    gc.enable()
    paths = list(dict.fromkeys(paths))
    folders = [path for path in paths if (path / "campaign.sqlite").is_file()]
    out = out or (paths[0] if folders and len(paths) == 1 else Path("comparison"))
    report_outputs(out).check([PAGE])
    own = {path: aosconf.load(path) for path in folders}
    dimensions = {int(d) for c in own.values() for d in c.test_runs["dimension"].dropna()}
    family = next((c.family for c in own.values() if c.family != "bbob"), "ioh")
    campaigns = [own.get(path) or read_logs(path, dimensions, family) for path in paths]
    print(write_report(campaigns, out))


def register(app: typer.Typer) -> None:
    app.command()(report)
