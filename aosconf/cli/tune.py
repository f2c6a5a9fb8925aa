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
    from aosconf.campaign.conduct import Conducted

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A file, or a shipped one such as quickstart.")
]
WorkersOption = Annotated[
    int | None, typer.Option(help="Local worker processes; one for each core by default.")
]
TotalRunsOption = Annotated[
    int | None, typer.Option(help="The most runs of the whole campaign. More extend it.")
]
TotalTimeOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="The same as a time. More extends it.")
]
TrialsOption = Annotated[int | None, typer.Option(help="Runs for each tuning of an arm.")]
RepeatsOption = Annotated[int | None, typer.Option(help="Independent tunings of each arm.")]
TestRunsOption = Annotated[int | None, typer.Option(help="An arm's seeds for each test instance.")]
SeedOption = Annotated[int | None, typer.Option(help="In place of the scenario's seed.")]
OutOption = Annotated[
    Path | None, typer.Option(help="The campaign's folder; campaigns/NAME by default.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the trials on this dask cluster.")
]
RerunOption = Annotated[
    bool, typer.Option("--rerun-failed", help="Make the failed runs again; mend their cause first.")
]
_INTERRUPTED = 130


def tune(
    scenario: ScenarioArgument,
    total_runs: TotalRunsOption = None,
    total_time: TotalTimeOption = None,
    out: OutOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    seed: SeedOption = None,
    trials: TrialsOption = None,
    repeats: RepeatsOption = None,
    test_runs: TestRunsOption = None,
    rerun_failed: RerunOption = False,
    as_json: JsonOption = False,
) -> None:
    """Answer "tune or control?" and write the report. It resumes."""
    from aosconf.campaign.conduct import conduct
    from aosconf.campaign.store import SUMMARY

    logging.getLogger("smac").setLevel(logging.ERROR)  # it warns whenever a small space runs dry
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    flags = {"total_runs": total_runs, "total_time": total_time, "seed": seed}
    flags |= {"trials": trials, "repeats": repeats, "test_runs": test_runs}
    try:
        done = conduct(scenario, out, workers, scheduler, flags, rerun_failed)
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

    print(f"The report: {done.folder / 'report.html'}\n")
    print(*terminal_lines(done.campaign), sep="\n")
    if (config := summary["verdict"]["recommended"]) is not None:
        commands = done.campaign.commands
        print(f"\nThe recommended configuration ({commands['config']}):")
        print_fields(config, indent="  ")
        for name, title in (("export", "To take it into your own code:"), ("run", "To run it:")):
            if name in commands:
                print(f"\n{title}\n  {commands[name]}")


def register(app: typer.Typer) -> None:
    app.command()(tune)
