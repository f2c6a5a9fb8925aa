"""A user's space: ConfigSpace's JSON, or an irace parameters file."""

import copy
import warnings
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from ConfigSpace import ConfigurationSpace

from aosconf.core.errors import InputError, unknown
from aosconf.core.textfile import MEGABYTE, read_json
from aosconf.space.formats.irace import constraints
from aosconf.space.formats.irace.domains import choices_of
from aosconf.space.formats.irace.logic import Formula, Term, group
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.formats.irace.table import MOST_PARAMETERS, at

_KEYS = (
    *("name", "hyperparameters", "conditions", "forbiddens"),
    *("python_module_version", "format_version", "json_format_version"),
)
# ConfigSpace would take "false" for true, and "abc" for three choices.
_FIELDS = {
    "log": (bool, "true or false"),
    "choices": (list, "a list"),
    "sequence": (list, "a list"),
}
_CONDITIONS = ("EQ", "NEQ", "IN", "LT", "GT", "AND", "OR")
_TO_JSON = "Write it with ConfigurationSpace.to_json"


def read_space(path: Path) -> ConfigurationSpace:
    if path.suffix.lower() in (".yaml", ".yml", ".pcs"):
        raise InputError(f"{path}: {path.suffix} files are not read. {_TO_JSON}, as a .json file.")
    if path.suffix.lower() != ".json":
        return read_parameters(path)
    return space_from_json(read_json(path, MEGABYTE), str(path))


def space_from_json(data: Any, where: str) -> ConfigurationSpace:
    with at(where), warnings.catch_warnings(action="ignore"):  # about older formats' fields
        try:
            _check(data)
            return _decode(data | {"conditions": _restated_conditions(data)})
        except InputError:
            raise
        except Exception as error:  # ConfigSpace raises whatever a wrong field happens to cause
            raise InputError(
                "ConfigSpace cannot read this space. Check its types and names, and that each "
                "bound and default is a finite number without quotes, or a choice. "
                f"{type(error).__name__}: {error!s:.300}"
            ) from None


def _check(data: Any) -> None:
    """Refuse what ConfigSpace would skip or misread."""
    listed = data.get("hyperparameters") if isinstance(data, dict) else None
    if not (isinstance(listed, list) and 1 <= len(listed) <= MOST_PARAMETERS):
        raise InputError(f"a space lists 1 to {MOST_PARAMETERS} hyperparameters. {_TO_JSON}.")
    for key in data:
        if key not in _KEYS:
            raise unknown("key", key, _KEYS)
    for item in listed:
        for field, (kind, described) in _FIELDS.items():
            if field in item and not isinstance(item[field], kind):
                raise InputError(f"{item['name']}: {field} must be {described}, without quotes.")


def _decode(data: dict[str, Any]) -> ConfigurationSpace:
    return ConfigurationSpace.from_serialized_dict(copy.deepcopy(data))  # it consumes its input


def _restated_conditions(data: dict[str, Any]) -> Any:
    """The same conditions, in forms that ConfigSpace's sampler follows."""
    free = _decode({"hyperparameters": data["hyperparameters"]})
    formulas: dict[str, Formula] = {}
    for condition in data.get("conditions", []):
        if (child := _known(condition["child"], free)) in formulas:
            raise InputError(f"{child} has two conditions. Join them with AND or OR.")
        formulas[child] = _formula(condition, free)
    parents = {
        child: [part.name for part in constraints.walk(formula) if isinstance(part, Term)]
        for child, formula in formulas.items()
    }
    order = [name for name in TopologicalSorter(parents).static_order() if name in formulas]
    free.add(constraints.conditions({name: formulas[name] for name in order}, free))
    return free.to_serialized_dict()["conditions"]


def _formula(condition: dict[str, Any], space: ConfigurationSpace) -> Formula:
    if (kind := condition["type"]) not in _CONDITIONS:
        raise unknown("type of condition", kind, _CONDITIONS)
    if kind in ("AND", "OR"):
        return group(kind == "AND", [_formula(part, space) for part in condition["conditions"]])
    parent = _known(condition["parent"], space)
    values = tuple(condition["values"]) if kind == "IN" else (condition["value"],)
    for value in values:
        if not space[parent].legal_value(value):
            raise InputError(f"a condition names {value!r}, which is not a value of {parent}.")
    if kind in ("EQ", "IN"):
        return Term(parent, "in", values)
    # In ConfigSpace's sampler, though not in its checks, NEQ holds for an inactive parent.
    if kind == "NEQ" and (choices := choices_of(space[parent])):
        return Term(parent, "in", tuple(choice for choice in choices if choice not in values))
    operators = {"LT": "<", "GT": ">", "NEQ": "<>"}[kind]
    return group(False, [Term(parent, operator, values[0]) for operator in operators])


def _known(name: str, space: ConfigurationSpace) -> str:
    if name not in space:
        raise unknown("parameter", name, space, "conditions")
    return name
