"""A kernel as a C function."""

import ast
import copy
import textwrap
from collections.abc import Iterable, Iterator
from itertools import count

from aosconf.export.c_expressions import ATOM, SUM, Expressions, c_name, declared, operator_of
from aosconf.export.routines import Array, Kind, Routine, blocks_of

Lines = Iterator[str]


def c_function(routine: Routine) -> str:
    parameters = ", ".join(declared(kind, c_name(n)) for n, kind in routine.parameters.items())
    head = f"static inline {declared(routine.result, f'aos_{routine.name}')}({parameters})"
    comment = [f"/* {textwrap.indent(routine.doc, '   ').lstrip()} */"] if routine.doc else []
    return "\n".join([*comment, *braced(head, _Statements(routine).body())])


def braced(head: str, lines: Iterable[str]) -> Lines:
    yield f"{head} {{".lstrip()
    yield from (f"    {line}" for line in lines)
    yield "}"


class _Statements:
    """A variable is declared where it is first assigned, or else at the top of the function."""

    def __init__(self, routine: Routine) -> None:
        self._routine = copy.copy(routine)  # which gains temporary variables
        self._routine.variables = dict(routine.variables)
        self._c = Expressions(self._routine)
        self._numbers = count(1)
        own = [name for name in routine.variables if name not in routine.parameters]
        self._sites = {name: _sites(name, routine.body) for name in own}

    def body(self) -> Lines:
        routine = self._routine
        yield from (
            f"(void){c_name(n)};" for n in routine.parameters if not _uses(n, *routine.body)
        )
        for name, sites in self._sites.items():
            if sites is None:
                yield f"{declared(routine.variables[name], c_name(name))} = 0;"
        yield from self._block(routine.body)

    def _block(self, block: list[ast.stmt]) -> Lines:
        for statement in block:
            yield from self._statement(statement)

    def _statement(self, statement: ast.stmt) -> Lines:
        c = self._c
        match statement:
            case ast.Assign([ast.Tuple()] as targets, ast.IfExp(test, then, otherwise)):
                first, second = ast.Assign(targets, then), ast.Assign(targets, otherwise)
                yield from self._branches(ast.If(test, [first], [second]))
            case ast.Assign():
                yield from self._assignment(statement)
            case ast.AugAssign(target, operator, value):
                yield f"{c.text(target)} {operator_of(operator)}= {c.text(value)};"
            case ast.Expr(value):
                yield f"{c.text(value)};"
            case ast.Return(ast.Tuple(items)):
                values = ", ".join(map(c.text, items))
                yield f"{declared(self._routine.result, 'results')} = {{{values}}};"
                yield "return results;"
            case ast.Return(value):
                yield f"return {c.text(value)};" if value else "return;"
            case ast.If():
                yield from self._branches(statement)
            case ast.While(test, body, []):
                yield from braced(f"while ({c.truth(test)})", self._block(body))
            case ast.For(ast.Name(name), items, body, []) if self._sites.get(name):
                yield from self._loop(name, items, body)
            case ast.Break() | ast.Continue():
                yield f"{ast.unparse(statement)};"
            case ast.Pass():
                pass
            case _:
                raise self._routine.unsupported(statement)

    def _branches(self, statement: ast.If) -> Lines:
        *lines, end = braced(f"if ({self._c.truth(statement.test)})", self._block(statement.body))
        match statement.orelse:
            case []:
                yield from (*lines, end)
            case [ast.If() as other]:
                first, *rest = self._branches(other)
                yield from (*lines, f"}} else {first}", *rest)
            case otherwise:
                yield from (*lines, *braced("} else", self._block(otherwise)))

    def _loop(self, name: str, items: ast.expr, body: list[ast.stmt]) -> Lines:
        c, variable = self._c, declared(self._routine.variables[name], c_name(name))
        match items:
            case ast.Call(ast.Name("range"), bounds):
                yield from braced(self._range(c_name(name), bounds), self._block(body))
            case ast.Tuple(values):
                for value in values:
                    yield from braced("", [f"{variable} = {c.text(value)};", *self._block(body)])
            case _:
                kind = self._routine.kind(items)
                if not isinstance(items, ast.Name):
                    line, items = self._held("items", kind, c.text(items))
                    yield line
                size = f"{c.text(items, ATOM)}.{'size' if kind == Array(kind.item) else 'rows'}"
                index = self._fresh("i", int)
                first = f"{variable} = {c.text(ast.Subscript(items, index))};"
                head = f"for (int64_t {index.id} = 0; {index.id} < {size}; {index.id}++)"
                yield from braced(head, [first, *self._block(body)])

    def _range(self, name: str, bounds: list[ast.expr]) -> str:
        """As in Python, the end is worked out once."""
        start, stop, *step = bounds if bounds[1:] else [ast.Constant(0), *bounds]
        stride = ast.literal_eval(step[0]) if step else 1
        test, advance = {1: ("<", "++"), -1: (">", "--")}[stride]
        setup, end = f"{name} = {self._c.text(start)}", self._c.text(stop, SUM)
        match stop:
            case ast.Constant() | ast.UnaryOp(_, ast.Constant()):
                pass
            case ast.Name(constant) if constant in self._routine.constants:
                pass
            case ast.Attribute(ast.Name() as owner) if isinstance(self._routine.kind(owner), Array):
                pass
            case _:
                setup, end = f"{setup}, {name}_end = {end}", f"{name}_end"
        return f"for (int64_t {setup}; {name} {test} {end}; {name}{advance})"

    def _assignment(self, statement: ast.Assign) -> Lines:
        c, value = self._c, statement.value
        first, *others = sorted(statement.targets, key=lambda t: not isinstance(t, ast.Name))
        if not isinstance(first, ast.Tuple):
            targets = [first, *others]
            again = value if isinstance(value, ast.Constant) else first
            texts = [c.text(value), *[c.text(again)] * len(others)]
        elif not isinstance(value, ast.Tuple):
            line, results = self._held("results", self._routine.kind(value), c.text(value))
            yield line
            targets = first.elts
            texts = [f"{results.id}.item{i}" for i in range(len(targets))]
        else:
            targets, texts = first.elts, list(map(c.text, value.elts))
            for i, item in enumerate(value.elts):
                if any(_may_change(target, item) for target in targets[:i]):
                    line, held = self._held("held", self._routine.kind(item), texts[i])
                    yield line
                    texts[i] = held.id
        for target, text in zip(targets, texts, strict=True):
            if isinstance(target, ast.Name) and statement in (self._sites.get(target.id) or ()):
                yield f"{declared(self._routine.kind(target), c_name(target.id))} = {text};"
            else:
                yield f"{c.text(target)} = {text};"

    def _fresh(self, stem: str, kind: Kind) -> ast.Name:
        name = f"{stem}_{next(self._numbers)}"
        self._routine.variables[name] = kind
        return ast.Name(name)

    def _held(self, stem: str, kind: Kind, text: str) -> tuple[str, ast.Name]:
        name = self._fresh(stem, kind)
        return f"{declared(kind, name.id)} = {text};", name


def _sites(name: str, block: list[ast.stmt]) -> list[ast.stmt] | None:
    """The statements that can declare a variable, or None if its value leaves their blocks."""
    found: list[ast.stmt] = []
    for statement in (each for each in block if _uses(name, each)):
        match statement:
            case ast.Assign(targets, value) if not _uses(name, value):
                plain = [t for each in targets for t in getattr(each, "elts", [each])]
                is_assigned = any(isinstance(t, ast.Name) and t.id == name for t in plain)
                return [*found, statement] if is_assigned else None
            case ast.For(ast.Name(target), items) if target == name and not _uses(name, items):
                found.append(statement)
            case ast.For(iter=head) | ast.If(head) | ast.While(head) if not _uses(name, head):
                for inner in blocks_of(statement):
                    if (within := _sites(name, inner)) is None:
                        return None
                    found += within
            case _:
                return None
    return found


def _uses(name: str, *trees: ast.AST) -> bool:
    return any(isinstance(n, ast.Name) and n.id == name for tree in trees for n in ast.walk(tree))


def _may_change(target: ast.expr, value: ast.expr) -> bool:
    """Whether assigning to the one may change the other. Arrays of two names are taken as two."""
    changed = ast.unparse(target.value if isinstance(target, ast.Subscript) else target)
    return any(
        ast.unparse(part) == changed
        or (isinstance(part, ast.Call) and not isinstance(target, ast.Name))
        for part in ast.walk(value)
    )
