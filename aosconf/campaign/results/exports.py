"""The files that derive from the store."""

import io
import zipfile
from typing import Any

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import as_csv
from aosconf.analysis.digest import digest
from aosconf.analysis.logs.ioh_writing import ioh_logs
from aosconf.analysis.report import write_report
from aosconf.campaign.results.files import as_json, coco_folder, recommended_file, result_outputs
from aosconf.campaign.runners.trial import OK
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import SUMMARY, Store
from aosconf.campaign.store.database import Row

SUMMARY_FORMAT = 1


def write_exports(campaign: Campaign, store: Store, scenario: Scenario) -> None:
    folder = store.path.parent
    logs = _coco_logs(store) | _ioh_logs(campaign, scenario)
    result_outputs(folder, scenario).replace(logs | _files(campaign, store))
    write_report([campaign], folder)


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
        name: as_json(value) for name, value in documents.items()
    }


def summary(campaign: Campaign, store: Store) -> dict[str, Any]:
    arms = campaign.arms.to_dict("records")
    found = digest(campaign)
    return {
        "format": SUMMARY_FORMAT,
        "objective": campaign.objective,
        "verdict": found["verdict"],
        "arms": {arm["arm"]: _arm(campaign, arm) | found["arms"][arm["arm"]] for arm in arms},
        "tuner_seconds": _total(store, "tuner_seconds", "tunings"),
        "target_seconds": _total(store, "seconds", "runs"),
        "wall_seconds": store.get("wall_seconds"),
    }


def _arm(campaign: Campaign, arm: Row) -> Row:
    trials = campaign.trials[campaign.trials.arm == arm["arm"]]
    tests = campaign.test_runs[campaign.test_runs.arm == arm["arm"]]
    return {
        "config": arm["config"],
        "trials": arm["trials"],
        "repeats": arm["repeats"],
        "failed_runs": int((trials.status != OK).sum() + (tests.status != OK).sum()),
    }


def _coco_logs(store: Store) -> dict[str, bytes]:
    query = (
        "SELECT arm, instance, seed, coco_log FROM runs JOIN arms USING (arm) "
        "WHERE repeat = IFNULL(chosen, 1) AND coco_log IS NOT NULL"
    )
    files: dict[str, bytes] = {}
    for run in store.rows(query):
        folder = coco_folder(run["arm"], run["instance"], run["seed"])
        with zipfile.ZipFile(io.BytesIO(run["coco_log"])) as log:
            files |= {f"{folder}/{name}": log.read(name) for name in log.namelist()}
    return files


def _ioh_logs(campaign: Campaign, scenario: Scenario) -> dict[str, bytes]:
    if not scenario.ioh_log:
        return {}
    maximized = {each.name for each in scenario.test if scenario.runner.maximizes(each)}
    return {
        f"ioh/{arm}/{name}": data
        for arm in campaign.arms["arm"]
        for name, data in ioh_logs(campaign, arm, maximized).items()
    }


def _total(store: Store, column: str, table: str) -> float:
    return float(store.rows(f"SELECT TOTAL({column}) AS total FROM {table}")[0]["total"])
