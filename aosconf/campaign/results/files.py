"""The names of the files in a campaign's folder, which may also hold the user's."""

import glob
import json
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from aosconf.analysis.logs import ioh_writing
from aosconf.analysis.report import files as report
from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import FILE, SUMMARY, Store
from aosconf.core.errors import InputError
from aosconf.core.output import Outputs
from aosconf.core.output.folder import WRONG_JSON

_RECOMMENDED = "recommended"
_COCO_LOG = ("bbobexp_f*.info", "data_f*/bbobexp_f*_DIM*.*dat")
# By these, files from before their folder had a record are recognised.
_FIRST_COLUMNS = {
    "trials.csv": b"arm,trial,config_id,instance,seed,cost,status,seconds",
    "test_runs.csv": b"arm,instance,seed,cost,status,seconds,dimension,best,error,evaluations",
    "knob_runs.csv": b"knob,alternative,repeat,instance,seed,cost,status",
}
_SUMMARY_KEYS = {"format", "objective", "arms", "tuner_seconds", "target_seconds", "wall_seconds"}


def result_outputs(folder: Path, scenario: Scenario) -> Outputs:
    return Outputs(folder, "results", partial(_earlier_results, scenario))


def check_folder(folder: Path, scenario: Scenario) -> None:
    """Refuse a folder in which a file of the user's has a name that this campaign will write."""
    if folder.is_file():
        raise InputError(f"{folder} is a file, but a campaign needs a folder. Use another --out.")
    arms = [glob.escape(arm) for arm in scenario.arms]
    names = ["trials.csv", "test_runs.csv", *["knob_runs.csv"] * bool(scenario.study.knobs)]
    names += [SUMMARY, *(f"best/{arm}.json" for arm in (*arms, _RECOMMENDED))]
    if scenario.ioh_log:
        names += [f"ioh/{arm}/{name}" for arm in arms for name in ioh_writing.PATTERNS]
    logs = [f"coco/{arm}" for arm in scenario.arms if scenario.coco_log]
    result_outputs(folder, scenario).check([*names, *_coco_logs(folder, scenario)], logs)
    report.report_outputs(folder).check(report.PATTERNS)


def recommended_file(arms: Iterable[str], arm: str) -> str:
    """An arm that is itself called `recommended` keeps its file."""
    is_taken = any(name.casefold() == _RECOMMENDED for name in arms)
    return f"best/{arm if is_taken else _RECOMMENDED}.json"


def coco_folder(arm: str, instance: str, seed: int) -> str:
    return f"coco/{arm}/{instance}_seed{seed}"


def as_json(value: object) -> bytes:
    return (json.dumps(value, indent=2) + "\n").encode()


def _coco_logs(folder: Path, scenario: Scenario) -> Iterator[str]:
    for arm in scenario.arms if scenario.coco_log else ():
        for index, instance in enumerate(scenario.test if (folder / "coco" / arm).is_dir() else ()):
            for number in range(scenario.test_runs):
                seed = run_seed(scenario.seed, number, index, is_test=True)
                log = glob.escape(coco_folder(arm, instance.name, seed))
                yield from (f"{log}/{name}" for name in _COCO_LOG)


def _earlier_results(scenario: Scenario, folder: Path) -> Iterator[str]:
    if not (folder / FILE).is_file():
        return
    for name, columns in _FIRST_COLUMNS.items():
        with suppress(OSError), (folder / name).open("rb") as file:
            if file.read(len(columns)) == columns:
                yield name
    winners = []
    with suppress(OSError, *WRONG_JSON):
        summary = json.loads((folder / SUMMARY).read_bytes())
        if summary.keys() >= _SUMMARY_KEYS:
            winners = [(name, arm["config"]) for name, arm in summary["arms"].items()]
            yield SUMMARY
    with suppress(InputError), closing(Store(folder)) as store:  # for want of a summary
        winners += [(row["arm"], row["config"]) for row in store.rows("SELECT * FROM tunings")]
    for arm, config in winners:
        for name in (f"best/{arm}.json", f"best/{_RECOMMENDED}.json"):
            with suppress(OSError):
                if arm in scenario.arms and (folder / name).read_bytes() == as_json(config):
                    yield name
    for pattern in _coco_logs(folder, scenario):
        yield from (path.relative_to(folder).as_posix() for path in folder.glob(pattern))
