"""Reads kernels as syntax trees, with the type of every expression and all that they call."""

import ast
import functools
import inspect
from collections import abc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, get_args, get_origin

import numpy as np

from aosconf.control.snapshots import fields_of, structs_under
from aosconf.control.steering import KnobSet, observe_all, propose_all
from aosconf.core.arrays import FloatMatrix, Floats, IntMatrix, Ints
from aosconf.core.struct import Bound, Struct

# One of _NUMBERS, a struct's class, an Array, a Signature, a StructList, a tuple of kinds, or None.
Kind = Any
_NUMBERS = (bool, int, np.uint64, float)  # each can hold those before it
CASTS = {"int": int, "float": float, "np.int64": int, "_unsigned": np.uint64}


@dataclass(frozen=True)
class Array:
    item: type
    dimensions: int = 1


@dataclass(frozen=True)
class Signature:
    """Of a field that holds a bound kernel."""

    arguments: tuple[Kind, ...]
    result: Kind


@dataclass(frozen=True)
class StructList:
    item: type[Struct]


_ARRAYS = {
    Floats: Array(float),
    Ints: Array(int),
    FloatMatrix: Array(float, 2),
    IntMatrix: Array(int, 2),
}


def kind_of(annotation: Any) -> Kind:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is abc.Callable:
        return Signature(tuple(map(kind_of, parts[0])), kind_of(parts[1]))
    if origin is tuple:
        return tuple(map(kind_of, parts))
    return StructList(*parts) if origin is list else _ARRAYS.get(annotation, annotation)


def field_kinds(struct: Kind) -> dict[str, Kind]:
    return _annotations(struct)


def plain_function(kernel: Any) -> Callable[..., Any]:
    function: Callable[..., Any] = getattr(kernel, "py_func", kernel)
    return function


def name_of(kernel: Any) -> str:
    """Its module's name and its own, such as `quality_bellman` or `fuzzy_propose`."""
    function = plain_function(kernel)
    module = function.__module__.removesuffix(".controller").rpartition(".")[2]
    name = function.__name__.lstrip("_")
    is_taken = name != function.__name__ and name in function.__globals__
    return f"{module}_{name}{'_inner' * is_taken}"


class Routine:
    """One kernel. `state` is the struct to which it is bound, if it is.

    Attributes:
        variables: The kind of each parameter and local variable.
        callees: The kernels that it calls, by their names in its source.
        constants: The numbers of its module that it reads, likewise.
    """

    def __init__(self, kernel: Any, state: type[Struct] | None = None) -> None:
        self.function, self.name, self.state = plain_function(kernel), name_of(kernel), state
        (tree,) = ast.parse(inspect.getsource(self.function)).body
        assert isinstance(tree, ast.FunctionDef)
        self.doc = ast.get_docstring(tree)
        self.body = tree.body[1:] if self.doc else tree.body
        self.parameters = dict(_annotations(self.function))
        self.result = self.parameters.pop("return")
        if state:
            self.parameters[tree.args.args[0].arg] = state
        nodes = [node for statement in self.body for node in ast.walk(statement)]
        names = [node for node in nodes if isinstance(node, ast.Name)]
        own = {*self.parameters, *(n.id for n in names if isinstance(n.ctx, ast.Store)), *CASTS}
        scope = self.function.__globals__
        used = {n.id: scope[n.id] for n in names if n.id in scope and n.id not in own}
        self.callees = {name: plain_function(v) for name, v in used.items() if callable(v)}
        self.constants = {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in used.items()
            if not (callable(value) or inspect.ismodule(value))
        }
        self.variables = dict(self.parameters)
        known: dict[str, Kind] = {}
        while known != self.variables:  # a later assignment may widen an earlier one's operands
            known = dict(self.variables)
            self._infer(self.body)

    def unsupported(self, node: ast.AST) -> TypeError:
        return TypeError(f"{self.name}: `{ast.unparse(node)}` cannot be exported")

    def kind(self, node: ast.expr) -> Kind:
        match node:
            case ast.Constant(value):
                return kind_of_constant(value)
            case ast.Name(name) if name in self.constants:
                return kind_of_constant(self.constants[name])
            case ast.Name(name):
                return self.variables[name]
            case ast.Attribute(ast.Name("math")) | ast.BinOp(op=ast.Div()):
                return float
            case ast.Attribute(owner, name):
                if not isinstance(kind := self.kind(owner), Array):
                    return field_kinds(kind)[name]
                return {"size": int, "shape": (int,) * kind.dimensions}[name]
            case ast.Subscript(owner, index):
                return _item(self.kind(owner), index)
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
                return bool
            case ast.BinOp(left, ast.BitAnd() | ast.BitOr(), right) | ast.IfExp(_, left, right):
                return _widest(self.kind(left), self.kind(right))
            case ast.BinOp(left, _, right):
                return _widest(int, self.kind(left), self.kind(right))
            case ast.UnaryOp(_, operand):
                return self.kind(operand)
            case ast.Tuple(items):
                return tuple(map(self.kind, items))
            case ast.Call():
                return self._result(node)
        raise self.unsupported(node)

    def _result(self, call: ast.Call) -> Kind:
        name = ast.unparse(call.func)
        if name in self.callees:
            return _annotations(self.callees[name])["return"]
        if name in ("min", "max", "abs"):
            return _widest(*map(self.kind, call.args))
        if name.startswith("math."):
            return bool if name == "math.isnan" else float
        if name == "range":
            return Array(int)
        return CASTS[name] if name in CASTS else self.kind(call.func).result

    def _infer(self, block: list[ast.stmt]) -> None:
        for statement in block:
            match statement:
                case ast.Assign(targets, value):
                    for target in targets:
                        self._assign(target, self.kind(value))
                case ast.AugAssign(target, operator, value):
                    self._assign(target, self.kind(ast.BinOp(target, operator, value)))
                case ast.For(target, items):
                    self._assign(target, _item(self.kind(items), ast.Constant(0)))
            for inner in blocks_of(statement):
                self._infer(inner)

    def _assign(self, target: ast.expr, kind: Kind) -> None:
        if isinstance(target, ast.Tuple):
            for item, its_kind in zip(target.elts, kind, strict=True):
                self._assign(item, its_kind)
        elif isinstance(target, ast.Name):
            self.variables[target.id] = _widest(self.variables.get(target.id, kind), kind)


def blocks_of(statement: ast.stmt) -> list[list[ast.stmt]]:
    is_compound = isinstance(statement, ast.If | ast.For | ast.While)
    return [getattr(statement, part) for part in ("body", "orelse") if is_compound]


def kind_of_constant(value: object) -> Kind:
    if isinstance(value, tuple):
        return tuple(map(kind_of_constant, value))
    return np.uint64 if isinstance(value, int) and value >= 2**63 else type(value)


def routines_of(states: Iterable[KnobSet]) -> list[Routine]:
    """The kernels that these states need, each after those that it calls."""
    structs = [struct for state in states for struct in structs_under(state)]
    bound = [v for struct in structs for v in fields_of(struct).values() if isinstance(v, Bound)]
    state_of = {plain_function(each.kernel): type(each.state) for each in bound}
    seen = set()

    def reached(function: Callable[..., Any]) -> Iterator[Routine]:
        if function not in seen:
            seen.add(function)
            routine = _routine(function, state_of.get(function))
            for callee in routine.callees.values():
                yield from reached(callee)
            yield routine

    roots = [*state_of, plain_function(propose_all), plain_function(observe_all)]
    return [routine for root in roots for routine in reached(root)]


def constants_of(routines: Iterable[Routine]) -> dict[str, Any]:
    """By their names without a leading underscore."""
    found: dict[str, Any] = {}
    for routine in routines:
        for name, value in routine.constants.items():
            if found.setdefault(name.lstrip("_"), value) != value:
                raise TypeError(f"{routine.name}: another kernel has a different {name}")
    return found


_routine: Callable[..., Routine] = functools.cache(Routine)


@functools.cache
def _annotations(owner: Any) -> dict[str, Kind]:
    return {name: kind_of(hint) for name, hint in inspect.get_annotations(owner).items()}


def _widest(*kinds: Kind) -> Kind:
    return kinds[0] if len(set(kinds)) == 1 else max(kinds, key=_NUMBERS.index)


def _item(owner: Kind, index: ast.expr) -> Kind:
    if not isinstance(owner, Array):
        return owner.item if isinstance(owner, StructList) else owner[0]
    indices = index.elts if isinstance(index, ast.Tuple) else [index]
    left = owner.dimensions - sum(not isinstance(each, ast.Slice) for each in indices)
    return Array(owner.item, left) if left else owner.item
