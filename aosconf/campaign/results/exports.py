"""The files that derive from the store."""

import io
import shlex
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import as_csv
from aosconf.analysis.digest import digest
from aosconf.analysis.failures import SECONDS, result_statuses
from aosconf.analysis.logs.ioh_writing import ioh_logs
from aosconf.analysis.report import write_report
from aosconf.campaign.plan import Plan
from aosconf.campaign.results.files import as_json, coco_folder, recommended_file, result_outputs
from aosconf.campaign.results.records import load
from aosconf.campaign.runners.trial import CAPPED, TIMEOUT
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import SUMMARY, Store
from aosconf.campaign.store.database import Row
from aosconf.control.credit import credits_in
from aosconf.core.errors import InputError

SUMMARY_FORMAT = 1
_LISTS = ("hits", "history", "trace", "front")  # columns of the test runs that no CSV file has


def write_exports(store: Store, plan: Plan) -> Campaign:
    """If the analysis fails, the tables and the winners are written all the same."""
    folder, scenario = store.path.parent, plan.scenario
    campaign, outputs = load(folder), result_outputs(folder, scenario)
    files = _tables(campaign) | _coco_logs(store)
    try:
        found = summary(campaign, store)
        files |= _ioh_logs(campaign, scenario) | {SUMMARY: as_json(found)}
    except Exception as error:
        outputs.replace(files | _winners(campaign, campaign.recommended))
        raise _failed("the verdict", folder, error) from error
    outputs.replace(files | _winners(campaign, arm := found["verdict"]["recommended_arm"]))
    if (config := found["verdict"]["recommended"]) is not None:
        file = folder / recommended_file(found["arms"], arm)
        uses = {"config": file.as_posix(), "run": plan.shell_command(config, file)}
        if plan.runner.is_declared and not credits_in(config):
            language, out = ("c", ".") if plan.runner.is_program else ("python", "control.py")
            uses["export"] = shlex.join(["aosconf", "export", language, str(folder), "--out", out])
        store.set("commands", commands := campaign.commands | {k: v for k, v in uses.items() if v})
        campaign = replace(campaign, commands=commands)
    try:
        write_report([campaign], folder)
    except (InputError, OSError):
        raise
    except Exception as error:
        raise _failed("the report", folder, error) from error
    return campaign


def _failed(what: str, folder: Path, error: Exception) -> InputError:
    return InputError(
        f"{what} could not be made ({type(error).__name__}: {error}). The runs are safe, and "
        f"{folder} has their tables and best/."
    )


def _tables(campaign: Campaign) -> dict[str, bytes]:
    left_out = ["reason"] if campaign.arms["repeats"].max() > 1 else ["reason", "repeat"]
    tables = {
        "trials.csv": campaign.trials.drop(columns=left_out),
        "test_runs.csv": campaign.test_runs.drop(columns=[*left_out, *_LISTS], errors="ignore"),
    }
    if len(campaign.knob_runs):
        tables["knob_runs.csv"] = campaign.knob_runs
    return {name: as_csv(table) for name, table in tables.items()}


def _winners(campaign: Campaign, recommended: str | None) -> dict[str, bytes]:
    configs = dict(zip(campaign.arms["arm"], campaign.arms["config"], strict=True))
    files = {f"best/{name}.json": config for name, config in configs.items()}
    if recommended:
        files[recommended_file(configs, recommended)] = configs[recommended]
    return {name: as_json(config) for name, config in files.items() if config is not None}


def summary(campaign: Campaign, store: Store) -> dict[str, Any]:
    arms = campaign.arms.to_dict("records")
    found = digest(campaign)
    return {
        "format": SUMMARY_FORMAT,
        "objective": campaign.objective,
        "tuner": campaign.tuner,
        "runs": campaign.runs,
        "verdict": found["verdict"],
        "arms": {arm["arm"]: _arm(campaign, arm) | found["arms"][arm["arm"]] for arm in arms},
        "tuner_seconds": _total(store, "tuner_seconds", "tunings"),
        "target_seconds": _total(store, "seconds", "runs") - store.reused()[1],
        "wall_seconds": store.get("wall_seconds"),
    }


def _arm(campaign: Campaign, arm: Row) -> Row:
    trials = campaign.trials[campaign.trials.arm == arm["arm"]]
    tests = campaign.test_runs[campaign.test_runs.arm == arm["arm"]]
    statuses = Counter([*trials.status, *tests.status])
    stopped = {"capped_runs": statuses[CAPPED], "timed_out_runs": statuses[TIMEOUT]}
    results = sum(statuses[status] for status in result_statuses(campaign.objective))
    return {
        "config": arm["config"],
        "trials": arm["trials"],
        "repeats": arm["repeats"],
        "failed_runs": statuses.total() - results,
    } | (stopped if campaign.objective == SECONDS else {})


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
