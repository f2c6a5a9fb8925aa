"""Keeps a campaign to one version of the user's files: their checksums, and a watch on them."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from aosconf.campaign.runners.trial import Runner
from aosconf.campaign.store import Store
from aosconf.core.errors import InputError
from aosconf.problems.problem import Instance

_FILE = "the target's file {}"

Stamps = list[tuple[int, ...]]


class FileGuard:
    """Stops a campaign once a file differs from its fingerprint.

    It is asked after each run and before that is recorded. Running from copies would spare the
    stop, but a copy does not find the unlisted data that lie beside the original.
    """

    def __init__(self, store: Store, runner: Runner) -> None:
        self._runner = runner
        recorded = store.get("fingerprint", {})
        # A campaign from an earlier release has no checksums of its helpers yet.
        if missing := {k: v for k, v in helper_facts(runner).items() if k not in recorded}:
            with store.transaction():
                store.set("fingerprint", recorded := recorded | missing)
        self._expected = recorded | self._program_facts()
        self._files = (*runner.files, *runner.installed_files)
        self._stamps: dict[Instance | None, Stamps] = {}

    def check(self, instances: Iterable[Instance]) -> None:
        """Raises InputError. A file is read again only if the system shows it to be touched."""
        try:
            if (stamps := _stamps(self._files)) != self._stamps.get(None):
                self._compare(file_facts(self._runner) | self._program_facts())
                self._stamps[None] = stamps
            for instance in instances:
                if (stamps := _stamps(instance.files)) != self._stamps.get(instance, []):
                    found = checksum(*instance.files)
                    self._compare({instance_fact(k, instance): found for k in ("train", "test")})
                    self._stamps[instance] = stamps
        except FileNotFoundError as error:
            raise _stopped(f"{error.filename} was removed") from None

    def _program_facts(self) -> dict[str, str]:
        return {f"the program {path}": checksum(path) for path in self._runner.installed_files}

    def _compare(self, facts: dict[str, str]) -> None:
        for name, found in facts.items():
            if self._expected.get(name, found) != found:
                raise _stopped(f"{name} changed")


def file_facts(runner: Runner) -> dict[str, str]:
    """The checksums of a target's files, by names that hold no path of the machine."""
    named = runner.named_files
    return {
        _FILE.format(path.name): checksum(*(other for other in named if other.name == path.name))
        for path in named
    } | helper_facts(runner)


def helper_facts(runner: Runner) -> dict[str, str]:
    """Those of the modules that were found, and that the scenario does not name."""
    named = runner.named_files
    taken, by_name = {path.name for path in named}, dict[str, list[Path]]()
    for root, name in runner.helpers:
        if root / name not in named:
            by_name.setdefault(f"./{name}" if name in taken else name, []).append(root / name)
    return {_FILE.format(name): checksum(*paths) for name, paths in by_name.items()}


def instance_fact(key: str, instance: Instance) -> str:
    return f"the {key} instance {instance.name}"


def checksum(*paths: Path) -> str:
    """The SHA-256 of each file."""
    digests = []
    for path in paths:
        with path.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return " ".join(digests)


def _stamps(paths: Iterable[Path]) -> Stamps:
    return [(s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in map(Path.stat, paths)]


def _stopped(change: str) -> InputError:
    return InputError(
        f"{change} while the campaign ran, so it has stopped. No run since the change was "
        "recorded. Undo the change to resume it, or use another --out."
    )
