"""aosconf check"""

import sys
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
    from aosconf.campaign.plan.sizing import PLANNED_SHARE, too_few_trials
    from aosconf.campaign.scenario import read_scenario

    plan = make_plan(read := read_scenario(scenario))
    found = estimate(plan, worker_count(workers))
    found.warnings.extend(too_few_trials(plan))
    if found.seconds > PLANNED_SHARE * read.study.total_time:
        found.warnings.append(
            f"this is more than {PLANNED_SHARE:.0%} of total_time, so tune will make fewer trials."
        )
    for warning in found.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    call = plan.example_call()
    if as_json:
        print_json(asdict(found) | {"call": call})
        return
    tuned = sum(arm.is_tuned for arm in read.arms.values())
    print(f"{read.path} is valid.")
    print_fields(
        {
            "target": read.target,
            **({"call": call} if call else {}),
            "arms": f"{len(read.arms)}, of which {tuned} tuned",
            "repeats": read.study.repeats,
            "knobs": ", ".join(read.study.knobs) or "not studied one by one",
            "instances": f"{len(read.train)} for training, {len(read.test)} for testing",
            "runs": f"{found.runs:,} of {found.seconds_per_run:.2g} s, from {found.tried} tried",
            "of which": ", ".join(f"{n:,} {phase}" for phase, n in found.phases.items() if n),
            "first costs": ", ".join(f"{cost:.10g} ({arm})" for arm, cost in found.costs.items()),
            "time": f"about {duration(found.seconds)} with --workers {found.workers}",
        },
        indent="  ",
    )


def register(app: typer.Typer) -> None:
    app.command()(check)
