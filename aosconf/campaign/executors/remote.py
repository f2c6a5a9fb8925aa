"""The part of a cluster's work that happens inside a dask worker.

A trial runs in a child process there too, so time limits and crashes work as they do locally.
"""

import asyncio
import functools
import hashlib
import pickle
import shutil
import threading
from collections.abc import Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from distributed import Worker, get_worker

import aosconf
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, failure
from aosconf.core.errors import InputError

Files = dict[Path, bytes]
Digests = dict[Path, str]

_WATCH_SECONDS = 2.0


def installed_version() -> str:
    """The version with a digest of the code, which tells apart two states of one version."""
    package, code = Path(aosconf.__file__).parent, hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith("scenarios/"):  # only a wheel has them there
            code.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{aosconf.__version__} (code {code.hexdigest()[:8]})"


def digest_of(path: Path) -> str:
    """Empty if the file cannot be read."""
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


@dataclass(frozen=True)
class Job:
    """What all the trials of one `tune` command have in common.

    A worker with any version of aosconf has to read this and a `Task`, in order to refuse them. So
    they keep their names, and hold aosconf's other classes only as bytes.
    """

    token: str
    version: str
    pickled_runner: bytes
    time_limit: float

    @property
    def key(self) -> str:
        """Of a task that the scheduler knows for as long as `tune` is connected."""
        return f"aosconf-{self.token}"


class Workspace:
    """A job's copies of files, and its processes, on one dask worker.

    A program may read files that nobody has listed. So on a disk that the worker shares with
    `tune`, it runs in its own folder and on the instances' own files.
    """

    def __init__(self, job: Job, digests: Digests) -> None:
        worker = get_worker()
        if job.version != (version := installed_version()):
            raise InputError(
                f"the dask worker {worker.address} has aosconf {version}, and this machine has "
                f"{job.version}. Install the same on both, and restart the worker."
            )
        runner: Runner = pickle.loads(job.pickled_runner)
        self.folder = Path(worker.local_directory).absolute() / job.key
        self.is_finished = False
        self._received: set[Path] = set()
        self._digest_of = functools.cache(digest_of)
        self._is_program, self._files = runner.is_program, runner.files
        self._is_shared = runner.is_program and self._has(runner.files, digests)
        moved = runner.moved(lambda p: p if self._is_shared and p.exists() else self._copy_of(p))
        self.executor = LocalExecutor(moved, job.time_limit, slots=0)
        asyncio.run_coroutine_threadsafe(self._watch(job, worker), worker.loop.asyncio_loop)

    def receive(self, files: Files) -> None:
        if self.is_finished:
            raise CancelledError
        for path in files.keys() - self._received:
            copy = self._copy_of(path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(files[path])
            copy.chmod(0o700)
            self._received.add(path)

    def placed(self, trial: Trial, digests: Digests) -> Trial | None:
        """The trial with the paths that its files have here, or None if some have yet to come."""
        if self._is_shared and self._has(trial.instance.files, digests):
            return trial
        if not self._received.issuperset(digests):
            return None
        copies = tuple(map(self._copy_of, trial.instance.files))
        return replace(trial, instance=replace(trial.instance, files=copies))

    def run(self, trial: Trial) -> Outcome:
        outcome = self.executor.run(trial)
        if outcome.status == "error" and self._is_program and not self._is_shared:
            hint = (
                "The dask worker does not see the program's folder, and was sent only "
                f"{', '.join(path.name for path in self._files)}. List in target.files "
                "whatever else the program needs."
            )
            return failure(outcome.status, f"{outcome.reason}\n{hint}", outcome.seconds)
        return outcome

    def _has(self, paths: Iterable[Path], digests: Digests) -> bool:
        return all(self._digest_of(path) == digests[path] for path in paths)

    def _copy_of(self, path: Path) -> Path:
        return self.folder.joinpath(*("_up" if part == ".." else part for part in path.parts[1:]))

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
    pickled_trial: bytes
    digests: Digests  # of the files that it needs
    files: Files

    def run(self) -> Outcome | None:
        """None asks for the task again, with its files."""
        with _lock:
            if self.job.token not in _workspaces:
                _workspaces[self.job.token] = Workspace(self.job, self.digests)
            workspace = _workspaces[self.job.token]
            workspace.receive(self.files)
            trial = workspace.placed(pickle.loads(self.pickled_trial), self.digests)
        return workspace.run(trial) if trial else None


def finish(token: str) -> None:
    """End a job's processes and remove its files. A late task finds the workspace closed."""
    with _lock:
        if workspace := _workspaces.get(token):
            workspace.is_finished = True
            workspace.executor.close()
            shutil.rmtree(workspace.folder, ignore_errors=True)
