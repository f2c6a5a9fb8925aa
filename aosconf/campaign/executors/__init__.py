"""Where trials run: in local processes, or on a dask cluster."""

import os
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.runners.trial import Outcome, Runner, Trial
from aosconf.core.errors import InputError

MOST_WORKERS = 1024


class Executor(Protocol):
    slots: int  # how many threads may call `run` at once

    @property
    def workers(self) -> int:
        """How many trials can run at once just now."""

    def run(self, trial: Trial) -> Outcome:
        """Wait for one trial. It raises only if the campaign cannot go on."""

    def close(self) -> None:
        """End all running trials. Their calls of `run` raise."""


@runtime_checkable
class Bundling(Protocol):
    """An executor that can also take several short trials at once."""

    def run_together(self, trials: Sequence[Trial]) -> list[Outcome]:
        """Their outcomes, or none if they have to be run one by one."""


def open_executor(
    runner: Runner, time_limit: float, workers: int, scheduler: str | None
) -> Executor:
    if scheduler is None:
        return LocalExecutor(runner, time_limit, workers)
    from aosconf.campaign.executors.cluster import ClusterExecutor

    return ClusterExecutor(runner, time_limit, scheduler)


def worker_count(workers: int | None) -> int:
    """As asked, or one for each core that this process may use."""
    if workers is None:
        usable = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if usable else os.cpu_count() or 1
    if not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"workers must be from 1 to {MOST_WORKERS}, not {workers}.")
    return workers
