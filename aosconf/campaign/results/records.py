"""Reads a campaign's store as tables."""

import os
from contextlib import closing
from pathlib import Path

import pandas as pd

from aosconf.analysis.campaign import COLUMNS, Campaign
from aosconf.campaign.runners.trial import OTHER_COST
from aosconf.campaign.store import TEST, TUNE, Store
from aosconf.campaign.store.database import Row
from aosconf.core.errors import InputError

_RUN = ("instance", "seed", "cost", "status", "seconds", "reason")
_NUMBERS = ("dimension", "best", "error", "evaluations")
_LISTS = ("hits", "history", "trace")
_OPTIONAL = ("broken", "budget_costs")
_SPENT = f"""
SELECT arm, repeat, COUNT(*) AS runs, TOTAL(seconds) AS seconds FROM runs WHERE phase = '{TUNE}'
GROUP BY arm, repeat"""
_ARMS = f"""
WITH spent AS ({_SPENT})
SELECT arm, kind, tuned, baseline_of,
    (SELECT config FROM tunings WHERE (arm, repeat) = (a.arm, IFNULL(chosen, 1))) AS config,
    (SELECT IFNULL(MAX(runs), 0) FROM spent WHERE arm = a.arm) AS trials,
    (SELECT TOTAL(tuner_seconds) FROM tunings WHERE arm = a.arm) AS tuner_seconds,
    (SELECT TOTAL(seconds) FROM spent WHERE arm = a.arm) AS target_seconds
FROM arms AS a ORDER BY position"""
_TUNINGS = f"""
SELECT arm, repeat, config, IFNULL(runs, 0) AS trials, selection_cost, position,
    repeat = IFNULL(chosen, 1) AS chosen
FROM tunings LEFT JOIN arms USING (arm) LEFT JOIN ({_SPENT}) USING (arm, repeat)
WHERE config != 'null' ORDER BY position, arm, repeat"""
_KNOB_RUNS = f"""
SELECT arm, repeat, instance, seed, cost, status FROM runs
WHERE phase = '{TEST}' AND arm NOT IN (SELECT arm FROM arms) ORDER BY arm, repeat, trial"""


def load(folder: str | os.PathLike[str]) -> Campaign:
    """Read a campaign as pandas tables, as far as it has come.

    Args:
        folder: The folder that `tune` wrote. It is not changed, and may be read-only.

    Returns:
        The campaign's settings and tables.

    Raises:
        InputError: If the folder holds no campaign, or one of a later release.
    """
    with closing(Store(Path(folder))) as store, store.transaction():
        if (about := store.get("about")) is None:
            raise InputError(f"{folder}: the campaign has not begun. Run aosconf tune.")
        repeats, tunings, tests = store.get("repeats", {}), store.rows(_TUNINGS), _test_runs(store)
        arms = [row | {"repeats": repeats.get(row["arm"], 1)} for row in store.rows(_ARMS)]
        of_arms = [row for row in tunings if row["position"] is not None]
        of_knobs = [row for row in tunings if row["position"] is None]
        knob_runs = _of_knobs("knob_runs", store.rows(_KNOB_RUNS), store)
        dimensions = tests.groupby("instance")["dimension"].max()
        return Campaign(
            **about,
            **store.get("judging", {}),
            name=Path(folder).resolve().name,
            extensions=store.get("extensions", 0),
            recommended=store.get("recommended"),
            declaration=store.get("declaration"),
            arms=_frame("arms", arms).astype({"tuned": bool}),
            tunings=_frame("tunings", of_arms).astype({"chosen": bool, "selection_cost": float}),
            trials=_table(store, "runs", ("trial", "config_id", *_RUN), f"phase = '{TUNE}'"),
            configs=_table(store, "configs", ("config_id", "config")),
            incumbents=_table(store, "incumbents", ("trial", "config_id", "cost")),
            ablation=_frame("ablation", store.rows(_in_order("ablation", ("*",), "TRUE", "step"))),
            test_runs=tests,
            alternatives=_of_knobs("alternatives", of_knobs, store).astype(
                {"selection_cost": float}
            ),
            knob_runs=knob_runs.assign(dimension=knob_runs["instance"].map(dimensions)),
        )


def _frame(table: str, rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=COLUMNS[table])


def _in_order(table: str, columns: tuple[str, ...], where: str, order: str) -> str:
    """A query for the rows of arms, in the scenario's order of arms."""
    return (
        f"SELECT {', '.join(columns)} FROM {table} JOIN (SELECT arm, position FROM arms) "
        f"USING (arm) WHERE {where} ORDER BY position, {order}"
    )


def _table(store: Store, table: str, own: tuple[str, ...], where: str = "TRUE") -> pd.DataFrame:
    columns = ("arm", *own, "repeat")
    rows = store.rows(_in_order(table, columns, where, f"repeat, {own[0]}"))
    return pd.DataFrame(rows, columns=columns)


def _test_runs(store: Store) -> pd.DataFrame:
    """They are numbered seed by seed, and listed instance by instance."""
    order = f"repeat, (trial - 1) % {len(store.get('fingerprint')['test'])}, trial"
    rows = store.rows(
        _in_order("runs", ("arm", *_RUN, "repeat", "details"), f"phase = '{TEST}'", order)
    )
    missing = dict.fromkeys(_NUMBERS + _LISTS)
    present = [name for name in _OPTIONAL if any(name in row["details"] for row in rows)]
    frame = pd.DataFrame(
        [missing | row | row["details"] for row in rows],
        columns=["arm", *_RUN, *missing, "repeat", *present],
    )
    if any(OTHER_COST in row["details"] for row in rows):  # no curves are better than wrong ones
        frame = frame.assign(hits=None, history=None)
    return frame.assign(**{name: pd.to_numeric(frame[name]) for name in _NUMBERS})


def _of_knobs(table: str, rows: list[Row], store: Store) -> pd.DataFrame:
    """In the order in which the knobs are declared."""
    knobs, adaptive = store.get("knobs", []), store.get("adaptive", [])
    for row in rows:
        row["knob"], _, row["alternative"] = row["arm"].rpartition("/")
        row["adaptive"] = row["arm"] in adaptive
    return _frame(table, sorted(rows, key=lambda row: knobs.index(row["knob"])))
