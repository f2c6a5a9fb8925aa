"""Reads a campaign's store as tables."""

import os
from contextlib import closing
from pathlib import Path

import pandas as pd

from aosconf.analysis.campaign import COLUMNS, Campaign
from aosconf.campaign.store import TEST, TUNE, Row, Store
from aosconf.core.errors import InputError

_RUN = ("instance", "seed", "cost", "status", "seconds", "reason")
_NUMBERS = ("dimension", "best", "error", "evaluations")
_LISTS = ("hits", "history", "trace")
_ARMS = f"""
SELECT arm, kind, tuned, config, COUNT(trial) AS trials, tuner_seconds,
    TOTAL(seconds) AS target_seconds
FROM arms LEFT JOIN (SELECT arm, trial, seconds FROM runs WHERE phase = '{TUNE}') USING (arm)
GROUP BY arm ORDER BY position
"""


def load(folder: str | os.PathLike[str]) -> Campaign:
    """The campaign in a folder as pandas tables, as far as it has come."""
    with closing(Store(Path(folder))) as store, store.transaction():
        if (about := store.get("about")) is None:
            raise InputError(f"{folder}: the campaign has not begun. Run aosconf tune.")
        return Campaign(
            **about,
            name=Path(folder).resolve().name,
            arms=pd.DataFrame(store.rows(_ARMS), columns=COLUMNS["arms"]).astype({"tuned": bool}),
            trials=_table(store, "runs", ("trial", "config_id", *_RUN), f"phase = '{TUNE}'"),
            configs=_table(store, "configs", ("config_id", "config")),
            incumbents=_table(store, "incumbents", ("trial", "config_id", "cost")),
            ablation=_table(store, "ablation", ("step", "change", "cost", "runs")),
            test_runs=_test_runs(store),
        )


def _rows(store: Store, table: str, columns: tuple[str, ...], where: str) -> list[Row]:
    """In the scenario's order of arms, and then by the first column."""
    return store.rows(
        f"SELECT arm, {', '.join(columns)} FROM {table} JOIN (SELECT arm, position FROM arms) "
        f"USING (arm) WHERE {where} ORDER BY position, {columns[0]}"
    )


def _table(store: Store, table: str, columns: tuple[str, ...], where: str = "TRUE") -> pd.DataFrame:
    return pd.DataFrame(_rows(store, table, columns, where), columns=["arm", *columns])


def _test_runs(store: Store) -> pd.DataFrame:
    rows = _rows(store, "runs", ("trial", *_RUN, "details"), f"phase = '{TEST}'")
    missing = dict.fromkeys(_NUMBERS + _LISTS)
    frame = pd.DataFrame(
        [missing | row | row["details"] for row in rows], columns=["arm", *_RUN, *missing]
    )
    return frame.assign(**{name: pd.to_numeric(frame[name]) for name in _NUMBERS})
