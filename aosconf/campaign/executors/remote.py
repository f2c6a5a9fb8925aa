"""The part of a cluster's work that happens inside a dask worker.

A trial runs in a child process there too, so time limits and crashes work as they do locally.
"""

import asyncio
import shutil
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from distributed import Worker, get_worker

from aosconf import __version__
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.runners.trial import Outcome, Runner, Trial
from aosconf.core.errors import InputError

Files = dict[Path, bytes]

_WATCH_SECONDS = 2.0


@dataclass(frozen=True)
class Job:
    """What all the trials of one `tune` command have in common."""

    token: str
    version: str
    runner: Runner
    time_limit: float

    @property
    def key(self) -> str:
        """Of a task that the scheduler knows for as long as `tune` is connected."""
        return f"aosconf-{self.token}"

    def files(self, trial: Trial) -> tuple[Path, ...]:
        return (*self.runner.files, *trial.instance.files)


class Workspace:
    """A job's copies of files, and its processes, on one dask worker."""

    def __init__(self, job: Job) -> None:
        if job.version != __version__:
            raise InputError(f"a dask worker has aosconf {__version__}. Install {job.version}.")
        worker = get_worker()
        self.folder = Path(worker.local_directory).absolute() / job.key
        self.is_finished = False
        self.received: set[Path] = set()
        self.executor = LocalExecutor(job.runner.moved(self.copy_of), job.time_limit, slots=0)
        asyncio.run_coroutine_threadsafe(self._watch(job, worker), worker.loop.asyncio_loop)

    def copy_of(self, path: Path) -> Path:
        return self.folder.joinpath(*("_up" if part == ".." else part for part in path.parts[1:]))

    def receive(self, files: Files) -> None:
        if self.is_finished:
            raise CancelledError
        for path in files.keys() - self.received:
            copy = self.copy_of(path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(files[path])
            copy.chmod(0o700)
            self.received.add(path)

    async def _watch(self, job: Job, worker: Worker) -> None:
        """Tidy up after a `tune` that was killed before it could."""
        while not self.is_finished:
            await asyncio.sleep(_WATCH_SECONDS)
            with suppress(OSError):  # if the scheduler stays away, dask ends this worker
                states = await worker.scheduler.get_task_status(keys=[job.key])
                if states[job.key] is None:
                    await asyncio.to_thread(finish, job.token)


_workspaces: dict[str, Workspace] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Task:
    job: Job
    trial: Trial
    files: Files | None

    def run(self) -> Outcome | None:
        """None asks for the task again, with its files."""
        with _lock:
            workspace = _workspaces[self.job.token] = _workspaces.get(self.job.token) or Workspace(
                self.job
            )
            workspace.receive(self.files or {})
            if not workspace.received.issuperset(self.job.files(self.trial)):
                return None
        instance = self.trial.instance
        copy = replace(instance, files=tuple(map(workspace.copy_of, instance.files)))
        return workspace.executor.run(replace(self.trial, instance=copy))


def finish(token: str) -> None:
    """End a job's processes and remove its files. A late task finds the workspace closed."""
    with _lock:
        if workspace := _workspaces.get(token):
            workspace.is_finished = True
            workspace.executor.close()
            shutil.rmtree(workspace.folder, ignore_errors=True)
