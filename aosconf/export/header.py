"""The C header, and the configurations that it reads.

A configuration is the state that the controllers have at the start of a run, so the header repeats
neither their defaults nor their set-up. A checksum guards it, and its fields are checked by name.
"""

import textwrap
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

import numpy as np

from aosconf.algorithms.declared.lines import HEADER_IS_SCALAR
from aosconf.algorithms.target import Target
from aosconf.control.snapshots import fields_of, structs_under
from aosconf.control.state import COLUMN, SPREAD, UNIVERSAL
from aosconf.control.steering import KnobSet, Steering
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.struct import Bound, Struct
from aosconf.export.c_expressions import c_literal, c_name, c_type, declared, label
from aosconf.export.c_functions import braced, c_function
from aosconf.export.routines import (
    Kind,
    Routine,
    Signature,
    StructList,
    constants_of,
    field_kinds,
    name_of,
    routines_of,
)
from aosconf.export.shipment import CAPACITY, Shipment, runs_of

_FORMAT = 1
_PREFACE = """\
# A configuration for aosconf.h. An edited file is refused: export another instead.
#"""


def header_for(states: Iterable[KnobSet]) -> str:
    """A header with the controllers that these states have, and no others."""
    states = list(states)
    routines = routines_of(states)
    structs = _struct_types(type(s) for state in states for s in structs_under(state))
    bound = [routine for routine in routines if routine.state]
    signatures = {k: None for s in structs for k in field_kinds(s).values() if type(k) is Signature}
    results = {r.result: None for r in routines if isinstance(r.result, tuple)}
    parts = [
        "\n".join(_constant(*item) for item in constants_of(routines).items()),
        *(_typedef(label(s), field_kinds(s)) for s in structs),
        *(_typedef(label(r), {f"item{i}": kind for i, kind in enumerate(r)}) for r in results),
        "\n".join(f"{_dispatcher_head(signature)};" for signature in signatures),
        *map(c_function, routines),
        *(_dispatcher(signature, bound) for signature in signatures),
    ]
    template = Template(Path(__file__).with_name("header.h.in").read_text(encoding="utf-8"))
    return template.substitute(
        capacity=CAPACITY,
        format=_FORMAT,
        column=COLUMN,
        spread=SPREAD,
        controllers="\n\n".join(filter(None, parts)),
        kernels="\n".join(f'        {{"{r.name}", "{label(r.state)}"}},' for r in bound),
        readers=textwrap.indent("\n".join(map(_reader, structs)), "    "),
    )


def configuration(shipment: Shipment, evaluations: int = 0, seconds: float = 0.0) -> str:
    """The text that the header reads. A budget of 0 is none."""
    steering = shipment.steering()
    structs = structs_under(steering.state)
    positions = {id(struct): position for position, struct in enumerate(structs)}
    needed = {feature.name: False for feature in UNIVERSAL}.items(), shipment.features.items()
    features = [f"{_word(name)} {is_read:d}" for pairs in needed for name, is_read in pairs]
    return _sealed(
        [_PREFACE, *(f"# {_word(k)} = {_word(v)}" for k, v in shipment.config.items()), ""],
        [
            f"maximize {shipment.maximize:d} evaluations {evaluations} seconds {seconds}",
            f"structs {len(structs)}",
            *(" ".join(_words_of(struct, positions)) for struct in structs),
            f"root {positions[id(steering.state)]} parameters {len(shipment.parameters)}",
            *(_parameter(shipment, name, steering, positions) for name in shipment.parameters),
            " ".join(["features", str(len(features)), *features]),
        ],
    )


def run_configuration(target: Target, config: Config) -> str:
    """For one run of a campaign, which cannot know whether the program uses the header.

    So what cannot be shipped is an error only once the header reads it.
    """
    try:
        if target.has_several_objectives:
            raise InputError(f"the scenario has several objectives, but {HEADER_IS_SCALAR}")
        return configuration(Shipment.of(target, config))
    except InputError as error:
        return _sealed([], [f"refused {_word(error)}"])


def _struct_types(present: Iterable[type[Struct]]) -> list[type[Struct]]:
    """These and the types of their fields, each after those. An empty list has a type too."""
    found: dict[str, type[Struct]] = {}

    def visit(kind: Kind) -> None:
        kind = kind.item if isinstance(kind, StructList) else kind
        if isinstance(kind, type) and issubclass(kind, Struct) and label(kind) not in found:
            for field in field_kinds(kind).values():
                for part in field.arguments if isinstance(field, Signature) else [field]:
                    visit(part)
            found[label(kind)] = kind

    for struct in present:
        visit(struct)
    return list(found.values())


def _constant(name: str, value: Any) -> str:
    if isinstance(value, tuple):
        return f"static const {c_type(type(value[0]))} AOS_{name}[] = {{{repr(value)[1:-1]}}};"
    return f"#define AOS_{name} {f'({value})' if value < 0 else c_literal(value)}"


def _typedef(name: str, fields: dict[str, Kind]) -> str:
    lines = [f"{declared(kind, c_name(field))};" for field, kind in fields.items()]
    return "\n".join(braced("typedef struct", lines or ["char unused;"])) + f" aos_{name};"


def _dispatcher_head(signature: Signature) -> str:
    arguments = (declared(kind, f"a{i}") for i, kind in enumerate(signature.arguments))
    name = declared(signature.result, f"aos_call_{label(signature)}")
    return f"static inline {name}({', '.join(['aos_bound bound', *arguments])})"


def _dispatcher(signature: Signature, bound: list[Routine]) -> str:
    """Calls a bound kernel, which is known by its position in `bound`."""
    arguments = [f"a{i}" for i in range(len(signature.arguments))]
    cases = []
    for number, routine in enumerate(bound):
        state, *others = routine.parameters.values()
        if Signature(tuple(others), routine.result) == signature:
            given = ", ".join([f"({c_type(state)})bound.state", *arguments])
            call = f"aos_{routine.name}({given});"
            cases.append(
                f"case {number}: " + (f"return {call}" if routine.result else f"{call} return;")
            )
    body = [*braced("switch (bound.kernel)", cases)] if cases else []
    body += [f"(void){name};" for name in ["bound", *arguments] if not cases]
    return "\n".join(
        braced(_dispatcher_head(signature), body + ["return 0;"] * bool(signature.result))
    )


def _reader(struct: type[Struct]) -> str:
    pointer = c_type(struct)
    lines = [f"{pointer}s = ({pointer})aos_allocate(c, 1, sizeof *s);", "if (!s) return NULL;"]
    for name, kind in field_kinds(struct).items():
        if isinstance(kind, StructList):
            value = f'aos_read_list(c, "{label(kind.item)}")'
        elif isinstance(kind, type) and issubclass(kind, Struct):
            value = f'({c_type(kind)})aos_read_reference(c, "{label(kind)}")'
        else:
            value = f"aos_read_{'bound' if isinstance(kind, Signature) else label(kind)}(c)"
        lines.append(f"AOS_FIELD({c_name(name)}, {value});")
    return "\n".join(braced(f'if (!strcmp(type, "{label(struct)}"))', [*lines, "return s;"]))


def _words_of(struct: Struct, positions: dict[int, int]) -> Iterator[str]:
    yield label(type(struct))
    for name, value in fields_of(struct).items():
        yield f" {c_name(name)} {_written(value, positions)}"


def _written(value: Any, positions: dict[int, int]) -> str:
    if isinstance(value, Bound):
        return f"{name_of(value.kernel)} {positions[id(value.state)]}"
    if isinstance(value, Struct):
        return str(positions[id(value)])
    if isinstance(value, tuple):
        return " ".join(map(str, [len(value), *(positions[id(item)] for item in value)]))
    if isinstance(value, np.ndarray):
        runs = [number for run in runs_of(value) for number in run]
        return " ".join(map(str, [*value.shape[:-1], value.size, *runs]))
    return str(int(value) if isinstance(value, bool) else value)


def _parameter(shipment: Shipment, name: str, steering: Steering, positions: dict[int, int]) -> str:
    choices = shipment.choices(name)
    if name in shipment.config:
        value = choices.index(shipment.config[name]) if choices else shipment.config[name]
        source = f"fixed {CAPACITY} {CAPACITY} {value}"
    else:
        source = f"knob {positions[id(steering.controls[name])]}"
    return " ".join([_word(name), str(len(choices)), *map(_word, choices), source])


def _word(value: object) -> str:
    return quote(str(value), safe="/+,") or "%00"


def _sealed(preface: list[str], lines: list[str]) -> str:
    text = "\n".join([*preface, f"%state {_FORMAT}", *lines])
    words = "".join(f"{word}\0" for word in text.split())
    return f"{text}\n{zlib.crc32(words.encode()):08x}\n"
