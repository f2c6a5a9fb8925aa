"""What a worker makes of each way in which a user's target can go wrong."""

import sys
from contextlib import closing

import pytest

from aosconf import InputError
from aosconf.campaign.executors.local import LocalExecutor
from aosconf.campaign.runners.function import FunctionRunner
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import Trial, run_trial
from aosconf.problems.problem import Instance

SOURCE = """
import os, sys, time, numpy
def cost(config, instance, seed):
    return eval(instance)
"""


def trial(instance, config=None):
    return Trial(config or {}, Instance(instance, "own"), seed=7, config_id=3, instance_id=5)


def test_each_failure_has_its_status_and_reason_and_the_next_trial_runs(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    runner = FunctionRunner(tmp_path / "mine.py", "cost")
    with closing(LocalExecutor(runner, time_limit=2, slots=1)) as executor:
        for code, status, reason in [
            ("1 / 0", "error", "ZeroDivisionError"),
            ("sys.exit(3)", "error", "SystemExit: 3"),
            ("float('nan')", "invalid", "nan"),
            ("-float('inf')", "invalid", "-inf"),
            ("1e300", "invalid", "1e+300"),
            ("'1.5'", "invalid", "returned '1.5'"),
            ("None", "invalid", "returned None"),
            ("time.sleep(1000)", "timeout", "time limit of 2 s"),
            ("os._exit(4)", "crashed", "died 3 times, with exit status 4"),
        ]:
            outcome = executor.run(trial(code))
            assert outcome.status == status and reason in outcome.reason
        assert executor.run(trial("numpy.array(seed / 2)")).cost == 3.5


def test_a_target_that_cannot_be_loaded_stops_the_campaign(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    runner = FunctionRunner(tmp_path / "mine.py", "cots")
    with (
        closing(LocalExecutor(runner, 10, 1)) as executor,
        pytest.raises(InputError, match="'cost'"),
    ):
        executor.run(trial("1"))


@pytest.mark.parametrize(
    ("script", "status", "said"),
    [
        ("echo ' 1.5e0 '; echo noise >&2", "ok", ""),
        ("echo 1.5 0.25", "ok", ""),
        ("echo 1 2 3", "invalid", "'1 2 3\\n'"),
        ("echo best: 1.5", "invalid", "best: 1.5"),
        ("true", "invalid", "printed ''"),
        ("printf '\\377'", "invalid", "not one number"),
        ("echo NaN", "invalid", "nan"),
        (
            "echo 1.5; echo broken >&2; exit 9",
            "error",
            "broken\n\nThe program exited with status 9",
        ),
    ],
)
def test_a_program_must_print_one_number(tmp_path, script, status, said):
    outcome = run_trial(ProgramRunner(("sh", "-c", script), tmp_path), trial("a"))
    assert outcome.status == status and said in outcome.reason
    assert status != "ok" or outcome.cost == 1.5


def test_a_program_is_called_as_irace_calls_it(tmp_path):
    switches = {"b": "--set b=", "off": "--off ", "a": "-a ", "flags": ""}
    runner = ProgramRunner((tmp_path / "run.py",), tmp_path, switches=switches)
    config = {"a": 1e-5, "b": 2, "flags": "-x -y", "text": "$(one word)"}
    assert runner.arguments(trial("my instance", config)) == [
        *(sys.executable, str(tmp_path / "run.py"), "3", "5", "7", "my instance"),
        *("--set", "b=2", "-a", "0.00001", "-x", "-y", "--text", "$(one word)"),
    ]
