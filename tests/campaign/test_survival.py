"""Real processes meet real misfortunes, and the campaign ends as if nothing had happened."""

import os
import random
import resource
import signal
from collections import Counter

import psutil
import pytest

from aosconf import InputError
from aosconf.campaign.results.status import read_status
from tests.campaign.toy import (
    count_recorded,
    is_gone,
    recorded,
    start_tune,
    started_runs,
    wait_until,
    write_toy,
)

pytestmark = pytest.mark.slow


def start_slowly(scenario, out, hash_seed=0, **popen):
    environment = os.environ | {"TOY_SECONDS": "0.1", "PYTHONHASHSEED": str(hash_seed)}
    return start_tune(scenario, out, "--workers", 2, env=environment, **popen)


def run_keys(record):
    """The tuning runs of a record, as the toy logs them."""
    configs = {row["config_id"]: row["config"] for row in record["configs"]}
    return {
        repr((sorted(configs[run["config_id"]].items()), run["instance"], run["seed"]))
        for run in record["runs"]
        if run["phase"] == "tune"
    }


def test_sigkill_at_random_moments_loses_and_repeats_no_finished_trial(tmp_path, tune, undisturbed):
    scenario, out = write_toy(tmp_path), tmp_path / "out"
    moments = sorted(random.Random(1).sample(range(1, 125), 3))
    stops = []
    for hash_seed, moment in enumerate(moments):
        with start_slowly(scenario, out, hash_seed) as process:
            wait_until(lambda moment=moment: len(started_runs(tmp_path)) >= moment)
            children = psutil.Process(process.pid).children(recursive=True)
            process.kill()
        wait_until(lambda children=children: all(map(is_gone, children)))
        stops.append((len(started_runs(tmp_path)), run_keys(recorded(out))))
        assert read_status(out)["state"] == "interrupted"
    tune(scenario, out)
    assert recorded(out) == undisturbed
    started = [run for _, run in started_runs(tmp_path)]
    for count, finished in stops:
        assert finished.isdisjoint(started[count:])
    assert len(started) <= len(undisturbed["runs"]) + 2 * len(moments)  # one for each worker


def test_ctrl_c_ends_every_process_and_a_second_tune_is_refused(tmp_path, tune, undisturbed):
    scenario, out = write_toy(tmp_path), tmp_path / "out"
    with start_slowly(scenario, out, process_group=0) as process:
        wait_until(lambda: count_recorded(out) >= 10)
        process.send_signal(signal.SIGSTOP)  # so that it cannot finish meanwhile
        try:
            assert read_status(out)["state"] == "running"
            with pytest.raises(InputError, match="in use by another"):
                tune(scenario, out)
        finally:
            process.send_signal(signal.SIGCONT)
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate()
    assert process.returncode == 130
    assert "resumes" in errors and "Traceback" not in errors
    assert children and all(map(is_gone, children))
    tune(scenario, out)
    assert recorded(out) == undisturbed


def test_a_killed_worker_has_its_trial_run_again(tmp_path, tune, undisturbed):
    fault = "if len(open(log.name).readlines()) == 30: os.kill(os.getpid(), 9)"
    tune(write_toy(tmp_path, fault), tmp_path / "out")
    assert recorded(tmp_path / "out") == undisturbed
    runs = started_runs(tmp_path)
    assert runs[29][1] == runs[30][1] and runs[29][0] != runs[30][0]
    assert Counter(run for _, run in runs).most_common(2)[1][1] == 1


def test_a_full_disk_stops_the_campaign_and_it_resumes_later(tmp_path, tune, undisturbed):
    def fill_up():  # the system refuses writes beyond this size, as it does on a full disk
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    scenario, out = write_toy(tmp_path), tmp_path / "out"
    with start_tune(scenario, out, "--workers", 1, preexec_fn=fill_up) as process:
        _, errors = process.communicate()
    assert process.returncode == 2
    assert "free some space" in errors and "Traceback" not in errors
    assert 0 < count_recorded(out) < 120
    assert not any(psutil.pid_exists(int(pid)) for pid, _ in started_runs(tmp_path))
    tune(scenario, out)
    assert recorded(out) == undisturbed


def test_sigkill_also_ends_a_busy_target_and_what_it_started(tmp_path):
    fault = "os.system('sleep 1000 & echo > started'); 9 ** 9 ** 99  # holds the GIL"
    scenario = write_toy(tmp_path, fault)
    text = scenario.read_text()
    scenario.write_text(text.replace('space = "space.json"', "config = {}"))
    with start_tune(scenario, tmp_path / "out", "--workers", 1, cwd=tmp_path) as process:
        wait_until((tmp_path / "started").exists)
        group = os.getpgid(int(started_runs(tmp_path)[0][0]))
        members = [p for p in psutil.process_iter() if not is_gone(p) and group_of(p) == group]
        process.kill()
    assert len(members) >= 3  # the guard, the worker and the sleeper
    wait_until(lambda: all(map(is_gone, members)))


def group_of(process):
    try:
        return os.getpgid(process.pid)
    except ProcessLookupError:
        return None
