"""Files that aosconf names, in a folder that may also hold the user's."""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from aosconf.core.errors import InputError
from aosconf.core.output.atomic import check_folder, remove_drafts, write_atomically, writing

_FORMAT = 1
_MOST_NAMED = 5
# What JSON raises if it is damaged, or has another shape than expected.
WRONG_JSON = (ValueError, LookupError, TypeError, AttributeError, RecursionError)

# For each file, the digests of what aosconf may have left there: two while it is being replaced.
Record = dict[str, list[str]]


class Outputs:
    """One set of files, such as a report. A hidden record in the folder holds their digests.

    Args:
        folder: Where the files go. It is made when they are written.
        label: The set's name, a lower-case word. Sets that share a folder leave each other alone.
        recognise: Names the files that an earlier aosconf wrote into a folder, by their content.
            It is asked only if the folder has no record of this set.
    """

    def __init__(
        self, folder: Path, label: str, recognise: Callable[[Path], Iterable[str]] = lambda _: ()
    ) -> None:
        self.folder, self._label, self._recognise = folder, label, recognise
        self._record_file = folder / f".aosconf-{label}.json"

    def check(self, patterns: Collection[str], folders: Iterable[str] = ()) -> None:
        """Find out before any work whether `replace` would refuse. This changes nothing.

        Args:
            patterns: The names that may be written, relative to the folder, as glob patterns.
            folders: Any others that must be writable.

        Raises:
            InputError: A file of the user's has such a name, or the folder cannot be written.
        """
        with writing(self.folder):
            parents = {str(parent) for p in patterns for parent in PurePosixPath(p).parents[:-1]}
            found = [path for parent in sorted(parents) for path in self.folder.glob(parent)]
            _check_folders([*found, *(self.folder / folder for folder in folders)])
            paths = [path for pattern in patterns for path in self.folder.glob(pattern)]
            names = [path.relative_to(self.folder).as_posix() for path in paths]
            self._refuse_others([*names, *patterns], self._record(), {})  # glob misses dead links

    def replace(self, files: Mapping[str, bytes], executable: Collection[str] = ()) -> None:
        """Write these files, and remove the set's earlier ones unless the user has changed them.

        After a kill at any moment each file is whole, old or new, and is still known as aosconf's.

        Args:
            files: The content for each name, such as `best/jade.json`.
            executable: The names of those that are programs.

        Raises:
            InputError: A file of the user's is in the way, and then nothing is written. Or the
                system refused.
        """
        new = {name: _digest(data) for name, data in files.items()}
        with writing(self.folder):
            old = self._record()
            present = self._refuse_others(files, old, new)
            for parent in {self.folder, *((self.folder / name).parent for name in old)}:
                remove_drafts(parent, self._label)
            self._save(old | {n: sorted({new[n], present.get(n, new[n])}) for n in new})
        for name, data in files.items():
            if present.get(name) != new[name]:
                with writing(path := self.folder / name):
                    write_atomically(
                        path, data, label=self._label, executable=name in executable, flush=False
                    )
        with writing(self.folder):
            for name in old.keys() - new.keys():
                self._remove(name, old[name])
            self._save({name: [digest] for name, digest in new.items()})

    def _refuse_others(
        self, names: Iterable[str], record: Record, new: Mapping[str, str]
    ) -> dict[str, str]:
        """The digest of each named file that exists, if none of them is the user's."""
        paths = {name: self.folder / name for name in names}
        _check_folders({self.folder, *(path.parent for path in paths.values())})
        present = {name: _digest_of(path) for name, path in paths.items() if os.path.lexists(path)}
        others = [
            f"{paths[name]}{' (changed since aosconf wrote it)' * (name in record)}"
            for name, digest in sorted(present.items(), key=lambda item: ("/" in item[0], item))
            # A power cut can leave a recorded file empty.
            if digest not in (new.get(name), *record.get(name, ()), name in record and _digest(b""))
        ]
        if others:
            raise _in_the_way(others)
        return present

    def _remove(self, name: str, digests: list[str]) -> None:
        if _digest_of(self.folder / name) in digests:
            (self.folder / name).unlink()
        with suppress(OSError):  # up to the first folder that holds something else
            for parent in PurePosixPath(name).parents[:-1]:
                (self.folder / parent).rmdir()

    def _record(self) -> Record:
        if not os.path.lexists(self._record_file):
            names = self._recognise(self.folder) if self.folder.is_dir() else ()
            return {name: [digest] for name in names if (digest := _digest_of(self.folder / name))}
        with suppress(IsADirectoryError, *WRONG_JSON):
            saved = json.loads(self._record_file.read_bytes())
            if saved["format"] == _FORMAT and all(map(_is_inside, saved["files"])):
                return {name: list(filter(None, each)) for name, each in saved["files"].items()}
        raise _in_the_way([str(self._record_file)])

    def _save(self, record: Record) -> None:
        text = json.dumps({"format": _FORMAT, "files": record}, sort_keys=True) + "\n"
        write_atomically(self._record_file, text.encode(), label=self._label)


def _check_folders(folders: Iterable[Path]) -> None:
    for folder in sorted(folders):
        with writing(folder):
            check_folder(folder)


def _in_the_way(files: list[str]) -> InputError:
    more = len(files) - _MOST_NAMED
    listed = ", ".join(files[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
    them = "them" if len(files) > 1 else "it"
    return InputError(
        f"{listed} would be overwritten, and aosconf replaces only what it wrote itself. "
        f"Move or remove {them}, or use another --out."
    )


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _digest_of(path: Path) -> str:
    """Empty for a link, a folder or whatever else aosconf cannot have written."""
    if path.is_symlink() or not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
