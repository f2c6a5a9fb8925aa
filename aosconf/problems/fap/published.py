"""Best-known costs, from a table beside the `.ctr` files."""

import csv
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.filenames import plain_name
from aosconf.core.textfile import UNREADABLE, read_lines
from aosconf.problems.fap.network import MOST_CHANNELS, MOST_COST
from aosconf.problems.fap.records import Record

PUBLISHED = "published.csv"
_COLUMNS = ("file", "channels", "best_known")


def best_known(path: Path, file: str, channels: int) -> int | None:
    """The cost in the table's row for this file and number of channels, if it has one."""
    lines = read_lines(path, any_code_page=True)
    for _, text in lines:
        delimiter = max(",;\t", key=text.count)
        header = [name.lower().replace(" ", "_") for name in _cells(text, delimiter)]
        if set(_COLUMNS) <= set(header):
            break
    else:
        raise InputError(f"{path}: needs a header with the columns {', '.join(_COLUMNS)}.")
    for line, text in lines:
        row = dict(zip(header, _cells(text, delimiter), strict=False))
        record = Record(path, line, [row.get(column, "") for column in _COLUMNS])
        if UNREADABLE in record.fields[0]:
            raise record.error("not valid UTF-8 text. Save the file as UTF-8.")
        is_listed = plain_name(record.fields[0]) == plain_name(file)
        if is_listed and record.whole(1, "channels", MOST_CHANNELS) == channels:
            return record.whole(2, "best_known", MOST_COST) if record.fields[2] else None
    return None


def _cells(text: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([text[: csv.field_size_limit()]], delimiter=delimiter))
    return [cell.strip().strip('"') for cell in cells]
