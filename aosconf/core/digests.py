"""Digests of a Python object, which tell whether it has changed since a campaign began.

A pickle is no fingerprint. It holds file names, line numbers and the order of sets, which differ
each time that a notebook is started.
"""

import copyreg
import dis
import functools
import hashlib
import inspect
import random
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from aosconf.core.imports import is_installed

MADE_CLASS = "run-time class"
_PLAIN = (type(None), bool, int, float, complex, str, type(...))
_CLASS_MACHINERY = re.compile(
    r"_abc_impl|__(dict|weakref|module|doc|firstlineno|slotnames|annotate_func|annotations_cache)__"
)


def digests(thing: object) -> dict[str, str]:
    """Of an object's code, and of each global variable that the code reads, and of made classes."""
    walk = Walk()
    parts = {"code": walk.digest(thing)} | {
        f"global {name}": hashlib.sha256(" ".join(sorted(found)).encode()).hexdigest()
        for name, found in sorted(walk.globals.items())
    }
    made = {each.__name__: copyreg.dispatch_table[type(each)](each) for each in walk.made_classes()}
    return parts | {f"{MADE_CLASS} {name}": Walk().digest(recipe) for name, recipe in made.items()}


def generator_module(thing: object) -> ModuleType | None:
    """`random` or `numpy.random`, for one of the functions that draw from its global generator."""
    if not (inspect.ismethod(thing) or inspect.isbuiltin(thing)):
        return None
    return next((m for m in (random, np.random) if getattr(m, thing.__name__, None) is thing), None)


class Walk:
    """Follows the user's own functions and classes. Those of a library count by their names."""

    def __init__(self) -> None:
        self.modules: set[str] = set()  # of the user's, that were met
        self.imports: set[str] = set()  # what their functions import as they run
        self.names: set[str] = set()  # the globals and attributes that their code names
        self._packages: set[str] = set()  # of anyone's, that were met
        self.globals: dict[str, set[str]] = {}  # the digests of the variables of each name
        self._met: dict[int, tuple[object, str]] = {}  # holding an object keeps its id its own

    def digest(self, thing: object) -> str:
        if type(thing) in _PLAIN:
            return repr(thing)
        if isinstance(thing, bytes | bytearray):
            return hashlib.sha256(thing).hexdigest()
        if id(thing) not in self._met:
            self._met[id(thing)] = thing, "cycle"
            parts = list(map(self.digest, self._parts(thing)))
            ordered = sorted(parts) if isinstance(thing, set | frozenset) else parts
            text = " ".join([type(thing).__name__, *ordered])
            self._met[id(thing)] = thing, hashlib.sha256(text.encode()).hexdigest()
        return self._met[id(thing)][1]

    def made_classes(self) -> list[type]:
        """Those that a library in use has made at run time, as DEAP's `creator.create` does.

        Importing the library does not make them again, but it has told pickle how to.
        """
        packages = self._packages | {name.partition(".")[0] for name in self.imports}
        return [
            made
            for kind in list(copyreg.dispatch_table)
            if issubclass(kind, type) and kind.__module__.partition(".")[0] in packages
            for made in vars(sys.modules[kind.__module__]).values()
            if type(made) is kind
        ]

    def _parts(self, thing: Any) -> Iterator[object]:
        if type(thing) in (list, tuple, set, frozenset):
            yield from thing
        elif type(thing) in (dict, MappingProxyType):
            yield from thing.items()
        elif isinstance(thing, CodeType):
            self.names.update(thing.co_names)
            self.imports.update(_imports_in(thing))
            yield from (thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames)
        elif isinstance(thing, CellType):
            with suppress(ValueError):  # it is empty
                yield thing.cell_contents
        elif isinstance(thing, ModuleType):
            yield thing.__name__
            if self._is_own(thing.__name__):
                yield Path(inspect.getfile(thing)).read_bytes()
        elif isinstance(thing, FunctionType | type):
            yield thing.__qualname__
            if self._is_own(thing.__module__) or "<locals>" in thing.__qualname__:
                yield from self._class(thing) if isinstance(thing, type) else self._function(thing)
        elif module := generator_module(thing):
            yield module.__name__, thing.__name__
        elif isinstance(thing, property | functools.cached_property):
            yield thing.fget if isinstance(thing, property) else thing.func
        elif isinstance(thing, staticmethod | classmethod):
            yield thing.__func__
        elif callable(thing) and hasattr(thing, "__wrapped__"):  # by numba, or in a cache
            yield thing.__wrapped__
        else:
            reduce = cloudpickle.Pickler.dispatch_table.get(
                type(thing), lambda it: it.__reduce_ex__(4)
            )
            yield from (list(p) if isinstance(p, Iterator) else p for p in reduce(thing))

    def _function(self, function: FunctionType) -> Iterator[object]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        yield function.__closure__
        scope = function.__globals__
        for name in _globals_read(function.__code__):
            if name in scope:
                self.globals.setdefault(name, set()).add(self.digest(scope[name]))

    def _class(self, kind: type) -> Iterator[object]:
        yield kind.__bases__
        for name, member in sorted(vars(kind).items()):
            is_slot = inspect.ismemberdescriptor(member)
            if not (is_slot or _CLASS_MACHINERY.fullmatch(name) or name.startswith("__dataclass")):
                yield name, member

    def _is_own(self, name: str) -> bool:
        """Whether a module is the user's: a script, a notebook, or a file that is not installed."""
        self._packages.add(str(name).partition(".")[0])
        if name == "__main__" or name not in sys.modules:
            return True
        file = getattr(sys.modules[name], "__file__", None) or ""
        if not file.endswith(".py") or is_installed(file):
            return False
        self.modules.add(name)
        return True


def _imports_in(code: CodeType) -> Iterator[str]:
    module = ""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            yield (module := instruction.argval)
        elif instruction.opname == "IMPORT_FROM":
            yield f"{module}.{instruction.argval}"


def _globals_read(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)
