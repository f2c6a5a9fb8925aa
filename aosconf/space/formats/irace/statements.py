"""Follows the statements of an irace scenario file, without running any.

Constants are worked out. Any other value is unknown, which matters only if it is asked for.
"""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_text
from aosconf.space.formats.irace.evaluation import FUNCTIONS, Function, Kind, Vector, evaluate
from aosconf.space.formats.irace.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    names_in,
    parts,
)
from aosconf.space.formats.irace.parser import UnreadableError, parse_statements

WORKERS_FILE = "aosconf-workers.R"  # of an exported folder; it changes only irace's speed
_MOST_FILES = 16
_LONGEST_TEXT = 4096
_HARMLESS = ("library", "require", "suppressMessages", "cat", "print", "message", "options")
_BUILT_IN = {"T": Vector.of(True), "F": Vector.of(False), "NULL": Vector.of()}


@dataclass
class Variables:
    """What a file assigns, for irace of one `version`."""

    version: str
    values: dict[str, Vector] = field(default_factory=dict)
    unknown: dict[str, str] = field(default_factory=dict)  # with the reason
    places: dict[str, str] = field(default_factory=dict)  # of the last assignment to each
    skipped: list[str] = field(default_factory=list)  # places of statements with unknown effects
    files_read: int = 0

    def read(self, path: Path) -> None:
        self.files_read += 1
        if self.files_read > _MOST_FILES:
            raise InputError(f"{path}: the limit is {_MOST_FILES} files read with source().")
        try:
            statements = parse_statements(read_text(path, MEGABYTE))
        except UnreadableError as error:
            raise InputError(
                f'{path}, line {error.line}: {error} Write name = "text" or name = 100, and begin '
                "a comment with #."
            ) from None
        for line, statement in statements:
            self._follow(statement, path, f"{path}, line {line}")

    def _follow(self, statement: Expression, path: Path, place: str) -> None:
        match statement:
            case Call("=" | "<-", (Name(name) | Literal(str(name)), value)):
                try:
                    self.values[name] = self._value(value, path)
                    self.unknown.pop(name, None)
                    self.places[name] = place
                except InputError as error:
                    self._forget(name, place, str(error))
            case Call("{", statements):
                for inner in statements:
                    self._follow(inner, path, place)
            case Call("if", (test, *branches)):
                try:
                    taken = branches[:1] if self._is_true(test, path) else branches[1:]
                except InputError as error:
                    taken = []
                    for name in _assigned(statement):
                        self._forget(name, place, f"it is set under an `if`. {error}")
                for branch in taken:
                    self._follow(branch, path, place)
            case Call("source", (Literal(str(name)), *_)):
                if name != WORKERS_FILE:
                    self.read(path.parent / name)
            case Call(function) if function in _HARMLESS and not _assigned(statement):
                pass
            case _:
                self.skipped.append(place)
                for name in _assigned(statement):
                    self._forget(name, place, "it is set by a statement that only R can run.")

    def _forget(self, name: str, place: str, reason: str) -> None:
        self.values.pop(name, None)
        self.unknown[name], self.places[name] = reason, place

    def _is_true(self, test: Expression, path: Path) -> bool:
        truth = self._value(test, path).truth
        if truth.size != 1 or np.isnan(truth[0]):
            raise InputError("Its condition is neither TRUE nor FALSE.")
        return bool(truth[0])

    def _value(self, expression: Expression, path: Path) -> Vector:
        if isinstance(expression, Call) and expression.function == "function":
            raise InputError("it is an R function, and R is not run here.")
        for name in self.unknown.keys() & names_in(expression):
            raise InputError(
                f"it needs {name}, whose value is not known: {self.unknown[name][:300]}"
            )
        try:
            return evaluate(expression, _BUILT_IN | self.values, self._functions(path))
        except InputError:
            raise
        except ValueError:
            raise InputError("it joins vectors of different lengths.") from None

    def _functions(self, path: Path) -> dict[str, Function]:
        """Versions are compared as text, which is right while each of their parts is one digit."""
        return FUNCTIONS | {
            "paste": lambda *pieces, sep=None: _pasted(pieces, sep or Vector.of(" ")),
            "paste0": lambda *pieces: _pasted(pieces, Vector.of("")),
            "file.path": lambda *pieces: _pasted(pieces, Vector.of("/")),
            "getwd": lambda: Vector.of(os.fspath(path.absolute().parent)),
            "packageVersion": lambda name: Vector.of(self.version),
            "getNamespaceVersion": lambda name: Vector.of(self.version),
            "package_version": lambda text: text,
        }


def _pasted(pieces: tuple[Vector, ...], separator: Vector) -> Vector:
    columns = [piece.to(Kind.TEXT).data for piece in pieces if piece.data.size]
    [between] = separator.to(Kind.TEXT).data
    texts = []
    for row in zip(*np.broadcast_arrays(*columns), strict=True):
        words = ["NA" if word is None else word for word in row]
        if sum(len(word) + len(between or "") for word in words) > _LONGEST_TEXT:
            raise InputError(f"it is longer than the limit of {_LONGEST_TEXT:,} characters.")
        texts.append((between or "").join(words))
    return Vector.of(*texts)


def _assigned(statement: Expression) -> list[str]:
    """The variables that a statement may assign to. Within a call, `=` names an argument."""
    match statement:
        case Call("=", (subject, _)):
            return names_in(subject)
        case Call("{" | "if" | "for" | "while", inner):
            return [name for part in inner for name in _assigned(part)]
    arrows = [part for part in parts(statement) if isinstance(part, Call) and part.function == "<-"]
    return [name for arrow in arrows for name in names_in(arrow.arguments[0])]
