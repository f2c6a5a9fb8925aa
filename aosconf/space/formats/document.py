"""From ConfigSpace's document, as in its JSON, to a space."""

import copy
import logging
from graphlib import CycleError
from typing import Any

import ConfigSpace.forbidden
from ConfigSpace import ConfigurationSpace
from ConfigSpace.read_and_write.dictionary import FORBIDDEN_DECODERS

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.fields import check_fields, check_outline
from aosconf.space.formats.hierarchy import for_deep_conditions, parents_first
from aosconf.space.formats.irace import constraints
from aosconf.space.formats.irace.domains import choices_of
from aosconf.space.formats.irace.logic import Formula, Term, group
from aosconf.space.formats.irace.table import at
from aosconf.space.formats.older import modernise

# ConfigSpace 1.2.2 prints every vector that it tests against a forbidden `>=`.
ConfigSpace.forbidden.print = lambda *_: None


def space_from_json(data: Any, where: str) -> ConfigurationSpace:
    """Whatever the document says is followed, or is named in an error or a warning."""
    with at(where):
        try:
            check_outline(data)
            data = copy.deepcopy(data)
            modernise(data, where)
            check_fields(data, where)
            _warn_of_priors(data, where)
            return _decode(data)
        except InputError:
            raise
        except CycleError as error:
            raise InputError(f"the conditions form a cycle: {', '.join(error.args[1])}.") from None
        except Exception as error:  # ConfigSpace raises whatever a wrong field happens to cause
            raise InputError(
                f"ConfigSpace cannot read this space. {type(error).__name__}: {error!s:.300}"
            ) from None


def _warn_of_priors(data: dict[str, Any], where: str) -> None:
    for item in data["hyperparameters"]:
        if item["type"].startswith(("normal", "beta")) or len(set(item.get("weights") or ())) > 1:
            logging.getLogger("aosconf").warning(
                "warning: %s: %s: the tuner uses its range, but not its prior.", where, item["name"]
            )


def _decode(data: dict[str, Any]) -> ConfigurationSpace:
    """It consumes the document."""
    free = ConfigurationSpace.from_serialized_dict({"hyperparameters": data["hyperparameters"]})

    def forbidden(item: dict[str, Any], *_: Any) -> Any:
        return FORBIDDEN_DECODERS[item.pop("type")](item, free, forbidden)

    space = for_deep_conditions(ConfigurationSpace(name=data.get("name")))
    space.add(free.values(), _conditions(data, free), map(forbidden, data.get("forbiddens", [])))
    return space


def _conditions(data: dict[str, Any], free: ConfigurationSpace) -> list[Any]:
    """The document's conditions, in forms that ConfigSpace's sampler follows."""
    formulas: dict[str, Formula] = {}
    for condition in data.get("conditions", []):
        if (child := _known(condition["child"], free)) in formulas:
            raise InputError(f"{child} has two conditions. Join them with AND or OR.")
        formulas[child] = _formula(condition, free)
    parents = {
        child: [part.name for part in constraints.walk(formula) if isinstance(part, Term)]
        for child, formula in formulas.items()
    }
    order = [name for name in parents_first(parents) if name in formulas]
    return constraints.conditions({name: formulas[name] for name in order}, free)


def _formula(condition: dict[str, Any], space: ConfigurationSpace) -> Formula:
    if (kind := condition["type"]) in ("AND", "OR"):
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
