"""aosconf status"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import JsonOption, print_json, print_table


def status(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A campaign's folder.")],
    as_json: JsonOption = False,
) -> None:
    """Show how far a campaign has come, and why any runs failed."""
    from aosconf.analysis.formatting import duration
    from aosconf.campaign.results.status import read_status

    found = read_status(folder)
    if as_json:
        print_json(found)
        return
    left = f", about {duration(found['seconds_left'])} left" if found["seconds_left"] else ""
    print(f"{found['state']} after {duration(found['wall_seconds'])}{left}\n")
    rows = [
        [
            name,
            f"{arm['trials']}/{arm['planned_trials']}",
            f"{arm['test_runs']}/{arm['planned_test_runs']}",
            "" if arm["incumbent_cost"] is None else arm["incumbent_cost"],
        ]
        for name, arm in found["arms"].items()
    ]
    print_table(["arm", "trials", "test runs", "incumbent's training cost"], rows)
    if stopped := found["stopped"]:
        late, capped = stopped.get("timeout", 0), stopped.get("capped", 0)
        print(f"\n{late} runs timed out, and {capped} were capped.")
    for failure in found["failures"]:
        print(f"\n{failure['runs']} failed with the status {failure['status']}, such as:")
        print(textwrap.indent(failure["reason"], "  "))


def register(app: typer.Typer) -> None:
    app.command()(status)
