"""The JSON of ConfigSpace before 1.0, restated in today's fields."""

import logging
import math

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.fields import Table, nested

_RELATIONS = {"LESS": "LT", "EQUALS": "EQ", "GREATER": "GT", "LT": "LT", "EQ": "EQ", "GT": "GT"}
_DEVIATIONS = 3
_UNUSED = {
    "q": "Values between the steps are tried too. For steps, make it an ordinal that lists them.",
    "probabilities": "The tuner treats all choices alike.",
}

_log = logging.getLogger("aosconf")


def modernise(data: Table, where: str) -> None:
    """Change a document in place, and warn of whatever then means something else."""
    for item in data["hyperparameters"]:
        place = f"{where}: {item.get('name')}"
        for key, advice in _UNUSED.items():
            if (value := item.pop(key, None)) is not None:
                _log.warning("warning: %s: %s = %s is not used. %s", place, key, value, advice)
        default = item.pop("default", None)
        if default is not None and item.setdefault("default_value", default) != default:
            raise InputError(f"{item['name']}: default and default_value differ. Keep one.")
        if item.get("type") == "unparametrized":
            item["type"] = "constant"
        if item.get("type") == "constant" and item.get("default_value", ...) == item.get("value"):
            del item["default_value"]
        is_normal = item.get("type") in ("normal_float", "normal_int")
        if is_normal and item.get("lower") is None and item.get("upper") is None:
            _bound(item, place)
    for forbidden in data.get("forbiddens", []):
        for part in nested(forbidden, "clauses"):
            if part.get("type") == "RELATION":
                if (test := part.pop("lambda", None)) not in _RELATIONS:
                    raise unknown("lambda", test, _RELATIONS, "forbiddens")
                part["type"] = f"RELATION_{_RELATIONS[test]}"


def _bound(normal: Table, place: str) -> None:
    if normal.get("log"):
        raise InputError(f"{normal['name']}: a normal prior needs lower and upper. Add them.")
    reach = _DEVIATIONS * normal["sigma"]
    low, high = normal["mu"] - reach, normal["mu"] + reach
    if normal["type"] == "normal_int":
        low, high = math.floor(low), math.ceil(high)
    normal |= {"lower": low, "upper": high}
    message = "warning: %s has no bounds, so it is tuned from %g to %g, within %d sigma of mu."
    _log.warning(message, place, low, high, _DEVIATIONS)
