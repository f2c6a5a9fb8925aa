"""A failure counts only if it is the run's own, and not left behind by the runs before it."""

import sys
from contextlib import closing

import pytest

from aosconf.campaign.executors import local
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.runners.trial import Outcome, Runner, Trial
from aosconf.problems.problem import Instance

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs rlimits and fork")
LEAKS = {
    "descriptors": "limit('NOFILE', lambda: 30); kept.append(os.open(os.devnull, 0))",
    "memory": "limit('AS', lambda: size() + 2**26); kept.append(bytes(2**22))",
}
PRELUDE = """
import os, time
def size():
    return int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGESIZE")
def limit(name, most):
    import resource
    if not kept:
        resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (most(), most()))
"""
_kept = []  # in a worker


class Executing(Runner):
    """A runner whose instances are lines of code. A run costs its seed."""

    facts = named_files = ()

    def __init__(self, loading=""):
        self.loading = loading

    def prepare(self, trial):
        exec(PRELUDE + self.loading, {"kept": _kept})

    def run(self, trial):
        exec(PRELUDE + trial.instance.name, {"kept": _kept})
        return Outcome(trial.seed)


def trials(*lines):
    return [Trial({}, Instance(line, "own"), seed) for seed, line in enumerate(lines)]


@pytest.fixture
def started(monkeypatch):
    """The workers that are started."""
    workers, start = [], local.Worker
    monkeypatch.setattr(local, "Worker", lambda: workers.append(start()) or workers[-1])
    return workers


@linux_only
@pytest.mark.parametrize(("leak", "is_bundled"), [("descriptors", False), ("memory", True)])
def test_a_leak_fails_no_run_and_is_named(leak, is_bundled):
    asked = trials(*[LEAKS[leak]] * 36)
    with closing(LocalExecutor(Executing(), 60, 1)) as executor:
        if is_bundled:
            outcomes = executor.run_together(asked[:24]) + executor.run_together(asked[24:])
        else:
            outcomes = [executor.run(trial) for trial in asked]
    assert [outcome.cost for outcome in outcomes] == list(range(36))
    said = "".join(outcome.warning for outcome in outcomes)
    assert {"descriptors": "Too many open files", "memory": "MemoryError"}[leak] in said


@linux_only
def test_a_failure_that_breaks_its_worker_is_not_laid_on_the_next_run():
    breaking, innocent = "kept.append(1); 1 / 0", "assert not kept"
    with closing(LocalExecutor(Executing(), 60, 1)) as executor:
        outcomes = executor.run_together(trials(innocent, *[breaking] * 8, innocent, innocent))
    assert [outcome.status for outcome in outcomes] == ["ok", *["error"] * 8, "ok", "ok"]


@linux_only
def test_real_failures_start_one_more_worker_in_all(started):
    with closing(LocalExecutor(Executing(), 60, 1)) as executor:
        outcomes = [executor.run(trial) for trial in trials(*["pass", "1 / 0"] * 20)]
    assert [outcome.status for outcome in outcomes] == ["ok", "error"] * 20
    assert len(started) == 2


@pytest.mark.slow
def test_real_failures_start_few_workers_where_none_can_fork(started):
    thread = "import threading; kept or kept.append(threading.Timer(99, int).start())"
    with closing(LocalExecutor(Executing(loading=thread), 60, 1)) as executor:
        outcomes = executor.run_together(trials("pass", *["1 / 0"] * 20))
    assert [outcome.status for outcome in outcomes] == ["ok", *["error"] * 20]
    assert len(started) == 1 + 6 + 2 + 2 + 1  # spares of 1, 2, 3 and 4 or more runs


def test_a_used_worker_that_cannot_load_a_trial_gives_way():
    with closing(LocalExecutor(Executing(loading="assert not kept"), 60, 1)) as executor:
        assert [executor.run(trial).cost for trial in trials(*["kept.append(1)"] * 2)] == [0, 1]


@pytest.mark.slow
def test_a_timeout_is_tried_again_until_one_is_confirmed_at_that_age(tmp_path):
    slow_when_used = "time.sleep(99 * len(kept)); kept.append(1)"
    hangs = f"open({str(tmp_path / 'hung')!r}, 'ab', 0).write(b'.'); time.sleep(99)"
    with closing(LocalExecutor(Executing(), 1, 1)) as executor:
        asked = trials(slow_when_used, slow_when_used, "pass", hangs, "pass", hangs)
        statuses = [executor.run(trial).status for trial in asked]
    assert statuses == ["ok", "ok", "ok", "timeout", "ok", "timeout"]
    assert (tmp_path / "hung").read_text() == "..."
