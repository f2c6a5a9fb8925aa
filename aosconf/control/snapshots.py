"""The state of running controllers, which is a graph of structs: walked, saved and restored."""

import inspect
from typing import Any

import numpy as np

from aosconf.core.calls import Callback
from aosconf.core.struct import Bound, Struct


def fields_of(struct: Struct) -> dict[str, Any]:
    """The value of each field."""
    return {name: getattr(struct, name) for name in inspect.get_annotations(type(struct))}


def structs_under(root: Struct) -> list[Struct]:
    """All that can be reached from it, each once and after those that it refers to."""
    found: dict[int, Struct] = {}

    def visit(value: object) -> None:
        if isinstance(value, Bound):
            visit(value.state)
        elif isinstance(value, tuple):
            for item in value:
                visit(item)
        elif isinstance(value, Struct) and id(value) not in found:
            visit(tuple(fields_of(value).values()))
            found[id(value)] = value

    visit(root)
    return list(found.values())


def snapshot(root: Struct) -> list[dict[str, Any]]:
    """The numbers and arrays of each struct, without trailing zeros; and plugins' own objects."""
    saved = []
    for struct in structs_under(root):
        holder, names = _changing(struct)
        values = {name: getattr(holder, name) for name in names}
        arrays = {name: v.ravel() for name, v in values.items() if isinstance(v, np.ndarray)}
        saved.append(values | {name: np.trim_zeros(v, "b").copy() for name, v in arrays.items()})
    return saved


def restore(root: Struct, saved: list[dict[str, Any]]) -> None:
    """Write a snapshot into a state that was built from the same configuration."""
    for struct, values in zip(structs_under(root), saved, strict=True):
        holder, names = _changing(struct)
        for name in names:
            if isinstance(value := values[name], np.ndarray):
                items = getattr(holder, name).ravel()
                items[: value.size], items[value.size :] = value, 0
            else:
                setattr(holder, name, value)


def _changing(struct: Struct) -> tuple[object, list[str]]:
    """The object whose attributes a run changes, and their names."""
    if isinstance(struct, Callback):
        host = getattr(vars(struct)["function"], "__self__", None)
        return host, ["controller"] if host else []  # a plugin's rule has no state
    fields = fields_of(struct).items()
    return struct, [name for name, value in fields if not isinstance(value, Struct | Bound | tuple)]
