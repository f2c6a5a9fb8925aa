import json
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing

import psutil
import pytest
from distributed import LocalCluster

from aosconf import InputError
from aosconf.campaign.executors import cluster, open_executor, remote
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import Trial
from aosconf.problems.problem import Instance
from tests.campaign.toy import is_gone, recorded, start_tune, started_runs, wait_until, write_toy

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """The address of a real scheduler, and the processes of its two workers."""
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            environment = os.environ | {"TOY_SECONDS": "0.05"}
            process = stack.enter_context(subprocess.Popen(command, env=environment))
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        start("scheduler", "--port", 0, "--scheduler-file", file)
        options = ["--scheduler-file", file, "--nthreads", 1, "--no-nanny", "--local-directory"]
        workers = [start("worker", *options, tmp_path / f"disk{i}") for i in range(2)]
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        wait_until(lambda: len(list(tmp_path.glob("disk*/*/worker-*/"))) == 2)
        yield json.loads(file.read_text())["address"], [psutil.Process(w.pid) for w in workers]


def has_a_copy(disk):
    """Of the target. A worker may be removing its folders meanwhile, which `walk` tolerates."""
    return any("toy.py" in files for _, _, files in os.walk(disk))


def test_a_cluster_that_loses_a_worker_gives_the_local_result(tmp_path, dask, tune, undisturbed):
    address, (victim, survivor) = dask
    only_copies = "assert '/disk' in __file__ and '/disk' in instance"
    orphans = []

    def kill_a_busy_worker():
        wait_until(lambda: len(started_runs(tmp_path)) >= 20 and victim.children())
        orphans.extend(victim.children(recursive=True))
        victim.kill()

    killer = threading.Thread(target=kill_a_busy_worker, daemon=True)
    killer.start()
    tune(write_toy(tmp_path, only_copies), tmp_path / "out", workers=None, scheduler=address)
    assert recorded(tmp_path / "out") == undisturbed
    assert orphans and all(map(is_gone, orphans))
    assert not survivor.children()
    assert not has_a_copy(tmp_path / "disk1")


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_however_tune_ends_it_leaves_nothing_on_the_workers(tmp_path, dask, ending):
    address, workers = dask
    scenario = write_toy(tmp_path, "time.sleep(1000)")
    scenario.write_text(scenario.read_text().replace('space = "space.json"', "config = {}"))
    with start_tune(scenario, tmp_path / "out", "--scheduler", address) as process:
        wait_until(lambda: len(started_runs(tmp_path)) == 2)
        children = [child for worker in workers for child in worker.children(recursive=True)]
        disks = list(tmp_path.glob("disk*"))
        assert all(map(has_a_copy, disks))
        process.send_signal(ending)
    wait_until(lambda: all(map(is_gone, children)) and not any(map(has_a_copy, disks)))
    assert children and not any(worker.children() for worker in workers)
    assert len(started_runs(tmp_path)) == 2  # none of those that were waiting


def test_a_scheduler_that_is_not_there_is_named(tmp_path, tune, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTION_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no dask scheduler answers at {address}"):
            tune(write_toy(tmp_path), tmp_path / "out", workers=None, scheduler=address)


@pytest.fixture
def nearby(tmp_path):
    """A cluster within this process."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "disk"}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **options) as running:
        yield running


@pytest.fixture
def call_solver(tmp_path, nearby):
    """Runs a program that needs a solver and a file beside its instance, neither of them listed."""
    texts = {"runner": './solver "$4"', "solver": 'cat "$1.best"', "a": "", "a.best": "1.5"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o700)
    runner = ProgramRunner((tmp_path / "runner",), tmp_path)

    def call():
        with closing(open_executor(runner, 60, 1, nearby.scheduler_address)) as executor:
            return executor.run(Trial({}, Instance("a", "own", (tmp_path / "a",)), 1))

    return call


def test_a_program_runs_in_its_own_folder_on_a_shared_disk(call_solver):
    assert call_solver().cost == 1.5


def test_without_a_shared_disk_a_failed_program_says_what_was_sent(call_solver, monkeypatch):
    monkeypatch.setattr(remote.Workspace, "_has", lambda *_: False)
    reason = call_solver().reason
    assert "./solver: not found" in reason and "sent only runner. List in target.files" in reason


def test_a_worker_with_other_code_of_the_same_version_is_refused(
    call_solver, tmp_path, monkeypatch
):
    versions = []
    for index, code in enumerate([b"a = 1\n", b"a = 1\r\n", b"a = 2\n"]):
        (tmp_path / str(index) / "core").mkdir(parents=True)
        (tmp_path / str(index) / "core" / "a.py").write_bytes(code)
        monkeypatch.setattr("aosconf.__file__", str(tmp_path / str(index) / "__init__.py"))
        versions.append(remote.installed_version())
    assert versions[0] == versions[1]
    monkeypatch.setattr(remote, "installed_version", iter(versions[1:]).__next__)
    with pytest.raises(InputError) as refusal:
        call_solver()
    assert f"has aosconf {versions[2]}, and this machine has {versions[1]}" in str(refusal.value)


def test_a_campaign_says_whenever_no_worker_is_left(tmp_path, nearby, monkeypatch, caplog):
    monkeypatch.setattr(cluster, "_RECOUNT_SECONDS", 0.02)
    caplog.set_level("INFO", "aosconf")
    runner = ProgramRunner(("true",), tmp_path)
    with closing(open_executor(runner, 60, 1, nearby.scheduler_address)):
        for times in (1, 2):
            for workers, said in [(0, "has no workers"), (1, "has workers now")]:
                nearby.scale(workers)
                wait_until(lambda: caplog.text.count(said) == times, seconds=30)  # noqa: B023
