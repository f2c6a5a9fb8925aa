"""A configuration as a Python module that needs only the standard library.

Arrays become those of the module `array`, and a matrix a list of them. Plain Python raises where
compiled code gives NaN, so a controller's kernel must never divide by 0.
"""

import ast
import copy
import functools
import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from aosconf.control.snapshots import fields_of, structs_under
from aosconf.control.steering import Steering
from aosconf.core.struct import Bound, Struct
from aosconf.export.routines import (
    CASTS,
    Array,
    Routine,
    constants_of,
    kind_of_constant,
    name_of,
    routines_of,
)
from aosconf.export.shipment import CAPACITY, Shipment, runs_of

_WIDTH = 100


def module_for(shipment: Shipment) -> str:
    steering = shipment.steering()
    routines = routines_of([steering.state])
    names = _function_names(routines)
    constants = [f"{name} = {_literal(value)}" for name, value in constants_of(routines).items()]
    functions = [_function(routine, names) for routine in routines]
    kinds = {
        knob.name: repr(shipment.options(knob.name))
        if knob.choices
        else ("int" if knob.is_integer else "float")
        for knob in shipment.knobs
    }
    template = Template(Path(__file__).with_name("module.py.in").read_text(encoding="utf-8"))
    return template.substitute(
        config=_dict({name: repr(value) for name, value in _with_options(shipment).items()}),
        knobs=_dict(kinds),
        features=repr(shipment.features),
        maximize=shipment.maximize,
        capacity=CAPACITY,
        state=_state(shipment, steering, names),
        controllers="\n\n\n".join(["\n".join(constants), *functions]),
    )


def _with_options(shipment: Shipment) -> dict[str, Any]:
    """The configuration, with a fixed choice's option in place of its name."""
    config = shipment.config
    return config | {
        name: shipment.options(name)[shipment.choices(name).index(config[name])]
        for name in shipment.parameters
        if name in config and shipment.choices(name)
    }


def _dict(items: dict[str, str]) -> str:
    return "{\n" + "".join(f"    {name!r}: {value},\n" for name, value in items.items()) + "}"


def _function_names(routines: list[Routine]) -> dict[str, str]:
    """By their full names. A public kernel keeps its own, unless another has it too."""
    own = {routine.name: routine.function.__name__ for routine in routines}
    counts = Counter(own.values())
    return {
        full: full if name.startswith("_") or counts[name] > 1 else name
        for full, name in own.items()
    }


def _function(routine: Routine, names: dict[str, str]) -> str:
    callees = tuple((name, names[name_of(callee)]) for name, callee in routine.callees.items())
    return _translated(routine, names[routine.name], callees)


@functools.cache
def _translated(routine: Routine, name: str, callees: tuple[tuple[str, str], ...]) -> str:
    body = map(_PlainPython(routine, dict(callees)).visit, copy.deepcopy(routine.body))
    lines = [f'"""{routine.doc}"""'] * bool(routine.doc) + list(map(ast.unparse, body))
    head = f"def {name}({', '.join(routine.parameters)}):\n"
    return head + textwrap.indent("\n".join(lines), "    ")


class _PlainPython(ast.NodeTransformer):
    def __init__(self, routine: Routine, callees: dict[str, str]) -> None:
        self._routine = routine
        self._names = callees | {name: name.lstrip("_") for name in routine.constants}

    def visit(self, node: Any) -> Any:
        match node:
            case ast.Name(name):
                return ast.Name(self._names.get(name, name))
            case ast.Constant(int(value)):
                return ast.Name(_literal(value))
            case ast.Attribute(owner, "size") if isinstance(self._routine.kind(owner), Array):
                return self._call("len", owner)
            case ast.Subscript(ast.Attribute(matrix, "shape"), ast.Constant(axis)):
                return self._call("len", ast.Subscript(matrix, ast.Constant(0)) if axis else matrix)
            case ast.Subscript(owner, ast.Tuple([row, column])):
                return self.visit(ast.Subscript(ast.Subscript(owner, row), column))
            case ast.Subscript(owner, ast.Slice() as part):  # it shares the array's items
                return ast.Subscript(self._call("memoryview", owner), self.visit(part))
            case ast.BinOp(base, ast.Pow(), ast.Constant(2)):  # a power may raise OverflowError
                factor = self.visit(base)
                return ast.BinOp(factor, ast.Mult(), factor)
            case ast.Call(cast, [value]) if ast.unparse(cast) in CASTS.keys() - {"int", "float"}:
                return self.visit(value)
        return self.generic_visit(node)

    def _call(self, function: str, argument: ast.expr) -> ast.Call:
        return ast.Call(ast.Name(function), [self.visit(argument)], [])


def _state(shipment: Shipment, steering: Steering, functions: dict[str, str]) -> str:
    """The body of a function that builds the structs, each from those before it."""
    names: dict[int, str] = {}
    counts: Counter[str] = Counter()

    def written(value: Any) -> str:
        if isinstance(value, Bound):
            return f"partial({functions[name_of(value.kernel)]}, {written(value.state)})"
        if isinstance(value, tuple):
            return f"[{', '.join(map(written, value))}]"
        if isinstance(value, np.ndarray):
            return _array(value)
        return names[id(value)] if isinstance(value, Struct) else _literal(value)

    lines = []
    for struct in structs_under(steering.state):
        stem = re.sub(r"(?<=.)(?=[A-Z])", "_", type(struct).__name__).lower()
        counts[stem] += 1
        name = names[id(struct)] = f"{stem}_{counts[stem]}"
        fields = (f"{field}={written(value)}" for field, value in fields_of(struct).items())
        lines += _wrapped(f"{name} = State(", fields)
    driven = [knob.name for knob in shipment.knobs if knob.name not in shipment.config]
    knobs = ", ".join(f"{name!r}: {written(steering.controls[name])}" for name in driven)
    return textwrap.indent(
        "\n".join([*lines, f"return {written(steering.state)}, {{{knobs}}}"]), "    "
    )


def _wrapped(head: str, fields: Iterable[str]) -> list[str]:
    """A call, with as many arguments on a line as fit."""
    lines = [head]
    for field in fields:
        if len(lines[-1]) + len(field) > _WIDTH - 6:
            lines.append("    ")
        lines[-1] += f"{field}, "
    return [*map(str.rstrip, lines[:-1]), lines[-1].removesuffix(", ") + ")"]


def _array(array: Any) -> str:
    if array.ndim > 1:
        rows = list(map(_array, array[: 1 if (array == array[0]).all() else None]))
        return f"[{', '.join(rows)}]" if rows[1:] else f"[{rows[0]} for _ in range({len(array)})]"
    code = "d" if array.dtype == float else "q"
    if len(runs := runs_of(array)) == 1 and array.size > 1:
        return f'array("{code}", [{_literal(runs[0][1])}]) * {array.size}'
    return f'array("{code}", [{", ".join(map(_literal, array.tolist()))}])'


def _literal(value: Any) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value).replace("inf", "math.inf").replace("nan", "math.nan")
    return f"0x{value:X}" if kind_of_constant(value) is np.uint64 else repr(value)
