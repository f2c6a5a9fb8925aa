"""aosconf check"""

import sys
from dataclasses import asdict

import typer

from aosconf.cli.common import JsonOption, print_fields, print_json
from aosconf.cli.tune import (
    OutOption,
    RepeatsOption,
    RerunOption,
    ScenarioArgument,
    SchedulerOption,
    SeedOption,
    TestRunsOption,
    TotalRunsOption,
    TotalTimeOption,
    TrialsOption,
    WorkersOption,
)


def check(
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
    """Validate a scenario, try its target, and estimate tune's cost."""
    from aosconf.analysis.formatting import duration
    from aosconf.campaign.executors import worker_count
    from aosconf.campaign.plan import make_plan
    from aosconf.campaign.plan.allocation import check_total_runs
    from aosconf.campaign.plan.estimate import estimate
    from aosconf.campaign.results.files import check_folder
    from aosconf.campaign.scenario import read_scenario

    flags = {"total_runs": total_runs, "total_time": total_time, "seed": seed}
    flags |= {"trials": trials, "repeats": repeats, "test_runs": test_runs}
    check_total_runs(read := read_scenario(scenario, **flags))
    if out:
        check_folder(out, read)
    plan = make_plan(read)
    found = estimate(plan, worker_count(workers))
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
            "runs": f"{'at most ' * read.has_study}{found.runs:,} of "
            f"{found.seconds_per_run:.2g} s, from {found.tried} tried",
            "of which": ", ".join(f"{n:,} {phase}" for phase, n in found.phases.items() if n),
            "first costs": ", ".join(f"{cost:.10g} ({arm})" for arm, cost in found.costs.items()),
            "time": f"about {duration(found.seconds)} with --workers {found.workers}",
        },
        indent="  ",
    )


def register(app: typer.Typer) -> None:
    app.command()(check)
