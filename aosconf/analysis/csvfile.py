"""CSV files in which text stays text when a spreadsheet opens them."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    texts = table.select_dtypes(exclude="number").columns
    safe = table.assign(**{name: table[name].map(_as_text) for name in texts})
    # With CR LF as the line end, a field that holds either of them is quoted.
    text = safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\r\n")
    return text.encode(errors="replace")


def _as_text(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value
