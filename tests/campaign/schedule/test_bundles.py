import os
import time
from unittest import mock

import pytest

import aosconf
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.schedule.bundles import BundleSize
from tests.campaign.in_process import tune_here
from tests.campaign.toy import recorded


@aosconf.algorithm(x=aosconf.Real(0, 1, static=True))
def instant(run):
    return (run.config["x"] - 0.3) ** 2 + run.seed % 7 / 100


def sizes_after(seconds):
    size = BundleSize()
    return [size.note([each]) or size.runs for each in seconds]


def test_bundles_grow_while_runs_are_short_and_end_with_the_first_slow_one():
    assert sizes_after([0.03] * 20) == [1] * 20
    assert sizes_after([0.01] * 20)[-1] == 5
    sizes = sizes_after([0.0] * 20 + [1.0, 0.0])
    assert (sizes[0], *sizes[-3:]) == (1, 12, 1, 1)


def test_bundles_change_nothing_in_the_record(tmp_path):
    keys = {"target": instant, "trials": 150, "test_runs": 100, "budget": {"evaluations": 1}}
    keys["arms"] = {"static": {"space": "static"}}
    together = {"autospec": True, "side_effect": LocalExecutor.run_together}
    with (
        mock.patch.object(LocalExecutor, "run_together", **together) as run_together,
        mock.patch("aosconf.campaign.results.exports.write_report"),
    ):
        aosconf.tune(keys, out=tmp_path / "bundled", workers=1)
    assert max(len(call.args[1]) for call in run_together.call_args_list) > 4
    tune_here(keys, tmp_path / "singly")
    assert recorded(tmp_path / "bundled") == recorded(tmp_path / "singly")


@aosconf.algorithm(x=aosconf.Real(0, 1, static=True))
def frail(run):
    if run.instance == "timeout":
        time.sleep(9)
    return os._exit(4) if run.instance == "crashed" else 1.0


@pytest.mark.slow
@pytest.mark.parametrize("status", ["timeout", "crashed"])
def test_a_failure_within_a_bundle_is_laid_on_the_run_that_caused_it(tmp_path, status):
    test = [*map(str, range(60)), status, "a", "b"]
    keys = {"target": frail, "test": test, "test_runs": 1, "time_limit": 1}
    keys |= {"budget": {"evaluations": 1}, "arms": {"given": {"config": {}}}}
    with mock.patch("aosconf.campaign.results.exports.write_report"):
        runs = aosconf.tune(keys, out=tmp_path, workers=1).test_runs
    assert len(runs) == 63
    assert runs.query("status != 'ok'")[["instance", "status"]].values.tolist() == [[status] * 2]
