"""Results in a CSV file that grows by a line for each run, so that a benchmark resumes."""

import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

FOLDER = Path("campaigns") / "anytime"


def measured(
    path: Path, columns: Sequence[str], keys: Iterable[tuple[Any, ...]], run: Callable[..., float]
) -> pd.DataFrame:
    """A row for each key, with `run(*key)` as its last column. Keys in the file are not run."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+", newline="", buffering=1) as file:
        file.seek(0)
        lines, writer = list(csv.reader(file)), csv.writer(file, lineterminator="\n")
        if not lines:
            writer.writerow(columns)
        known, rows = {tuple(line[:-1]): line[-1] for line in lines}, []
        for key in keys:
            if (value := known.get(tuple(map(str, key)))) is None:
                writer.writerow([*key, value := f"{run(*key):.9g}"])
            rows.append((*key, float(value)))
    return pd.DataFrame(rows, columns=columns)


def show(table: pd.DataFrame, digits: int) -> None:
    """As Markdown."""
    print("|", *(f"{name} |" for name in (*table.index.names, *table.columns)))
    print("| --- " * (table.index.nlevels + table.columns.size) + "|")
    for row in table.reset_index().itertuples(index=False):
        print("|", *(f"{v:.{digits}f} |" if isinstance(v, float) else f"{v} |" for v in row))
    print()
