"""aosconf tune"""

import logging
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aosconf.cli.common import JsonOption, print_fields, print_json
from aosconf.core.textfile import read_json

if TYPE_CHECKING:
    from aosconf.campaign.tune import Conducted

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A file, or a shipped one such as quickstart.")
]
WorkersOption = Annotated[
    int | None, typer.Option(help="Local worker processes; one for each core by default.")
]
_INTERRUPTED = 130


def tune(
    scenario: ScenarioArgument,
    out: Annotated[
        Path | None, typer.Option(help="The campaign's folder; campaigns/NAME by default.")
    ] = None,
    workers: WorkersOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the trials on this dask cluster.")
    ] = None,
    trials: Annotated[
        int | None, typer.Option(help="Runs for each tuning. More extend a campaign.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="In place of the scenario's seed.")] = None,
    repeats: Annotated[
        int | None, typer.Option(help="Independent tunings of each arm. More extend a campaign.")
    ] = None,
    test_runs: Annotated[
        int | None, typer.Option(help="Seeds for each test instance. More extend a campaign.")
    ] = None,
    total_time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="A limit on the whole campaign.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Tune each arm, test every arm and write the report. Run again, it resumes."""
    from aosconf.campaign.store import SUMMARY
    from aosconf.campaign.tune import conduct

    logging.getLogger("smac").setLevel(logging.ERROR)  # it warns whenever a small space runs dry
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sizes = {"trials": trials, "repeats": repeats, "test_runs": test_runs, "total_time": total_time}
    try:
        done = conduct(scenario, out, workers, scheduler, sizes | {"seed": seed})
    except KeyboardInterrupt:
        print("interrupted. The same command resumes the campaign.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
    summary = read_json(done.folder / SUMMARY)
    if failed := sum(arm["failed_runs"] for arm in summary["arms"].values()):
        print(f"warning: {failed} runs failed. aosconf status shows why.", file=sys.stderr)
    if as_json:
        print_json(summary)
    else:
        _show(done, summary)


def _show(done: "Conducted", summary: dict[str, Any]) -> None:
    from aosconf.analysis.digest import terminal_lines
    from aosconf.campaign.results.files import recommended_file

    print(f"The report: {done.folder / 'report.html'}\n")
    print(*terminal_lines(done.campaign), sep="\n")
    if (config := summary["verdict"]["recommended"]) is None:
        return
    arm = summary["verdict"]["recommended_arm"]
    file = done.folder / recommended_file(summary["arms"], arm)
    print(f"\nThe recommended configuration is that of {arm} ({file}):")
    print_fields(config, indent="  ")
    if command := done.plan.shell_command(config, file):
        print(f"\nTo run it:\n  {command}")


def register(app: typer.Typer) -> None:
    app.command()(tune)
