"""A user's Python object, named so that any process can load it."""

import functools
import importlib
import importlib.util
import inspect
import linecache
import pickle
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from aosconf.core.errors import InputError, unknown

_PACKAGE = str(Path(__file__).parents[1] / "_")[:-1]  # with its separator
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
            from aosconf.core.shipping import pickled

            return cls(pickled(given, name_of(given)), name_of(given))
        module, _, name = given.rpartition(":")
        if not (module and name.isidentifier()):
            raise InputError(
                f'{given}: write it as "file.py:function" or "package.module:function".'
            )
        if not module.endswith(".py"):
            return cls(module, name)
        forget_if_edited(path := find(module))
        return cls(path, name)

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.source,) if isinstance(self.source, Path) else ()

    @property
    def modules(self) -> tuple[str, ...]:
        """Those that a worker will import by name, unless it is in a file."""
        if isinstance(self.source, bytes):
            from aosconf.core.shipping import imported_by

            return imported_by(self.load())
        return (self.source,) if isinstance(self.source, str) else ()

    def moved(self, to: Callable[[Path], Path]) -> Self:
        return replace(self, source=to(self.source)) if isinstance(self.source, Path) else self

    def facts(self, role: str) -> dict[str, str]:
        """Digests of a pickled object, for a campaign's fingerprint. A file has its checksum."""
        if not isinstance(self.source, bytes):
            return {}
        from aosconf.core.digests import digests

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
    except (Exception, SystemExit) as error:
        stack = traceback.extract_tb(error.__traceback__)
        frames = [f for f in stack if not f.filename.startswith((_PACKAGE, "<frozen"))]
        shown = [f for f in frames if f.filename == str(source)] or frames
        lines = [*traceback.format_list(shown[-1:]), *traceback.format_exception_only(error)]
        raise InputError(f"{source} cannot be imported:\n{''.join(lines).rstrip()}") from None


def name_of(thing: object) -> str:
    thing = thing.func if isinstance(thing, functools.partial) else thing
    return re.sub(r"\W", "", getattr(thing, "__name__", type(thing).__name__))


def mistake(message: str, function: object = None) -> InputError:
    """An error that points at the user's line: the one that called us, or that of a `function`."""
    if callable(function) and (code := getattr(inspect.unwrap(function), "__code__", None)):
        file, line = code.co_filename, code.co_firstlineno
    else:
        callers = (
            (f.f_code.co_filename, line) for f, line in traceback.walk_stack(sys._getframe())
        )
        # A dataclass's __init__ is in "<string>", and so is the program of `python -c`.
        theirs = (at for at in callers if not at[0].startswith((_PACKAGE, "<string>")))
        file, line = next(theirs, ("", 0))
    return _at(file, line, message)


@contextmanager
def unlocated() -> Iterator[None]:
    """Within this, a `mistake` names no line, since what is checked was not written in Python."""
    try:
        yield
    except InputError as error:
        raise InputError(vars(error).get("reason", str(error))) from None


def raised_in(what: str, function: Any, error: Exception) -> InputError:
    """One message for an exception in a user's `function`, with the last line in its file."""
    message = f"{what} raised {type(error).__name__}: {error}"
    file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", None)
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == file]
    return _at(str(file), lines[-1], message) if lines else mistake(message, function)


def _at(file: str, line: int, message: str) -> InputError:
    linecache.checkcache(file)
    text = linecache.getline(file, line).strip()
    place = f"{file}, line {line}: " * bool(file)
    error = InputError(place + message + f"\n    {text}" * bool(text))
    vars(error)["reason"] = message
    return error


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
