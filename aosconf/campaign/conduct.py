"""A whole campaign, from a scenario to its report."""

import logging
import math
import os
import shlex
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aosconf.campaign.executors import Executor, open_executor, worker_count
from aosconf.campaign.executors.once import OncePerInstance
from aosconf.campaign.phases import run_phases
from aosconf.campaign.phases.rounds import Rounds
from aosconf.campaign.phases.running import Running
from aosconf.campaign.plan import Plan, make_plan
from aosconf.campaign.plan.estimate import pace, shortcomings
from aosconf.campaign.results.files import check_folder
from aosconf.campaign.results.status import count_runs
from aosconf.campaign.scenario import Scenario, check_override, read_scenario
from aosconf.campaign.schedule import Scheduler
from aosconf.campaign.schedule.dispatch import Dispatcher, OutOfTimeError
from aosconf.campaign.schedule.lag import keeps_order
from aosconf.campaign.schedule.lane import NothingWorksError
from aosconf.campaign.schedule.progress import Progress
from aosconf.campaign.store import Store
from aosconf.campaign.store.earlier import earlier_edition, has_earlier_translation
from aosconf.campaign.store.lock import locked
from aosconf.campaign.store.opening import forget_failures, note_cut_short, open_campaign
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


def conduct(
    source: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None,
    workers: int | None,
    scheduler: str | None,
    flags: Mapping[str, float | None],
    rerun_failed: bool = False,
) -> Conducted:
    """`flags` are the seed and the sizes that take the place of the scenario's."""
    if workers is not None and scheduler is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers.")
    workers, seed = worker_count(workers), flags.get("seed")
    sizes = {key: value for key, value in flags.items() if value is not None and key != "seed"}
    for key, value in sizes.items():
        check_override(key, value)
    scenario = read_scenario(source, seed=seed)
    folder = Path("campaigns", scenario.path.stem) if out is None else Path(out)
    if earlier := earlier_edition(scenario.path, folder):
        scenario = read_scenario(source, False, earlier, seed=seed)
    elif scenario.method.facts and has_earlier_translation(folder, scenario.text):
        scenario = read_scenario(source, True, seed=seed)
    check_folder(folder, scenario.with_sizes(sizes))
    plan = make_plan(scenario)
    try:
        with locked(folder), closing(Store(folder, writable=True)) as store:
            plan = open_campaign(store, plan, sizes)
            if plan.scenario.test_runs > scenario.test_runs:  # it was extended, and has more logs
                check_folder(folder, plan.scenario)
            if rerun_failed:
                failed = forget_failures(store, plan.scenario.total_runs)
                _log.info("%d failed runs will be made again", failed)
            store.set("commands", {"tune": _command(source, out, scheduler, seed)})
            if not store.get("finished"):
                _run(plan, store, workers, scheduler)
            return Conducted(_export(store, plan), plan, folder)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: {error.strerror or error}. Mend that and run the same "
            "command again; what was recorded is safe."
        ) from None


def _run(plan: Plan, store: Store, workers: int, scheduler: str | None) -> None:
    scenario = plan.scenario
    plan.warm_up()
    try:
        with ExitStack() as stack:
            executor = open_executor(plan.runner, scenario.time_limit, workers, scheduler)
            stack.callback(executor.close)
            if scenario.method.is_deterministic:
                executor = OncePerInstance(executor, plan, store)
            is_timed = scenario.study.total_time < math.inf
            rounds = Rounds(store, scenario, pace(plan, executor) if is_timed else math.inf)
            done, planned = count_runs(store)
            verb = "resuming" if done else "beginning"
            _log.info("%s %s: %d of at most %d runs done", verb, store.path.parent, done, planned)
            for warning in shortcomings(plan, rounds.current.allocation):
                _log.warning("warning: %s", warning)
            progress = stack.enter_context(closing(Progress(done, planned)))
            dispatcher = stack.enter_context(
                closing(Dispatcher(store, executor, progress, scenario))
            )
            is_ordered = partial(_keeps_order, scenario, executor)
            slots = max(executor.workers, 1)
            run_phases(Running(plan, store, Scheduler(dispatcher), is_ordered, slots), rounds)
    except NothingWorksError as error:
        with store.transaction():  # once the cause is mended, these trials run again
            store.forget(error.of)
            store.set("broke_at_once", store.count_runs() <= _FIRST_RUNS)
        raise InputError(str(error)) from None
    except OutOfTimeError:
        note_cut_short(store)
        _log.warning(
            "warning: stopped at total_time, after %d of %d runs. With more time it goes on.",
            *count_runs(store),
        )


def _keeps_order(scenario: Scenario, executor: Executor) -> bool:
    return keeps_order(scenario, executor.workers)  # a cluster's workers come and go


def _command(source: object, out: object, scheduler: str | None, seed: float | None) -> str | None:
    """What goes on with this campaign. There is none for a scenario that is no file."""
    if isinstance(source, Mapping):
        return None
    options = {"--out": out, "--seed": seed, "--scheduler": scheduler}
    words = [str(word) for pair in options.items() if pair[1] is not None for word in pair]
    return shlex.join(["aosconf", "tune", str(source), *words])


def _export(store: Store, plan: Plan) -> "Campaign":
    from aosconf.campaign.results.exports import write_exports

    return write_exports(store, plan)
