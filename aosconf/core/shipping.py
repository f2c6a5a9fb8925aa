"""A Python object on its way to the workers: its pickle, and digests that tell if it has changed.

A pickle is no fingerprint. It holds file names, line numbers and the order of sets, which differ
each time that a notebook is started.
"""

import copyreg
import dis
import functools
import hashlib
import inspect
import re
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import cloudpickle

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE
from aosconf.core.usercode import name_of

MOST_BYTES = 64 * MEGABYTE  # the pickle travels with every trial
_INSTALLED = (sysconfig.get_path("stdlib"), str(Path(__file__).parents[1]))
_PLAIN = (type(None), bool, int, float, complex, str, type(...))
_CLASS_MACHINERY = re.compile(r"_abc_impl|__(dict|weakref|module|doc|firstlineno|slotnames)__")


def pickled(thing: object) -> bytes:
    """With the code of the user's own single-file modules, which a cluster's workers lack."""
    if not callable(thing):
        raise InputError(f'must be a function, or text like "file.py:function", not {thing!r:.80}.')
    try:
        (walk := _Walk()).digest(thing)
        with ExitStack() as stack:
            for name in walk.modules - cloudpickle.list_registry_pickle_by_value():
                module = sys.modules[name]
                if "." not in name and not hasattr(module, "__path__"):
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            data: bytes = cloudpickle.dumps(thing)
    except Exception as error:
        raise InputError(
            f"{name_of(thing)} cannot be sent to the workers: {error}. "
            "Create that object inside the function."
        ) from None
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{name_of(thing)} refers to more than {MOST_BYTES // MEGABYTE} MB of data. "
            "Save the data in a file, and name that as an instance."
        )
    return data


def digests(thing: object) -> dict[str, str]:
    """Of an object's code, and of each global variable that the code reads."""
    walk = _Walk()
    return {"code": walk.digest(thing)} | {
        f"global {name}": hashlib.sha256(" ".join(sorted(found)).encode()).hexdigest()
        for name, found in sorted(walk.globals.items())
    }


class _Walk:
    """Follows the user's own functions and classes. Those of a library count by their names."""

    def __init__(self) -> None:
        self.modules: set[str] = set()  # of the user's, that were met
        self.globals: dict[str, set[str]] = {}  # the digests of the variables of each name
        self._seen: set[tuple[int, str]] = set()
        self._open: list[int] = []

    def digest(self, thing: object) -> str:
        if type(thing) in _PLAIN:
            return repr(thing)
        if isinstance(thing, bytes | bytearray):
            return hashlib.sha256(thing).hexdigest()
        if id(thing) in self._open:
            return "cycle"
        self._open.append(id(thing))
        parts = [self.digest(part) for part in self._parts(thing)]
        self._open.pop()
        ordered = sorted(parts) if isinstance(thing, set | frozenset) else parts
        return hashlib.sha256(" ".join([type(thing).__name__, *ordered]).encode()).hexdigest()

    def _parts(self, thing: Any) -> Iterator[object]:
        if type(thing) in (list, tuple, set, frozenset):
            yield from thing
        elif type(thing) in (dict, MappingProxyType):
            yield from thing.items()
        elif isinstance(thing, CodeType):
            yield from (thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames)
        elif isinstance(thing, ModuleType):
            yield thing.__name__
            if self._is_own(thing.__name__):
                yield Path(inspect.getfile(thing)).read_bytes()
        elif isinstance(thing, FunctionType | type):
            yield thing.__qualname__
            if self._is_own(thing.__module__) or "<locals>" in thing.__qualname__:
                yield from self._class(thing) if isinstance(thing, type) else self._function(thing)
        elif isinstance(thing, property | functools.cached_property):
            yield thing.fget if isinstance(thing, property) else thing.func
        elif isinstance(thing, staticmethod | classmethod):
            yield thing.__func__
        elif callable(thing) and hasattr(thing, "__wrapped__"):  # by numba, or in a cache
            yield thing.__wrapped__
        else:
            reduce = copyreg.dispatch_table.get(type(thing), lambda it: it.__reduce_ex__(4))
            yield from (list(p) if isinstance(p, Iterator) else p for p in reduce(thing))

    def _function(self, function: FunctionType) -> Iterator[object]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        yield [cell.cell_contents for cell in function.__closure__ or ()]
        scope = function.__globals__
        for name in _globals_read(function.__code__):
            if name in scope and (key := (id(scope[name]), name)) not in self._seen:
                self._seen.add(key)
                outer, self._open = self._open, []
                self.globals.setdefault(name, set()).add(self.digest(scope[name]))
                self._open = outer

    def _class(self, kind: type) -> Iterator[object]:
        yield kind.__bases__
        for name, member in sorted(vars(kind).items()):
            is_slot = inspect.ismemberdescriptor(member)
            if not (is_slot or _CLASS_MACHINERY.fullmatch(name) or name.startswith("__dataclass")):
                yield name, member

    def _is_own(self, name: str) -> bool:
        """Whether a module is the user's: a script, a notebook, or a file that is not installed."""
        if name == "__main__" or name not in sys.modules:
            return True
        file = getattr(sys.modules[name], "__file__", None) or ""
        if not file.endswith(".py") or file.startswith(_INSTALLED) or "-packages" in file:
            return False
        self.modules.add(name)
        return True


def _globals_read(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)
