"""A user's Python object, named so that any process can load it."""

import functools
import importlib
import importlib.util
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from aosconf.core.errors import InputError, unknown

_imported: dict[Path, tuple[bytes, ModuleType]] = {}  # with the text that each was made from


@dataclass(frozen=True)
class Code:
    """The object `name` in a file or in an installed module, or an object that is pickled."""

    source: Path | str | bytes
    name: str

    @classmethod
    def of(cls, given: object, find: Callable[[str], Path]) -> Self:
        """From `file.py:name`, `package.module:name` or the object. `find` locates a file."""
        if not isinstance(given, str):
            from aosconf.core.shipping import name_of, pickled

            return cls(pickled(given), name_of(given))
        module, _, name = given.rpartition(":")
        if not (module and name.isidentifier()):
            raise InputError('write it as "file.py:function" or "package.module:function".')
        if not module.endswith(".py"):
            return cls(module, name)
        forget_if_edited(path := find(module))
        return cls(path, name)

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.source,) if isinstance(self.source, Path) else ()

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(self, source=to(self.source)) if isinstance(self.source, Path) else self

    def facts(self, role: str) -> dict[str, str]:
        """Digests of a pickled object, for a campaign's fingerprint. A file has its checksum."""
        if not isinstance(self.source, bytes):
            return {}
        from aosconf.core.shipping import digests

        return {f"the {role}'s {part}": digest for part, digest in digests(self.load()).items()}

    def load(self) -> Any:
        """The object, which must be callable. A process loads it once."""
        if isinstance(self.source, bytes):
            return _unpickled(self.source)
        module = import_code(self.source)
        if not callable(getattr(module, self.name, None)):
            functions = [key for key, value in vars(module).items() if callable(value)]
            raise unknown("function", self.name, functions, str(self.source))
        return getattr(module, self.name)


def import_code(source: Path | str) -> ModuleType:
    """A user's file or module. What it prints as it is imported goes to standard error."""
    if isinstance(source, Path) and source in _imported:
        return _imported[source][1]
    try:
        with redirect_stdout(sys.stderr):
            return _execute(source) if isinstance(source, Path) else importlib.import_module(source)
    except InputError:
        raise
    except (Exception, SystemExit):
        reason = traceback.format_exc(limit=-1).strip()
        raise InputError(f"{source} cannot be imported:\n{reason}") from None


def forget_if_edited(path: Path) -> None:
    """Have a file imported again if it has changed, as it may in a notebook's long life."""
    if path in _imported and _imported[path][0] != path.read_bytes():
        del _imported[path]


def _execute(path: Path) -> ModuleType:
    """Import a file, which may import its neighbours and may be named like another module."""
    name = path.stem if _is_free(path.stem, path) else f"{path.stem}_target"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    text, folder = path.read_bytes(), str(path.parent)
    sys.path.insert(0, folder)
    try:
        exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    finally:  # from now on, a neighbour must not hide a module that aosconf imports
        sys.path.remove(folder)
        if folder not in sys.path:
            sys.path.append(folder)
    _imported[path] = text, module
    return module


def _is_free(name: str, path: Path) -> bool:
    if name in sys.modules or "." in name:
        return False
    found = importlib.util.find_spec(name)
    return found is None or found.origin == str(path)


@functools.lru_cache(maxsize=16)
def _unpickled(data: bytes) -> Any:
    try:
        return pickle.loads(data)
    except Exception as error:
        raise InputError(
            f"a worker cannot rebuild the function: {error!r}. "
            "It needs the same Python and the same packages as the process that calls tune."
        ) from None
