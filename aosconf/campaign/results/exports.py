"""The files that derive from the store."""

import json
import shutil
from collections.abc import Iterable
from typing import Any

import pandas as pd

from aosconf.algorithms.meter import TARGETS
from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import as_csv
from aosconf.analysis.report import write_report
from aosconf.campaign.runners.trial import OK
from aosconf.campaign.store import SUMMARY, Store
from aosconf.campaign.store.database import Row

SUMMARY_FORMAT = 1
_RECOMMENDED = "recommended"


def write_exports(campaign: Campaign, store: Store) -> None:
    folder = store.path.parent
    (folder / "best").mkdir(exist_ok=True)
    for name, data in _files(campaign, store).items():
        (folder / name).write_bytes(data)
    for arm in campaign.arms["arm"]:
        _write_coco_logs(store, arm)
    write_report([campaign], folder)


def recommended_file(arms: Iterable[str], arm: str) -> str:
    """An arm that is itself called `recommended` keeps its file."""
    is_taken = any(name.casefold() == _RECOMMENDED for name in arms)
    return f"best/{arm if is_taken else _RECOMMENDED}.json"


def _files(campaign: Campaign, store: Store) -> dict[str, bytes]:
    left_out = ["reason"] if campaign.arms["repeats"].max() > 1 else ["reason", "repeat"]
    tables = {
        "trials.csv": campaign.trials.drop(columns=left_out),
        "test_runs.csv": campaign.test_runs.drop(columns=[*left_out, "hits", "history", "trace"]),
    }
    if len(campaign.knob_runs):
        tables["knob_runs.csv"] = campaign.knob_runs
    found = summary(campaign, store)
    configs = {f"best/{name}.json": arm["config"] for name, arm in found["arms"].items()}
    if arm := found["verdict"]["recommended_arm"]:
        configs[recommended_file(found["arms"], arm)] = found["verdict"]["recommended"]
    documents = {name: c for name, c in configs.items() if c is not None} | {SUMMARY: found}
    return {name: as_csv(table) for name, table in tables.items()} | {
        name: (json.dumps(value, indent=2) + "\n").encode() for name, value in documents.items()
    }


def summary(campaign: Campaign, store: Store) -> dict[str, Any]:
    arms = campaign.arms.to_dict("records")
    best = campaign.recommended or campaign.test_runs.groupby("arm").cost.mean().idxmin()
    config = campaign.arms.set_index("arm")["config"][best]
    return {
        "format": SUMMARY_FORMAT,
        "objective": campaign.objective,
        "verdict": {"recommended": config, "recommended_arm": best},
        "arms": {arm["arm"]: _arm(campaign, arm) for arm in arms},
        "tuner_seconds": _total(store, "tuner_seconds", "tunings"),
        "target_seconds": _total(store, "seconds", "runs"),
        "wall_seconds": store.get("wall_seconds"),
    }


def _arm(campaign: Campaign, arm: Row) -> Row:
    trials = campaign.trials[campaign.trials.arm == arm["arm"]]
    tests = campaign.test_runs[campaign.test_runs.arm == arm["arm"]]
    fields = {
        "config": arm["config"],
        "trials": arm["trials"],
        "repeats": arm["repeats"],
        "test_mean": float(tests.cost.mean()),
        "failed_runs": int((trials.status != OK).sum() + (tests.status != OK).sum()),
    }
    if campaign.test_runs.hits.notna().any():
        fields["targets_reached"] = _targets_reached(tests.hits)
    return fields


def _targets_reached(hits: pd.Series) -> float:
    reached = sum(hit is not None for run in hits.dropna() for hit in run)
    return reached / (TARGETS.size * len(hits))


def _write_coco_logs(store: Store, arm: str) -> None:
    query = (
        "SELECT instance, seed, coco_log FROM runs JOIN arms USING (arm) "
        "WHERE arm = ? AND repeat = chosen AND coco_log IS NOT NULL"
    )
    if runs := store.rows(query, arm):
        from aosconf.problems.bbob.logs import save_log

        folder = store.path.parent / "coco" / arm
        shutil.rmtree(folder, ignore_errors=True)  # an earlier winner's
        for run in runs:
            save_log(run["coco_log"], folder, f"{run['instance']}_seed{run['seed']}")


def _total(store: Store, column: str, table: str) -> float:
    return float(store.rows(f"SELECT TOTAL({column}) AS total FROM {table}")[0]["total"])
