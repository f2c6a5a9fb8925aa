"""Pickles a user's function for the workers, with all that they could not import."""

import functools
import io
import operator
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import cloudpickle

from aosconf.core.digests import Walk, generator_module
from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE

MOST_BYTES = 64 * MEGABYTE  # the pickle travels with every trial
_CACHED = type(functools.cache(id))


def pickled(thing: object, name: str) -> bytes:
    """With the code of the user's own single-file modules, which a cluster's workers lack."""
    if not callable(thing):
        raise InputError(f'must be a function, or text like "file.py:function", not {thing!r:.80}.')
    try:
        with ExitStack() as stack:
            (walk := Walk()).digest(thing)
            for own in walk.modules - cloudpickle.list_registry_pickle_by_value():
                if _is_single_file(own):
                    cloudpickle.register_pickle_by_value(module := sys.modules[own])
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            _Pickler(file := io.BytesIO()).dump(_After(walk.made_classes(), thing))
    except Exception as error:
        raise InputError(
            f"{name} cannot be sent to the workers: {error}. "
            "Create that object inside the function."
        ) from None
    if len(data := file.getvalue()) > MOST_BYTES:
        raise InputError(
            f"{name} refers to more than {MOST_BYTES // MEGABYTE} MB of data. "
            "Save the data in a file, and name that as an instance."
        )
    return data


def imported_by(thing: object) -> tuple[str, ...]:
    """The modules that do not travel in its pickle: the user's packages, and late imports."""
    (walk := Walk()).digest(thing)
    packaged = {name for name in walk.modules if not _is_single_file(name)}
    named = walk.names | {part for name in packaged for part in name.split(".")}
    reached = (  # as attributes of a package
        name
        for name in list(sys.modules)
        if name.partition(".")[0] in packaged and named.issuperset(name.split("."))
    )
    return tuple(sorted({*packaged, *reached, *walk.imports}))


def _is_single_file(name: str) -> bool:
    return "." not in name and not hasattr(sys.modules[name], "__path__")


@dataclass(frozen=True)
class _After:
    """Unpickles as `thing`, once the `classes` have been made again."""

    classes: list[type]
    thing: object

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, ((self.classes, self.thing), 1)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if module := generator_module(thing):  # a copy of the generator would never be seeded
            return getattr, (module, thing.__name__)
        if isinstance(thing, _CACHED):  # it would go by its name, which no worker knows
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**options)(function)
