"""The syntax that scenarios and plans share.

A file is a list of sections, `NAME { ... }`. A section holds statements that end in `;`, or entries
such as `7 { ... }`, which hold statements. `#` starts a comment, and `|...|` is a string.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_text
from aosconf.problems.fap.records import Record

LARGEST_FILE = 64 * MEGABYTE
LONGEST_STATEMENT = 100_000  # characters
MOST_STATEMENTS = 1000  # of one block
GENERAL, CELLS, RELATIONS = "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS"

_TITLE = re.compile(r"[^{]*?^(?=[ \t]*+FORMAT\b)", re.MULTILINE | re.IGNORECASE)
# Blanks and comments, then some words, then the mark that ends them.
_PIECE = re.compile(r"(?:\s++|#.*+)*+((?:[^{};|#]++|\|[^|]*+\||#.*+)*+)([{};|]|\Z)")
_WORD = re.compile(r"#.*|(\|[^|]*\||\([^()#]*\)|[^\s#|(]+|\()")
_SPECIAL = re.compile(r"[#|(]")


class Block(NamedTuple):
    """An entry of a section, or a section that holds statements."""

    section: str
    head: Record  # the words before its `{`
    statements: list[Record]  # a string, or a pair in brackets, is one field


def read_blocks(path: Path, kind: str, tables: tuple[str, ...]) -> Iterator[Block]:
    """The section GENERAL_INFORMATION and each entry of the `tables`, in the order of the file.

    Args:
        path: The file.
        kind: The TYPE that its section FORMAT must state.
        tables: The sections of entries that it must have.
    """
    seen: set[str] = set()
    opened: list[Block] = []
    for record, mark in _pieces(path):
        if mark == "{":
            opened.append(_entry(record, opened, tables) if opened else _section(record, tables))
            if len(opened) == 1 and opened[0].section in seen:
                raise record.error(f"the section {opened[0].section} is given twice. Keep one.")
            seen.add(opened[0].section)
            continue
        if record.fields:  # the last statement of a block may do without its `;`
            if not opened or (len(opened) == 1 and opened[0].section in tables):
                raise record.error(f"a `{{` is missing in or after `{shown(record)}`.")
            opened[-1].statements.append(record)
            if len(opened[-1].statements) > MOST_STATEMENTS:
                raise record.error(f"a block may have {MOST_STATEMENTS:,} statements at most.")
        if mark == "}":
            if not opened:
                raise record.error("this `}` closes nothing.")
            block = opened.pop()
            if block.section == "FORMAT":
                _check_format(block, kind)
            elif opened or block.section == GENERAL:
                yield block
    if opened:
        head = opened[-1].head
        raise head.error(f"`{shown(head)} {{` is never closed. Is the file cut short?")
    if missing := [name for name in tables if name not in seen]:
        raise InputError(f"{path}: has no section {missing[0]}, as a COST 259 {kind.lower()} must.")


def by_key(statements: list[Record]) -> dict[str, Record]:
    """Statements by their first word, in capitals."""
    found: dict[str, Record] = {}
    for record in statements:
        if found.setdefault(key := record.fields[0].upper(), record) is not record:
            raise record.error(f"{key[:40]} is given twice. Keep one.")
    return found


def pair_at(record: Record, index: int, form: str) -> Record:
    """The two fields of one such as `(5, 17)`."""
    field = record.fields[index]
    inside = field[1:-1].replace(",", " ").split()
    if field[0] + field[-1] != "()" or len(inside) != 2:
        raise record.error(f"expected `{form}`, not `{field[:40]}`.")
    return record._replace(fields=inside)


def text_of(record: Record, start: int = 0) -> str:
    """The fields from `start` on, as one name."""
    return " ".join(record.fields[start:]).strip("|")


def shown(record: Record) -> str:
    return text_of(record)[:60]


def _pieces(path: Path) -> Iterator[tuple[Record, str]]:
    """The words before each `{`, `}` and `;` and before the end, with that mark."""
    text = read_text(path, LARGEST_FILE, any_code_page=True)
    title = _TITLE.match(text)
    line, counted = 1, 0
    for piece in _PIECE.finditer(text, title.end() if title else 0):
        words, mark = piece.groups()
        start = piece.start(1)
        line, counted = line + text.count("\n", counted, start), start
        if mark == "|":
            raise Record(path, line, []).error("a string that starts with `|` is never closed.")
        if len(words) > LONGEST_STATEMENT:
            message = f"a statement may have {LONGEST_STATEMENT:,} characters at most."
            raise Record(path, line, []).error(message)
        fields = [*filter(None, _WORD.findall(words))] if _SPECIAL.search(words) else words.split()
        yield Record(path, line, fields), mark


def _section(head: Record, tables: tuple[str, ...]) -> Block:
    name, known = text_of(head).upper(), ("FORMAT", GENERAL, *tables)
    if name not in known:
        raise head.error(f"expected one of the sections {', '.join(known)}, not `{shown(head)}`.")
    return Block(name, head, [])


def _entry(head: Record, opened: list[Block], tables: tuple[str, ...]) -> Block:
    outer = opened[-1]
    if len(opened) > 1 or outer.section not in tables or text_of(head) in tables:
        raise head.error(f"`{shown(outer.head)} {{` of line {outer.head.line} is not closed yet.")
    return Block(outer.section, head, [])


def _check_format(block: Block, kind: str) -> None:
    stated = by_key(block.statements)
    if (record := stated.get("TYPE")) and text_of(record, 1).upper() != kind:
        raise record.error(f"expected `TYPE {kind}`, not `{shown(record)}`. Is it the right file?")
    if (record := stated.get("VERSION")) and not re.fullmatch(r"1(\.\d+)?", text_of(record, 1)):
        raise record.error(f"only version 1 of the format is known, not `{shown(record)}`.")
