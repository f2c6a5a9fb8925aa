"""Reads a campaign's store as tables."""

import os
from contextlib import closing
from pathlib import Path

import pandas as pd

from aosconf.analysis.campaign import COLUMNS, Campaign
from aosconf.analysis.verdict.findings import ADAPTIVE_LEVELS, Findings
from aosconf.campaign.results import earlier
from aosconf.campaign.runners.trial import OTHER_COST
from aosconf.campaign.store import CONFIRM, TEST, TUNE, Repeat, Store
from aosconf.campaign.store.database import Row
from aosconf.campaign.store.schema import key_of
from aosconf.core.errors import InputError

_RUN = ("instance", "seed", "cost", "status", "seconds", "reason")
_NUMBERS = ("dimension", "best", "error", "evaluations")
_LISTS = ("hits", "history", "trace")
_OPTIONAL = ("broken", "budget_costs", "hypervolume", "igd+", "front")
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
SELECT arm, repeat, config, IFNULL(runs, 0) AS trials, selection_cost,
    repeat = IFNULL(chosen, 1) AS chosen
FROM tunings JOIN arms USING (arm) LEFT JOIN ({_SPENT}) USING (arm, repeat)
WHERE config != 'null' ORDER BY position, repeat"""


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
        findings = store.get("findings")
        alternatives, of_knobs = _of_knobs(store) if findings else earlier.knob_rows(store)
        knob_runs = _frame("knob_runs", of_knobs)
        dimensions = tests.groupby("instance")["dimension"].max()
        campaign = Campaign(
            **about,
            **store.get("judging", {}),
            name=Path(folder).resolve().name,
            extensions=store.get("extensions", 0),
            recommended=store.get("recommended"),
            declaration=store.get("declaration"),
            findings=findings and Findings.from_record(findings),
            runs=store.count_runs() - store.reused()[0],
            wall_seconds=store.get("wall_seconds", 0.0),
            has_test_instances=bool(store.get("fingerprint")["test"]),
            commands={name: text for name, text in store.get("commands", {}).items() if text},
            arms=_frame("arms", arms).astype({"tuned": bool}),
            tunings=_frame("tunings", tunings).astype({"chosen": bool, "selection_cost": float}),
            trials=_table(store, "runs", ("trial", "config_id", *_RUN), f"phase = '{TUNE}'"),
            configs=_table(store, "configs", ("config_id", "config")),
            incumbents=_table(store, "incumbents", ("trial", "config_id", "cost")),
            ablation=_frame("ablation", store.rows(_in_order("ablation", ("*",), "TRUE", "step"))),
            test_runs=tests,
            alternatives=_frame("alternatives", alternatives).astype({"selection_cost": float}),
            knob_runs=knob_runs.assign(dimension=knob_runs["instance"].map(dimensions)),
        )
    return campaign if findings or not of_knobs else earlier.with_findings(campaign)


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


def _of_knobs(store: Store) -> tuple[list[Row], list[Row]]:
    """The rows of `alternatives` and of `knob_runs`, from the line-up of the study's test."""
    tested, alternatives, runs = store.get("tested"), [], []
    for knob in tested["knobs"]:
        for name, config in knob["configs"].items():
            own = {"knob": knob["name"], "alternative": name, "repeat": 1}
            found = {
                "trials": knob["trials"].get(name, 0),
                "selection_cost": knob["costs"].get(name),
            }
            is_adaptive = knob["levels"].get(name) in ADAPTIVE_LEVELS
            alternatives.append(own | found | {"config": config, "adaptive": is_adaptive})
            made = store.runs(Repeat(key_of(config), tested["stream"]), CONFIRM)
            runs += [own | run for run in made.values()]
    return alternatives, runs
