"""A campaign's test runs as IOHprofiler's logs, for IOHanalyzer."""

import json
import re
from collections.abc import Collection
from typing import Any

import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.logs.ioh_index import OWN_SUITE
from aosconf.analysis.logs.ioh_suites import BBOB_NAMES
from aosconf.analysis.targets import has

PATTERNS = ("IOHprofiler_f*.json", "data_f*/IOHprofiler_f*_DIM*.dat")
_VERSION = "0.4.2"  # of ioh, whose layout this is; readers tell the layouts apart by it
_BBOB = re.compile(r"bbob_f(\d+)_i(\d+)_d\d+")


def ioh_logs(campaign: Campaign, arm: str, maximized: Collection[str] = ()) -> dict[str, bytes]:
    """The files for the successful test runs of an arm's chosen repeat, by their names.

    On bbob the values are errors. Any other instance is a function of its own, with its costs.

    Args:
        campaign: The campaign.
        arm: One of its arms.
        maximized: The instances whose costs are the negatives of the values to log.
    """
    tunings, runs = campaign.tunings, campaign.test_runs
    chosen = tunings["repeat"][(tunings["arm"] == arm) & tunings["chosen"]].tolist() or [1]
    numbers = {name: n for n, name in enumerate(runs["instance"].unique(), start=1)}
    runs = runs[(runs["arm"] == arm) & runs["repeat"].isin(chosen) & has(runs, "history")]
    functions: dict[tuple[int, str], dict[int, list[Any]]] = {}
    for run in runs.assign(dimension=pd.to_numeric(runs["dimension"]).fillna(1)).itertuples():
        if campaign.family == "bbob" and (name := _BBOB.fullmatch(run.instance)):
            function, instance = (int(name[1]), BBOB_NAMES[int(name[1]) - 1]), int(name[2])
            rows = [(at, cost - run.best + run.error) for at, cost in run.history]
        else:
            function, instance = (numbers[run.instance], run.instance), 1
            rows = [(at, -cost if function[1] in maximized else cost) for at, cost in run.history]
        logged = instance, int(run.evaluations), rows
        functions.setdefault(function, {}).setdefault(int(run.dimension), []).append(logged)
    about = {
        "version": _VERSION,
        "suite": "BBOB" if campaign.family == "bbob" else OWN_SUITE,
        "algorithm": {"name": arm, "info": f"{campaign.target}, in the campaign {campaign.name}"},
        "attributes": ["evaluations", "raw_y"],
    }
    files: dict[str, bytes] = {}
    for (number, label), dimensions in functions.items():
        function_keys = {"function_id": number, "function_name": label}
        files |= _function(about | function_keys | {"maximization": label in maximized}, dimensions)
    return files


def _function(about: dict[str, Any], dimensions: dict[int, list[Any]]) -> dict[str, bytes]:
    number = about["function_id"]
    stem = f"f{number}_{re.sub(r'[^A-Za-z0-9]+', '_', about['function_name'])[-60:]}"
    files, scenarios = {}, []
    for dimension, runs in dimensions.items():
        path, lines, listed = f"data_{stem}/IOHprofiler_f{number}_DIM{dimension}.dat", [], []
        for instance, evaluations, rows in runs:
            at, best = rows[-1]
            ending = [(evaluations, best)] * (evaluations > at)  # which tells a run's length
            lines += ["evaluations raw_y", *(f"{e} {float(y)!r}" for e, y in [*rows, *ending])]
            found = {"evals": at, "y": best, "x": []}
            listed.append({"instance": instance, "evals": evaluations, "best": found})
        files[path] = ("\n".join(lines) + "\n").encode()
        scenarios.append({"dimension": dimension, "path": path, "runs": listed})
    index = json.dumps(about | {"scenarios": scenarios}) + "\n"
    return files | {f"IOHprofiler_{stem}.json": index.encode()}
