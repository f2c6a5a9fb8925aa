"""The fields of ConfigSpace's document, checked for all that it would skip or misread."""

import logging
from collections.abc import Collection, Iterator
from typing import Any

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.irace.table import MOST_PARAMETERS, at

Table = dict[str, Any]

_KEYS = (
    *("name", "hyperparameters", "conditions", "forbiddens"),
    *("python_module_version", "format_version", "json_format_version"),
)
_ANY_PARAMETER = ("type", "name", "default_value", "meta")
_RANGE = ("lower", "upper", "log")
_PARAMETERS = {
    **{
        f"{prior}_{number}": (*_RANGE, *shape)
        for prior, shape in (
            ("uniform", ()),
            ("normal", ("mu", "sigma")),
            ("beta", ("alpha", "beta")),
        )
        for number in ("float", "int")
    },
    "categorical": ("choices", "weights"),
    "ordinal": ("sequence",),
    "constant": ("value",),
}
_CONDITIONS = {
    **dict.fromkeys(("EQ", "NEQ", "LT", "GT"), ("parent", "value")),
    "IN": ("parent", "values"),
    **dict.fromkeys(("AND", "OR"), ("conditions",)),
}
_FORBIDDENS = {
    **dict.fromkeys(("EQUALS", "CLAUSE_LT", "CLAUSE_LE", "CLAUSE_GT", "CLAUSE_GE"), ("value",)),
    "IN": ("values",),
    **dict.fromkeys(("AND", "OR"), ("clauses",)),
    **{f"RELATION_{test}": ("left", "right") for test in ("LT", "LE", "EQ", "GT", "GE")},
}
# ConfigSpace would take "false" for true, and "abc" for three choices.
_TYPES = {
    "name": (str | None, "text"),
    "log": (bool, "true or false, without quotes"),
    **dict.fromkeys(("lower", "upper"), (int | float, "a number, without quotes")),
    **dict.fromkeys(
        ("choices", "sequence", "values", "conditions", "clauses", "forbiddens"),
        (list, "a list, without quotes"),
    ),
}

_log = logging.getLogger("aosconf")


def check_outline(data: Any) -> None:
    listed = data.get("hyperparameters") if isinstance(data, dict) else None
    if not (isinstance(listed, list) and 1 <= len(listed) <= MOST_PARAMETERS):
        raise InputError(
            f"a space lists 1 to {MOST_PARAMETERS} hyperparameters. "
            "Write it with ConfigurationSpace.to_json or to_yaml."
        )
    _check_keys({key: value for key, value in data.items() if key != "name"}, _KEYS)


def check_fields(data: Table, where: str) -> None:
    for item in data["hyperparameters"]:
        with at(str(item.get("name", "a hyperparameter"))):
            _check_item(item, "parameter", _PARAMETERS, _ANY_PARAMETER)
            for end in ("lower", "upper") if item["type"].endswith("_int") else ():
                if item[end] != int(item[end]):
                    raise InputError(f"{end} must be a whole number, not {item[end]}.")
    for condition in data.get("conditions", []):
        with at("conditions"):
            for part in nested(condition, "conditions"):
                _check_rule(part, "condition", _CONDITIONS, "child", where)
                if part.get("child", condition["child"]) != condition["child"]:
                    raise InputError(
                        f"the condition of {condition['child']} has a part for {part['child']}."
                    )
    for forbidden in data.get("forbiddens", []):
        with at("forbiddens"):
            for part in nested(forbidden, "clauses"):
                _check_rule(part, "forbidden clause", _FORBIDDENS, "name", where)


def nested(item: Table, key: str) -> Iterator[Table]:
    """A condition or forbidden clause, and all those that it joins under `key`."""
    yield item
    for part in item.get(key, ()):
        yield from nested(part, key)


def _check_rule(
    item: Table, noun: str, kinds: dict[str, tuple[str, ...]], subject: str, where: str
) -> None:
    """An unknown key here does no harm, and files that have one have always been read."""
    _check_item(item, noun, kinds, tuple(item))
    for key in item.keys() - {"type", subject, *kinds[item["type"]]}:
        _log.warning("warning: %s: the key %r of a %s is not used.", where, key, noun)


def _check_item(
    item: Table, noun: str, kinds: dict[str, tuple[str, ...]], common: tuple[str, ...]
) -> None:
    if item.get("type") not in kinds:
        raise unknown(f"type of {noun}", item.get("type"), kinds)
    own = kinds[item["type"]]
    _check_keys(item, (*common, *own))
    if missing := [key for key in own if key not in item and key not in ("log", "weights")]:
        raise InputError(f"the type {item['type']} needs {' and '.join(missing)}.")


def _check_keys(item: Table, keys: Collection[str]) -> None:
    for key, value in item.items():
        if key not in keys:
            raise unknown("key", key, keys)
        if key in _TYPES and not isinstance(value, _TYPES[key][0]):
            raise InputError(f"{key} must be {_TYPES[key][1]}.")
