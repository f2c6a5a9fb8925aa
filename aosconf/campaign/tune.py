"""A whole campaign, from a scenario to its report."""

import logging
import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from aosconf.campaign.executors import open_executor, worker_count
from aosconf.campaign.phases import run_phases
from aosconf.campaign.phases.dispatch import Dispatcher, NothingWorksError
from aosconf.campaign.phases.progress import Progress
from aosconf.campaign.plan import Plan, make_plan
from aosconf.campaign.results.status import count_runs
from aosconf.campaign.scenario import find_scenario, read_scenario
from aosconf.campaign.store import Store
from aosconf.campaign.store.lock import locked
from aosconf.campaign.store.opening import open_campaign
from aosconf.core.errors import InputError

if TYPE_CHECKING:
    from aosconf.analysis.campaign import Campaign

_log = logging.getLogger(__name__)


def tune(
    scenario: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    trials: int | None = None,
    seed: int | None = None,
) -> "Campaign":
    """Tune each arm of a scenario, test every arm on held-out instances, and write the report.

    `scenario` is a file or the name of a shipped one, and `out` is campaigns/<its name> by default.
    Called again it resumes, and with more `trials` it goes further. Trials run in `workers` local
    processes, or on the dask cluster at `scheduler`. Bad input raises InputError.
    """
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.")
    workers = worker_count(workers)
    read = read_scenario(scenario, trials=trials, seed=seed)
    folder = default_folder(scenario) if out is None else Path(out)
    plan = make_plan(read)
    try:
        with locked(folder), closing(Store(folder, writable=True)) as store:
            open_campaign(store, plan, may_ask_for_fewer=trials is None)
            if not store.get("finished"):
                _run(plan, store, workers, scheduler)
            return _export(store)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: {error.strerror or error}. Mend that and run the same "
            "command again; what was recorded is safe."
        ) from None


def default_folder(scenario: str | os.PathLike[str]) -> Path:
    return Path("campaigns", find_scenario(os.fspath(scenario)).stem)


def _run(plan: Plan, store: Store, workers: int, scheduler: str | None) -> None:
    scenario, (done, planned) = plan.scenario, count_runs(store)
    verb = "resuming" if done else "beginning"
    _log.info("%s %s: %d of %d runs done", verb, store.path.parent, done, planned)
    if scenario.train and workers > (in_flight := store.get("in_flight")):
        _log.info("tuning keeps %d workers busy; the scenario's in_flight raises that", in_flight)
    plan.warm_up()
    try:
        with ExitStack() as stack:
            progress = stack.enter_context(closing(Progress(done, planned)))
            executor = open_executor(plan.runner, scenario.time_limit, workers, scheduler)
            dispatcher = Dispatcher(store, executor, scenario.penalty, progress)
            run_phases(plan, stack.enter_context(closing(dispatcher)))
    except NothingWorksError as error:
        with store.transaction():  # once the cause is mended, these trials run again
            store.forget(error.arm, error.phase)
        raise InputError(str(error)) from None


def _export(store: Store) -> "Campaign":
    from aosconf.campaign.results.exports import write_exports
    from aosconf.campaign.results.records import load

    campaign = load(store.path.parent)
    write_exports(campaign, store)
    return campaign
