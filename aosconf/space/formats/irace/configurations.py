"""irace's table of configurations: a line of names, and then a line of values for each."""

import re
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_lines

MOST_CONFIGURATIONS = 1000
_CELL = re.compile(r""""([^"]*)"|'([^']*)'|(#.*)|([^\s#]+)""")


def read_configurations(path: Path) -> dict[int, dict[str, str]]:
    """Each configuration by its line. Its values are text, and those that are NA are left out."""
    rows = {number: row for number, line in read_lines(path, MEGABYTE) if (row := _cells(line))}
    if not 1 < len(rows) <= 1 + MOST_CONFIGURATIONS:
        raise InputError(
            f"{path}: write JSON, or as irace does a line of names and then from 1 to "
            f"{MOST_CONFIGURATIONS:,} lines of values."
        )
    names = rows.pop(first := min(rows))
    if len(set(names)) < len(names):
        raise InputError(f"{path}, line {first}: a name is given twice. Keep one.")
    has_labels = all(len(row) == 1 + len(names) for row in rows.values())  # as R prints a table
    for number, row in rows.items():
        if len(row) != len(names) + has_labels:
            raise InputError(
                f"{path}, line {number}: it has {len(row)} values for the {len(names)} names in "
                f"line {first}. Write NA for an inactive one, and begin a comment with #."
            )
    return {
        number: {
            name: value
            for name, value in zip(names, row[has_labels:], strict=True)
            if value not in ("NA", "<NA>")
        }
        for number, row in rows.items()
    }


def _cells(line: str) -> list[str]:
    return ["".join(found) for found in _CELL.findall(line) if not found[2]]
