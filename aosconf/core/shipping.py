"""Pickles a user's function for the workers, with all that they could not import."""

import functools
import io
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import cloudpickle

from aosconf.core.digests import generator_module, own_modules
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
            for own in own_modules(thing) - cloudpickle.list_registry_pickle_by_value():
                module = sys.modules[own]
                if "." not in own and not hasattr(module, "__path__"):
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            _Pickler(file := io.BytesIO()).dump(thing)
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


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if module := generator_module(thing):  # a copy of the generator would never be seeded
            return getattr, (module, thing.__name__)
        if isinstance(thing, _CACHED):  # it would go by its name, which no worker knows
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**options)(function)
