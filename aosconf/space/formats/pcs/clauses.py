"""The conditions and forbidden clauses of a PCS file. `&&` binds more tightly than `||`."""

import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.fields import Table
from aosconf.space.formats.pcs.parameters import WORD, choices, value_of

Parameters = Mapping[str, Table]
# From a parameter, an operator and the words on its right to a condition or a forbidden clause.
Comparison = Callable[[Table, str, list[str]], Table]

_DEEPEST = 20  # parentheses
_TOKEN = re.compile(
    rf"\s*+(?:(&&|\|\||[(),])|({WORD})(?:\s++in\s*+\{{([^{{}}]*)\}}|\s*+([<>=!]=|[<>=])\s*+({WORD})))"
)
# The elementary tests of which one holds.
_CASES = {
    **dict.fromkeys(("=", "==", "in"), ("EQ",)),
    "!=": ("LT", "GT"),
    "<": ("LT",),
    ">": ("GT",),
    "<=": ("LT", "EQ"),
    ">=": ("GT", "EQ"),
}
_TESTS = {"EQ": operator.eq, "LT": operator.lt, "GT": operator.gt}
_FORM = "write comparisons like `a == 1`, `a > 1` or `a in {x, y}`, joined by && and ||."


def condition(child: str, text: str, parameters: Parameters) -> Table:
    """From `child | text`."""

    def comparison(parent: Table, relation: str, words: list[str]) -> Table:
        about = {"child": child, "parent": parent["name"]}
        tests = [about | test for test in _tests(parent, relation, words)]
        return joined("OR", "conditions", tests)

    _known(child, parameters)
    return _parse(text, parameters, comparison, "conditions")


def forbidden(text: str, parameters: Parameters) -> Table:
    """From `{a=1, b=x}` or `{(a > b) && (c == x)}`."""

    def comparison(left: Table, relation: str, words: list[str]) -> Table:
        if relation != "in" and words[0] in parameters and words[0] not in choices(left):
            sides = {"left": left["name"], "right": words[0]}
            tests = [sides | {"type": f"RELATION_{case}"} for case in _CASES[relation]]
        else:
            kinds = {"IN": "IN", "EQ": "EQUALS", "LT": "CLAUSE_LT", "GT": "CLAUSE_GT"}
            found = _tests(left, relation, words)
            tests = [test | {"name": left["name"], "type": kinds[test["type"]]} for test in found]
        return joined("OR", "clauses", tests)

    if not text.endswith("}"):
        raise InputError("a forbidden clause ends in }.")
    return _parse(text[1:-1], parameters, comparison, "clauses")


def joined(kind: str, key: str, parts: list[Table]) -> Table:
    return parts[0] if len(parts) == 1 else {"type": kind, key: parts}


def _tests(item: Table, relation: str, words: list[str]) -> list[Table]:
    """Tests of a parameter's value, of which one holds where the comparison does."""
    values, listed = [value_of(item, word) for word in words], choices(item)
    if not listed:
        return [{"type": case, "value": value} for case in _CASES[relation] for value in values]
    if relation[0] in "<>" and item["type"] != "ordinal":
        raise InputError(f"{item['name']} is categorical, so its values have no order.")
    if relation != "in":
        position = listed.index(values[0])
        tests = [_TESTS[case] for case in _CASES[relation]]
        values = [v for i, v in enumerate(listed) if any(test(i, position) for test in tests)]
    if not values:
        raise InputError(f"no value of {item['name']} is {relation} {words[0]}.")
    return [{"type": "IN", "values": list(dict.fromkeys(values))}]


def _parse(text: str, parameters: Parameters, comparison: Comparison, key: str) -> Table:
    tokens = _tokens(text.rstrip(), parameters, comparison)[::-1]

    def skip(*signs: str) -> bool:
        return bool(tokens) and tokens[-1] in signs and bool(tokens.pop())

    def operand(depth: int) -> Table:
        if tokens and isinstance(tokens[-1], dict):
            return tokens.pop()
        if depth < _DEEPEST and skip("(") and (inner := alternatives(depth + 1)) and skip(")"):
            return inner
        raise InputError(_FORM)

    def alternatives(depth: int) -> Table:
        groups = [[operand(depth)]]
        while (is_new := skip("||")) or skip("&&", ","):
            if is_new:
                groups.append([])
            groups[-1].append(operand(depth))
        return joined("OR", key, [joined("AND", key, group) for group in groups])

    whole = alternatives(0)
    if tokens:
        raise InputError(_FORM)
    return whole


def _tokens(text: str, parameters: Parameters, comparison: Comparison) -> list[Any]:
    """The signs as they are written, and the comparisons as tables."""
    tokens, position = [], 0
    while position < len(text):
        if not (found := _TOKEN.match(text, position)):
            raise InputError(_FORM)
        sign, name, listed, relation, right = found.groups()
        words = [right] if listed is None else [word.strip() for word in listed.split(",")]
        tokens.append(sign or comparison(_known(name, parameters), relation or "in", words))
        position = found.end()
    return tokens


def _known(name: str, parameters: Parameters) -> Table:
    if name not in parameters:
        raise unknown("parameter", name, parameters)
    return parameters[name]
