import json
import math
import os
import sys
from pathlib import Path

import pytest

from aosconf.space.targets import TARGET_NAMES
from tests.irace.scenarios import answer, builtin, call, exported, own

TARGETS = Path(__file__).parents[2] / "targets"
MOODY = """
import os, sys, time, warnings
print("importing")

def f(config, instance, seed):
    print("working"), warnings.warn("careful"), os.system("echo a child >&2")
    if config["mood"] == "raises":
        raise RuntimeError("out of cheese")
    if config["mood"] == "dies":
        os._exit(3)
    if config["mood"] == "hangs":
        time.sleep(600)
    return float("nan") if config["mood"] == "nan" else len(instance) + seed + config["n"] / 2
"""


def moody(tmp_path, settings=""):
    space = 'mood "" c (fine, raises, dies, hangs, nan)\nn "" i (0, 9)'
    files = {"space.txt": space, "moody.py": MOODY}
    return exported(own(tmp_path, 'function = "moody.py:f"', files, f"penalty = 99\n{settings}"))


def test_both_runners_and_aosconf_run_give_the_same_cost(cli, tmp_path):
    instance, tail = "bbob_f003_i01_d02", ["--set", "F.control=jade", "--set", "NP=11"]
    run = cli("run", "de", instance, "--seed", 7, "--evaluations", 300, "--json", *tail)
    expected = (0, f"{math.log10(json.loads(run.stdout)['error'])}\n")
    folder = exported(builtin(tmp_path, "de"))
    assert answer(call(folder / "target-runner", 1, 1, 7, instance, *tail)) == expected
    by_hand = [TARGETS / "de-runner", "testConfig1", "1t", 7, instance, "--evaluations", 300]
    assert answer(call(sys.executable, *by_hand, *tail)) == expected


@pytest.mark.compiled
@pytest.mark.parametrize("target", TARGET_NAMES[1:])
def test_each_target_has_a_runner_that_agrees_with_aosconf_run(cli, tmp_path, target):
    instance = next(builtin(tmp_path, target).parent.glob("*.dat"), "bbob_f3_i1_d2")
    run = cli("run", target, instance, "--seed", 7, "--evaluations", 50, "--json")
    runner, options = TARGETS / f"{target}-runner", ["--evaluations", 50, "--objective", "best"]
    assert os.access(runner, os.X_OK)
    printed = answer(call(sys.executable, runner, 1, 1, 7, instance, *options))
    assert printed == (0, f"{float(json.loads(run.stdout)['best'])}\n")


@pytest.mark.compiled
def test_runners_that_start_together_on_a_cold_cache_print_one_number(tmp_path):
    kernel = "from aosconf.core.jit import kernel\n\n@kernel\ndef half(n):\n    return n / 2\n"
    cost = "def f(config, instance, seed):\n    return half(config['n'])"
    files = {"space.txt": 'n "" i (0, 9)', "cost.py": kernel + cost}
    runner = exported(own(tmp_path, 'function = "cost.py:f"', files)) / "target-runner"
    env = os.environ | {"AOSCONF_CACHE": str(tmp_path / "cache")}
    started = [call(runner, 1, 1, 1, "a%20b", "--set", f"n={n}", env=env) for n in (1, 2, 3)]
    assert list(map(answer, started)) == [(0, "0.5\n"), (0, "1.0\n"), (0, "1.5\n")]
    assert any((tmp_path / "cache").iterdir())


def test_nothing_that_a_target_prints_reaches_irace(tmp_path):
    runner, tail = moody(tmp_path) / "target-runner", ["--set", "mood=fine", "--set", "n=1"]
    assert answer(call(runner, 1, 1, 10, "a%20b", *tail)) == (0, "13.5\n")


@pytest.mark.parametrize(
    ("mood", "reason"),
    [("raises", "out of cheese"), ("dies", "status 3"), ("hangs", "timeout"), ("nan", "is nan")],
)
def test_a_failed_run_costs_the_penalty_and_is_logged(tmp_path, mood, reason):
    folder = moody(tmp_path, "time_limit = 0.1" if mood == "hangs" else "")
    runner = call(folder / "target-runner", 1, 1, 1, "a%20b", "--set", f"mood={mood}")
    assert answer(runner) == (0, "99.0\n")
    assert reason in (folder / "failures.log").read_text()


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("../moody.py", "import missing_module", "cannot be imported"),
        ("target.json", '{"format": 2}', "Export it again"),
    ],
)
def test_a_broken_set_up_stops_irace(tmp_path, file, text, message):
    folder = moody(tmp_path)
    (folder / file).write_text(text)
    status, output = answer(call(folder / "target-runner", 1, 1, 1, "a%20b"))
    assert status == 2 and message in output


def test_a_program_gets_the_switches_of_its_own_parameter_file(tmp_path):
    files = {
        "space.txt": 'z "--" c (as, ras)\nants "--ants " i (1, 9)',
        "program.py": "import sys\nprint(int(sys.argv[3:] == ['5', '#c', '--ras', '--ants', '4']))",
    }
    runner = exported(own(tmp_path, 'program = "program.py"', files)) / "target-runner"
    assert answer(call(runner, 1, 1, 5, "%23c", "--set", "ants=4", "--set", "z=ras")) == (
        0,
        "1.0\n",
    )


def test_the_runner_imports_no_tuner_and_no_tables():
    code = "import sys, aosconf.irace.builtin_runner; print(*sys.modules)"
    status, modules = answer(call(sys.executable, "-c", code))
    assert status == 0 and not {"ConfigSpace", "smac", "pandas", "typer"} & set(modules.split())
