"""PCS, the parameter files of ParamILS, SMAC 2 and AClib, in both of their syntaxes.

ConfigSpace's own readers are deprecated, and skip the lines that they do not understand.
"""

import re
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import read_lines
from aosconf.space.formats.fields import Table
from aosconf.space.formats.irace.table import at
from aosconf.space.formats.pcs.clauses import condition, forbidden, joined
from aosconf.space.formats.pcs.parameters import WORD, parameter

_CONDITION = re.compile(rf"({WORD})\s*\|(?!\|)(.*)")
_HEADING = re.compile(r"(conditionals|forbidden)\s*:", re.IGNORECASE)  # ParamILS has these


def read_pcs(path: Path, limit: int) -> Table:
    """The document that ConfigSpace's JSON would hold for the same space."""
    parameters: dict[str, Table] = {}
    rules = []  # which may come before the parameters that they name
    for number, line in read_lines(path, limit):
        place, code = f"{path}, line {number}", line.partition("#")[0].strip()
        if code.startswith("{") or _CONDITION.fullmatch(code):
            rules.append((place, code))
        elif code and not _HEADING.fullmatch(code):
            with at(place):
                item = parameter(code)
                if parameters.setdefault(item["name"], item) is not item:
                    raise InputError(f"{item['name']} is declared twice. Keep one.")
    if not parameters:
        raise InputError(f"{path}: it has no parameters.")
    conditions: dict[str, list[Table]] = {}
    forbiddens = []
    for place, code in rules:
        with at(place):
            if found := _CONDITION.fullmatch(code):
                conditions.setdefault(found[1], []).append(
                    condition(found[1], found[2], parameters)
                )
            else:
                forbiddens.append(forbidden(code, parameters))
    return {
        "hyperparameters": list(parameters.values()),
        "conditions": [
            joined("AND", "conditions", parts) | {"child": child}
            for child, parts in conditions.items()
        ],
        "forbiddens": forbiddens,
    }
