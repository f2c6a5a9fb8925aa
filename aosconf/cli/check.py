"""aosconf check"""

from dataclasses import asdict

import typer

from aosconf.cli.common import JsonOption, print_fields, print_json
from aosconf.cli.tune import ScenarioArgument, WorkersOption


def check(
    scenario: ScenarioArgument, workers: WorkersOption = None, as_json: JsonOption = False
) -> None:
    """Validate a scenario, try its target, and estimate the time."""
    from aosconf.analysis.formatting import duration
    from aosconf.campaign.executors import worker_count
    from aosconf.campaign.plan import make_plan
    from aosconf.campaign.plan.estimate import estimate
    from aosconf.campaign.scenario import read_scenario

    read = read_scenario(scenario)
    found = estimate(make_plan(read), worker_count(workers))
    if as_json:
        print_json(asdict(found))
        return
    tuned = sum(arm.is_tuned for arm in read.arms.values())
    print(f"{read.path} is valid.")
    print_fields(
        {
            "target": read.target,
            "arms": f"{len(read.arms)}, of which {tuned} tuned",
            "instances": f"{len(read.train)} for training, {len(read.test)} for testing",
            "runs": f"{found.runs:,} of {found.seconds_per_run:.2g} s, from {found.tried} tried",
            "time": f"about {duration(found.seconds)} with --workers {found.workers}",
        },
        indent="  ",
    )


def register(app: typer.Typer) -> None:
    app.command()(check)
