"""The files that derive from the store."""

import json
import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from aosconf.algorithms.meter import TARGETS
from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import write_csv
from aosconf.analysis.report import write_report
from aosconf.campaign.runners.trial import OK
from aosconf.campaign.store import FORMAT, SUMMARY, Row, Store


def write_exports(campaign: Campaign, store: Store) -> None:
    folder = store.path.parent
    write_csv(campaign.trials.drop(columns="reason"), folder / "trials.csv")
    scalars = campaign.test_runs.drop(columns=["reason", "hits", "history", "trace"])
    write_csv(scalars, folder / "test_runs.csv")
    (folder / "best").mkdir(exist_ok=True)
    for arm in campaign.arms.itertuples():
        _write_json(folder / "best" / f"{arm.arm}.json", arm.config)
        _write_coco_logs(store, arm.arm)
    _write_json(folder / SUMMARY, summary(campaign, store))
    write_report([campaign], folder)


def summary(campaign: Campaign, store: Store) -> dict[str, Any]:
    arms = campaign.arms.to_dict("records")
    return {
        "format": FORMAT,
        "objective": campaign.objective,
        "arms": {arm["arm"]: _arm(campaign, arm) for arm in arms},
        "tuner_seconds": float(campaign.arms.tuner_seconds.sum()),
        "target_seconds": store.rows("SELECT TOTAL(seconds) AS total FROM runs")[0]["total"],
        "wall_seconds": store.get("wall_seconds"),
    }


def _arm(campaign: Campaign, arm: Row) -> Row:
    trials = campaign.trials[campaign.trials.arm == arm["arm"]]
    tests = campaign.test_runs[campaign.test_runs.arm == arm["arm"]]
    fields = {
        "config": arm["config"],
        "trials": arm["trials"],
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
    query = "SELECT instance, seed, coco_log FROM runs WHERE arm = ? AND coco_log IS NOT NULL"
    if runs := store.rows(query, arm):
        from aosconf.problems.bbob.logs import save_log

        folder = store.path.parent / "coco" / arm
        shutil.rmtree(folder, ignore_errors=True)  # an earlier winner's
        for run in runs:
            save_log(run["coco_log"], folder, f"{run['instance']}_seed{run['seed']}")


def _write_json(path: Path, value: object) -> None:
    unfinished = path.with_name(f".{path.name}.part")
    unfinished.write_text(json.dumps(value, indent=2) + "\n", encoding="utf-8")
    unfinished.replace(path)
