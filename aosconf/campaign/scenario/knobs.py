"""What a `[target]` table declares of a program: its knobs, its state and its instances' facts."""

from typing import Any

from aosconf.algorithms.declared.declaration import check_knobs, domain_of, features_of, is_finite
from aosconf.algorithms.declared.program import PATIENCE
from aosconf.campaign.scenario.objectives import read_objectives
from aosconf.campaign.scenario.table import Table
from aosconf.core.errors import InputError
from aosconf.core.usercode import unlocated

_LARGEST = 1e15
_EXAMPLES = '["a", "b"] or { low = 0, high = 1 }'


def read_declaration(target: Table) -> dict[str, Any]:
    """In the types of JSON, with every default filled in."""
    knobs, state = target.table("knobs"), target.table("state")
    if not knobs.values:
        raise target.error("knobs", f"is empty. Write knobs.NAME = {_EXAMPLES}.")
    declared = {
        "knobs": {name: _knob(knobs, name) for name in knobs.values},
        "state": {name: _feature(state, name) for name in state.values},
    }
    domains = {}
    for table, entries in zip((knobs, state), declared.values(), strict=True):
        for name, entry in entries.items():
            if not name.isidentifier():
                raise table.error(name, "a name has only letters, digits and _.")
            with table.about(name), unlocated():
                domains[table.prefix, name] = domain_of(entry)
    with target.about("knobs"), unlocated():
        check_knobs({name: domains[knobs.prefix, name] for name in knobs.values})
    with target.about("state"), unlocated():
        features_of({name: domains[state.prefix, name] for name in state.values})
    return declared | {
        "maximize": target.flag("maximize"),
        "precision": target.number("precision", 1e-8, 1e-300, _LARGEST),
        "optimum": _by_instance(target, "optimum"),
        "dimension": _by_instance(target, "dimension"),
        **read_objectives(target),
    }


def read_patience(target: Table) -> float:
    return target.number("patience", PATIENCE, 0.1, 1e6)


def _knob(knobs: Table, name: str) -> dict[str, Any]:
    if isinstance(given := knobs.values[name], list):
        knobs = Table({name: {"options": given}}, knobs.path, knobs.prefix)
    elif not isinstance(given, dict):
        raise knobs.error(name, f"must be like {_EXAMPLES}, not {given!r:.60}.")
    knob = knobs.table(name)
    if "options" in knob:
        knob.allow(("options", "default", "static"))
        return _choice(knob) | {"static": knob.flag("static")}
    knob.allow(("low", "high", "default", "log", "integer", "static"))
    return _range(knob) | {"static": knob.flag("static")}


def _feature(state: Table, name: str) -> dict[str, Any]:
    (feature := state.table(name)).allow(("low", "high", "log", "integer"))
    return _range(feature)


def _choice(knob: Table) -> dict[str, Any]:
    if not isinstance(options := knob.values["options"], list):
        raise knob.error("options", f'must be a list, like ["a", "b"], not {options!r:.60}.')
    with knob.about("options"):
        found: dict[str, Any] = {"options": list(map(_option, options))}
    with knob.about("default"):
        return found | ({"default": _option(knob.values["default"])} if "default" in knob else {})


def _option(given: object) -> str:
    """As the program will read it."""
    word = str(given).lower() if isinstance(given, bool) else str(given)
    if not (isinstance(given, str | int | float) and word.isprintable() and word.split() == [word]):
        raise InputError(f"{given!r:.60} is not one word, as the program would have to read it.")
    if word == "done":
        raise InputError("`done` is the reply that ends a run. Give the option another name.")
    return word


def _range(table: Table) -> dict[str, Any]:
    for key in ("low", "high"):
        if key not in table:
            raise table.error(key, "is missing.")
    found = {key: table.flag(key) for key in ("log", "integer")}
    read = table.integer if found["integer"] else table.number
    stated = [key for key in ("low", "high", "default") if key in table]
    return found | {key: read(key, 0, -int(_LARGEST), int(_LARGEST)) for key in stated}


def _by_instance(target: Table, key: str) -> Any:
    given = target.values.get(key)
    numbers = given.values() if isinstance(given, dict) else [given] * (key in target)
    if not all(map(is_finite, numbers)):
        raise target.error(key, 'must be a number, or a table of them like { "a.tsp" = 7542 }.')
    return given
