"""The disk cache of compiled kernels.

numba's own cache returns stale code when a callee in another file is edited, raises when no
folder is writable, and keeps an index that simultaneous processes can corrupt. Here an entry is
one file, written atomically, and named by a digest of every source that its kernel can reach.
"""

import contextlib
import functools
import hashlib
import inspect
import logging
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^(?:from|import) aosconf([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


class KernelCache:
    """The machine code of one kernel, in each variant that has been compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        # Read at import: a file edited later is not the code that this process runs.
        self._sources = source_digest(Path(inspect.getfile(function)))
        self._line = function.__code__.co_firstlineno
        self._usable = self._sources is not None and function.__closure__ is None

    def get(
        self, variant: object, context: Any, build: Callable[[], CompileResult]
    ) -> CompileResult:
        """The stored code, or else what `build` gives. The `repr` of `variant` tells them apart."""
        entry = self._entry(variant, context)
        if entry and (result := _load(entry, context)):
            return result
        _announce_compilation()
        result = build()
        if entry and not result.library.has_dynamic_globals:
            _save(entry, result)
        return result

    def _entry(self, variant: object, context: Any) -> Path | None:
        if not self._usable or (folder := cache_folder()) is None:
            return None
        toolchain = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
        key = (self._sources, self._line, variant, toolchain, context.codegen().magic_tuple())
        return folder / f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.bin"


def _load(entry: Path, context: Any) -> CompileResult | None:
    with contextlib.suppress(OSError):
        data = entry.read_bytes()
        checksum, payload = data[:32], data[32:]
        if hashlib.sha256(payload).digest() == checksum:
            # Loading needs the runtime alone; a full refresh of the context imports scipy.
            rtsys.initialize(context)
            parts, constants = pickle.loads(payload)
            result = CompileResult._rebuild(context, *parts)
            # numba keeps an environment that it has already. If that is from a kernel that calls
            # this one, it lacks what only Python's entry point needs, such as a result's dtype.
            known = result.environment.consts
            known.extend(constants[len(known) :])
            return result
    return None


def _save(entry: Path, result: CompileResult) -> None:
    payload = serialize.dumps((result._reduce(), list(result.environment.consts)))
    draft = entry.with_suffix(f".{os.urandom(8).hex()}")
    with contextlib.suppress(OSError):
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(entry)
        finally:
            draft.unlink(missing_ok=True)


@functools.cache
def source_digest(file: Path) -> str | None:
    """A digest of `file` and of every aosconf module that it imports, however indirectly."""
    digests: dict[Path, str] = {}
    waiting = [file]
    while waiting:
        path = waiting.pop()
        if path not in digests:
            try:
                digests[path], imported = _scan(path)
            except OSError:
                return None
            waiting.extend(imported)
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()


@functools.cache
def _scan(file: Path) -> tuple[str, list[Path]]:
    """The digest of one file, and the aosconf files that it imports at the top level."""
    source = file.read_bytes()
    imported = []
    for module, names in _IMPORT.findall(source.decode(errors="replace")):
        stem = _PACKAGE.joinpath(*module.split("."))
        members = re.findall(r"\w+", names) if stem.is_dir() else []
        for path in (stem, *(stem / member for member in members)):
            candidates = (path.with_suffix(".py"), path / "__init__.py")
            imported += [candidate for candidate in candidates if candidate.is_file()]
    return hashlib.sha256(source).hexdigest(), imported


@functools.cache
def cache_folder() -> Path | None:
    """The first usable cache folder, or None to compile in memory."""
    for folder in _candidate_folders():
        with contextlib.suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Entries are executable code, so another user's folder will not do.
            ours = not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid()
            if ours and os.access(folder, os.W_OK):
                return folder
    return None


def _candidate_folders() -> Iterator[Path]:
    if chosen := os.environ.get("AOSCONF_CACHE"):
        yield Path(chosen)
    with contextlib.suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "aosconf"
    with contextlib.suppress(OSError):  # no temporary folder
        user = os.getuid() if hasattr(os, "getuid") else "user"
        yield Path(tempfile.gettempdir()) / f"aosconf-{user}"


@functools.cache
def _announce_compilation() -> None:
    logging.getLogger("aosconf").info("Compiling kernels; later runs load them from the cache.")
