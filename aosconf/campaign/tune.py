"""A whole campaign, from a scenario to its report."""

import logging
import math
import os
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aosconf.campaign.executors import open_executor, worker_count
from aosconf.campaign.phases import run_phases
from aosconf.campaign.phases.running import Running
from aosconf.campaign.plan import Plan, make_plan
from aosconf.campaign.plan.sizing import note_asked_trials, too_few_trials, within_total_time
from aosconf.campaign.results.files import check_folder
from aosconf.campaign.results.status import count_runs
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.dispatch import Dispatcher, OutOfTimeError
from aosconf.campaign.schedule.lag import keeps_order
from aosconf.campaign.schedule.lane import NothingWorksError
from aosconf.campaign.schedule.progress import Progress
from aosconf.campaign.store import Store
from aosconf.campaign.store.earlier import earlier_edition
from aosconf.campaign.store.lock import locked
from aosconf.campaign.store.opening import note_cut_short, open_campaign
from aosconf.core.errors import InputError

if TYPE_CHECKING:
    from aosconf.analysis.campaign import Campaign

_FIRST_RUNS = 200  # a campaign that breaks within them may be begun afresh with a mended target
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Conducted:
    campaign: "Campaign"
    plan: Plan
    folder: Path


def tune(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    trials: int | None = None,
    seed: int | None = None,
    repeats: int | None = None,
    test_runs: int | None = None,
    total_time: float | None = None,
) -> "Campaign":
    """Tune each arm of a scenario, test every arm on held-out instances, and write the report.

    Called again it resumes, and with more `trials`, `repeats` or `test_runs` it goes further.

    Args:
        scenario: A scenario file, the name of a shipped one, or a mapping with a scenario's keys.
            In a mapping, `target` and `problem` may be functions, and a `space` a
            `ConfigurationSpace`.
        out: The campaign's folder. By default it is `campaigns/` and the scenario's name.
        workers: How many local processes run the trials. By default, one for each core.
        scheduler: The address of a dask cluster that runs the trials instead.
        trials: The runs of each tuning, in place of the scenario's.
        seed: In place of the scenario's.
        repeats: The independent tunings of each tuned arm, in place of the scenario's.
        test_runs: The seeds for each test instance, in place of the scenario's.
        total_time: The seconds that the whole campaign may take, in place of the scenario's.

    Returns:
        The campaign's settings and tables, as `load` gives them.

    Raises:
        InputError: For anything that the caller can mend. What was recorded is kept.
    """
    sizes = {"trials": trials, "repeats": repeats, "test_runs": test_runs, "total_time": total_time}
    return conduct(scenario, out, workers, scheduler, sizes | {"seed": seed}).campaign


def conduct(
    source: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None,
    workers: int | None,
    scheduler: str | None,
    overrides: Mapping[str, float | None],
) -> Conducted:
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.")
    workers = worker_count(workers)
    given = {key: value for key, value in overrides.items() if value is not None}
    scenario = read_scenario(source, **given)
    folder = Path("campaigns", scenario.path.stem) if out is None else Path(out)
    if earlier := earlier_edition(scenario.path, folder):
        scenario = read_scenario(earlier, **given)
    check_folder(folder, scenario)
    plan = make_plan(scenario)
    try:
        with locked(folder), closing(Store(folder, writable=True)) as store:
            if scenario.study.total_time < math.inf and scheduler is None:
                plan = within_total_time(plan, store, workers)
                given.pop("trials", None)
            plan = open_campaign(store, plan, insisted=given)
            note_asked_trials(store, scenario)
            if plan.scenario.test_runs > scenario.test_runs:  # it was extended, and has more logs
                check_folder(folder, plan.scenario)
            if not store.get("finished"):
                _run(plan, store, workers, scheduler)
            return Conducted(_export(store, plan), plan, folder)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: {error.strerror or error}. Mend that and run the same "
            "command again; what was recorded is safe."
        ) from None


def _run(plan: Plan, store: Store, workers: int, scheduler: str | None) -> None:
    done, planned = count_runs(store)
    verb = "resuming" if done else "beginning"
    _log.info("%s %s: %d of %d runs done", verb, store.path.parent, done, planned)
    for warning in too_few_trials(plan):
        _log.warning("warning: %s", warning)
    plan.warm_up()
    try:
        with ExitStack() as stack:
            progress = stack.enter_context(closing(Progress(done, planned)))
            executor = open_executor(plan.runner, plan.scenario.time_limit, workers, scheduler)
            dispatcher = stack.enter_context(
                closing(Dispatcher(store, executor, progress, plan.scenario))
            )
            run_phases(
                Running(
                    plan,
                    store,
                    Scheduler(dispatcher),
                    is_ordered=lambda: keeps_order(plan.scenario, executor.workers),
                )
            )
    except NothingWorksError as error:
        with store.transaction():  # once the cause is mended, these trials run again
            store.forget(error.of)
            store.set("broke_at_once", count_runs(store)[0] <= _FIRST_RUNS)
        raise InputError(str(error)) from None
    except OutOfTimeError:
        note_cut_short(store)
        _log.warning(
            "warning: stopped at total_time, after %d of %d runs. With more time it goes on.",
            *count_runs(store),
        )


def _export(store: Store, plan: Plan) -> "Campaign":
    from aosconf.campaign.results.exports import write_exports
    from aosconf.campaign.results.records import load

    campaign = load(store.path.parent)
    write_exports(campaign, store, plan.scenario)
    return campaign
