"""Every target runs as plain Python, where it does what the compiled code does."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import aosconf
from aosconf.problems.deployment import generate as deployments
from aosconf.problems.fap.generate import cost259_scenario, fixed_spectrum, measured_gsm
from aosconf.problems.qap import generate as qaps
from aosconf.problems.qap.qaplib import as_text

FEW = {"population_size": 4}
RUNS = {
    "de": ("de", "bbob_f15_i1_d3", "l-shade", {}, 300),
    "de with operator selection": ("de", "bbob_f21_i1_d2", "compass", {"NP": 20}, 200),
    "hmhh": ("hmhh", "bbob_f10_i1_d2", "hmhh", {}, 600),
    "ga on qap": ("ga", "a.dat", "dmab", FEW, 100),
    "ga on fap": ("ga", "a.ctr@3", "earpc", FEW, 100),
    "ga on deployment": ("ga", "a.deployment.json", "arps", FEW, 100),
    "memetic on qap": ("memetic", "a.dat", "rmddc", FEW, 12),
    "memetic on fap": ("memetic", "a.ctr@3", "tuned", FEW, 12),
    "memetic on gsm": ("memetic", "a.trx.txt", "gen-elit", FEW, 12),
    "memetic on cost259": ("memetic", "a.scen", None, FEW, 12),
}
SCRIPT = """
import json, sys, aosconf
results = [
    aosconf.run(target, instance, preset=preset, config=config, evaluations=budget, trace=True)
    for target, instance, preset, config, budget in json.load(sys.stdin)
]
print(json.dumps([result.as_json() for result in results]))
"""


def plain_python(*arguments, **options):
    command = [sys.executable, "-W", "error::RuntimeWarning", *arguments]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The same, with the files of their instances."""
    folder, rng = tmp_path_factory.mktemp("instances"), np.random.default_rng(0)
    files = {
        "a.dat": as_text(*qaps.generate(9, "grid", rng)),
        "a.ctr": fixed_spectrum(20, 6, "weighted", 1),
        "a.scen": cost259_scenario(15, 6, 12, 1),
        "a.deployment.json": deployments.as_text(deployments.generate(3, 6, rng)),
        **{f"a{suffix}": text for suffix, text in measured_gsm(12, 3, 8, 1).items()},
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return {
        name: (target, instance if "bbob" in instance else str(folder / instance), *rest)
        for name, (target, instance, *rest) in RUNS.items()
    }


@pytest.fixture(scope="module")
def plain_results(runs):
    printed = plain_python("-c", SCRIPT, input=json.dumps(list(runs.values())))
    return dict(zip(runs, json.loads(printed), strict=True))


@pytest.mark.compiled
@pytest.mark.parametrize("name", RUNS)
def test_a_seed_gives_the_same_run_as_python_and_compiled(runs, plain_results, name):
    """Compiled code fuses multiplications with additions, so real numbers differ by rounding."""
    target, instance, preset, config, budget = runs[name]
    run = aosconf.run(
        target, instance, preset=preset, config=config, evaluations=budget, trace=True
    )
    plain = plain_results[name]
    assert plain["evaluations"] == run.evaluations == budget
    np.testing.assert_allclose(plain["history"], run.history, rtol=1e-9)
    np.testing.assert_allclose(plain["solution"], run.solution, rtol=1e-9)
    assert plain["trace"].keys() == run.trace.keys()
    for column, values in run.trace.items():
        both = np.array([plain["trace"][column], values], float)
        np.testing.assert_allclose(*both, rtol=1e-6, atol=1e-12, err_msg=column)


def test_the_debugger_stops_at_a_breakpoint_in_a_reward(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import aosconf\n"
        "config = {'NP': 20}\n"
        "aosconf.run('de', 'bbob_f1_i1_d2', preset='recpm-aos', config=config, evaluations=100)\n"
    )
    commands = (
        "from aosconf.control.aos.reward.success import immediate_success",
        "break immediate_success",
        "continue",
        "p 'offspring seen:', int(memory.applications.sum())",
        "quit",
    )
    printed = plain_python("-m", "pdb", tmp_path / "mine.py", input="\n".join(commands))
    assert ")immediate_success()" in printed
    assert "('offspring seen:', 20)" in printed
