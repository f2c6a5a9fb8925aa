"""The types, names and expressions of kernels, in C that is also C++.

`//` and `%` become C's, so their operands must not be negative.
"""

import ast
import math
from typing import Any, NamedTuple

import numpy as np

from aosconf.export.routines import (
    CASTS,
    Array,
    Kind,
    Routine,
    Signature,
    StructList,
    kind_of_constant,
    name_of,
)

_TYPES: dict[Kind, str] = {
    None: "void",
    bool: "bool",
    int: "int64_t",
    np.uint64: "uint64_t",
    float: "double",
    Array(float): "aos_floats",
    Array(int): "aos_ints",
    Array(float, 2): "aos_float_matrix",
    Array(int, 2): "aos_int_matrix",
}
# Names that kernels use, or well might, and that C, C++ or their libraries have taken.
_TAKEN = {"cos", "sin", "exp", "log", "pow", "floor", "free", "new", "this", "short", "long"}

# How tightly an expression binds. Operators of one level that compilers warn of share BITS.
CHOICE, LOGIC, COMPARISON, BITS, SUM, PRODUCT, UNARY, ATOM = range(8)
_OPERATORS: dict[type, tuple[str, int]] = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.FloorDiv: ("/", PRODUCT),
    ast.Mod: ("%", PRODUCT),
    ast.BitAnd: ("&", BITS),
    ast.BitOr: ("|", BITS),
    ast.BitXor: ("^", BITS),
    ast.RShift: (">>", BITS),
}
_COMPARISONS = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}


class Term(NamedTuple):
    text: str
    binding: int = ATOM


def c_name(name: str) -> str:
    return f"{name}_" if name in _TAKEN else name


def label(kind: Kind) -> str:
    """A word for a kind, from which the names of its helpers are made."""
    if isinstance(kind, tuple):
        return "_".join(map(label, kind))
    if isinstance(kind, Signature):
        return label((kind.result, *kind.arguments))
    if kind in _TYPES:
        return _TYPES[kind].removeprefix("aos_").removesuffix("64_t")
    # The settings of components share one class name, and differ in their fields alone.
    is_settings = kind.__name__ == "Settings"
    return "_".join([kind.__name__, *(kind.__annotations__ if is_settings else ())])


def c_type(kind: Kind) -> str:
    if isinstance(kind, Signature | StructList):
        return "aos_bound" if isinstance(kind, Signature) else "void **"
    return _TYPES.get(kind) or f"aos_{label(kind)}{'' if isinstance(kind, tuple) else ' *'}"


def declared(kind: Kind, name: str) -> str:
    return f"{c_type(kind)} {name}".replace("* ", "*")


def c_literal(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"UINT64_C(0x{value:X})" if kind_of_constant(value) is np.uint64 else repr(value)


def operator_of(operator: ast.operator) -> str:
    return _OPERATORS[type(operator)][0]


class Expressions:
    """Translates those of one routine."""

    def __init__(self, routine: Routine) -> None:
        self._routine, self._kind = routine, routine.kind

    def text(self, node: ast.expr, binding: int = CHOICE) -> str:
        """In brackets, unless it binds at least so tightly."""
        return _bracketed(self._term(node), binding)

    def truth(self, node: ast.expr, binding: int = CHOICE) -> str:
        if self._kind(node) is not bool:
            node = ast.Compare(node, [ast.NotEq()], [ast.Constant(0)])
        return self.text(node, binding)

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value):
                return Term(c_literal(value))
            case ast.Name(name):
                is_constant = name in self._routine.constants
                return Term(f"AOS_{name.lstrip('_')}" if is_constant else c_name(name))
            case ast.Attribute(ast.Name("math"), "inf" | "nan" as name):
                return Term("INFINITY" if name == "inf" else "NAN")
            case ast.Attribute(owner, name):
                access = "." if isinstance(self._kind(owner), Array) else "->"
                return Term(f"{self.text(owner, ATOM)}{access}{c_name(name)}")
            case ast.Subscript(owner, index):
                return self._item(owner, index)
            case ast.UnaryOp(ast.Not(), operand):
                return Term(f"!{self.truth(operand, ATOM)}", UNARY)
            case ast.UnaryOp(ast.USub(), operand):
                return Term(f"-{self.text(operand, ATOM)}", UNARY)
            case ast.BinOp(left, operator, right):
                return self._operation(left, operator, right)
            case ast.BoolOp(operator, operands):
                joint = " && " if isinstance(operator, ast.And) else " || "
                return Term(joint.join(self.truth(each, COMPARISON) for each in operands), LOGIC)
            case ast.Compare(first, operators, others):
                texts = [self.text(each, SUM) for each in (first, *others)]
                links = [
                    f"{texts[i]} {_COMPARISONS[type(operator)]} {texts[i + 1]}"
                    for i, operator in enumerate(operators)
                ]
                return Term(" && ".join(links), LOGIC if links[1:] else COMPARISON)
            case ast.IfExp(test, then, otherwise):
                branches = f"{self.text(then, LOGIC)} : {self.text(otherwise, LOGIC)}"
                return Term(f"{self.truth(test, LOGIC)} ? {branches}", CHOICE)
            case ast.Call(function, arguments, []):
                return self._call(node, ast.unparse(function), arguments)
        raise self._routine.unsupported(node)

    def _operation(self, left: ast.expr, operator: ast.operator, right: ast.expr) -> Term:
        is_float = float in (self._kind(left), self._kind(right))
        if isinstance(operator, ast.Pow):
            if ast.unparse(right) == "2":
                return self._operation(left, ast.Mult(), left)
            return self._applied("pow", left, right)
        if isinstance(operator, ast.Mod) and is_float:
            return self._applied("fmod", left, right)
        symbol, binding = _OPERATORS[type(operator)]
        if isinstance(operator, ast.Div) and not is_float:
            left = ast.Call(ast.Name("float"), [left], [])
        least = (UNARY, UNARY) if binding == BITS else (binding, binding + 1)
        text = f"{self.text(left, least[0])} {symbol} {self.text(right, least[1])}"
        return Term(text, CHOICE if binding == BITS else binding)

    def _item(self, owner: ast.expr, index: ast.expr) -> Term:
        kind = self._kind(owner)
        match owner, index:
            case ast.Attribute(matrix, "shape"), ast.Constant(axis):
                return Term(f"{self.text(matrix, ATOM)}.{'columns' if axis else 'rows'}")
            case _, ast.Tuple([row, column]):
                return self._item(ast.Subscript(owner, row), column)
        text = self.text(owner, ATOM)
        if isinstance(kind, StructList):
            return Term(f"({c_type(kind.item)}){text}[{self.text(index)}]", UNARY)
        if isinstance(kind, tuple):
            return Term(f"{text}[{self.text(index)}]")
        if isinstance(index, ast.Slice) and not index.step:
            start = self._position(text, index.lower) if index.lower else "0"
            stop = self._position(text, index.upper) if index.upper else f"{text}.size"
            return Term(f"aos_slice_{label(kind)}({text}, {start}, {stop})")
        if kind.dimensions == 2:
            return Term(f"aos_row_{label(Array(kind.item))}({text}, {self.text(index)})")
        return Term(f"{text}.at[{self._position(text, index)}]")

    def _position(self, array: str, index: ast.expr) -> str:
        match index:
            case ast.UnaryOp(ast.USub(), ast.Constant(int(back))):
                return f"{array}.size - {back}"
        return self.text(index)

    def _call(self, call: ast.Call, name: str, arguments: list[ast.expr]) -> Term:
        is_float = self._kind(call) is float
        if name in self._routine.callees:
            return self._applied(f"aos_{name_of(self._routine.callees[name])}", *arguments)
        if name in CASTS:
            if self._kind(arguments[0]) is CASTS[name]:
                return self._term(arguments[0])
            return Term(f"({c_type(CASTS[name])}){self.text(arguments[0], UNARY)}", UNARY)
        if name in ("min", "max"):
            return self._applied(f"aos_{name}{'' if is_float else '_int'}", *arguments)
        if name == "abs":
            return self._applied("fabs" if is_float else "llabs", *arguments)
        if name == "math.radians":
            return self._operation(arguments[0], ast.Mult(), ast.Constant(math.pi / 180))
        if name.startswith("math."):
            return self._applied(name.removeprefix("math."), *arguments)
        return self._applied(f"aos_call_{label(self._kind(call.func))}", call.func, *arguments)

    def _applied(self, function: str, *arguments: ast.expr) -> Term:
        return Term(f"{function}({', '.join(map(self.text, arguments))})")


def _bracketed(term: Term, binding: int) -> str:
    return term.text if term.binding >= binding else f"({term.text})"
