"""Input beyond a limit of size is refused before it takes memory or time.

All cases run in one process, which may grow by 256 MB and spend 60 s of CPU after its imports.
"""

import json
import os
import resource
import subprocess
import sys
import tarfile
from importlib import import_module
from pathlib import Path

import psutil
import pytest

from aosconf import InputError
from aosconf.cli import app

BILLION = 10**9
RUN = "run de bbob_f1_i1_d2"
SCENARIO = 'target = "de"\ntrain = "bbob_f1_i1_d2"\ntest = "bbob_f1_i2_d2"\n'
TUNED = SCENARIO + '[arms.a]\nspace = "{}"'
GSM = {"a.trx.txt": "", "a.IM.txt": "", "a.opt.txt": Path("scenarios/instances/fap/town.opt.txt")}
DEPLOYMENT = dict.fromkeys(["version", "interactions", "data_rate", "reliability", "delay"], 1)


def tar_header(name):
    entry = tarfile.TarInfo(name)
    entry.size = 8 * BILLION
    return entry.tobuf() + bytes(1024)


def scen(cells, demand, channels=9):
    """All on one site."""
    text = (
        f"GENERAL_INFORMATION {{ SPECTRUM (1, {channels}); CO_SITE_SEPARATION 2; "
        "DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 2 1; } CELL_RELATIONS { } CELLS {"
    )
    return {"a.scen": text + "".join(f"{k} {{ A; 1; {demand}; }}" for k in range(cells)) + "}"}


def cases():
    """By name: a command, its files, and a part of its message. A number is a file's size."""
    deployment = DEPLOYMENT | {"execution_time": [1] * 10_000, "speed": [1] * 100_000}
    parameters = [{"type": "constant", "name": f"c{i}", "value": 1} for i in range(1001)]
    return {
        "a QAP's header": ("run ga a.dat", {"a.dat": f"{BILLION}\n1 2"}, "not from 2 to 1000"),
        "a QAP on one line": ("run ga a.dat", {"a.dat": "3 " + "1 " * 10**7}, "2,000,004 numbers"),
        "a QAP's lines": ("run ga a.dat", {"a.dat": "3\n" + "10\n" * 10**7}, "there are 20 by"),
        "a QAP's file": ("run ga a.dat", {"a.dat": BILLION}, "limit of 64 MB"),
        "a .sln's header": (
            "evaluate a.dat a.sln",
            {"a.dat": "2\n0 1 1 0 0 2 2 0", "a.sln": f"{BILLION} 4\n1 2"},
            "a permutation of 2",
        ),
        "a transceiver": ("run ga a.ctr@3", {"a.ctr": f"0 {BILLION} R > 0"}, "0 to 999,999"),
        "channels": (f"run ga a.ctr@{BILLION}", {"a.ctr": "0 1 R > 0"}, "from 1 to 4096"),
        "cells": ("run ga a.ctr@4096", {"a.ctr": "0 999999 R > 0"}, "50,000,000 at most"),
        "a .ctr file": ("run ga a.ctr@3", {"a.ctr": BILLION}, "limit of 256 MB"),
        "a sector": ("run ga a.trx.txt", GSM | {"a.sector.txt": f"7 2 {BILLION} 0"}, "0 to 64"),
        "a long header": (
            "run ga a.trx.txt",
            GSM | {"a.sector.txt": "7 2 40" + " 12345" * 40 + " x"},
            "the file is empty",
        ),
        "a .scen file": ("run ga a.scen", {"a.scen": BILLION}, "limit of 64 MB"),
        "a statement": ("run ga a.scen", {"a.scen": "10 " * 10**7}, "100,000 characters"),
        "a spectrum": ("run ga a.scen", scen(1, 1, channels=10**5), "1 to 4096 channels"),
        "a demand": ("run ga a.scen", scen(1, BILLION), "from 0 to 64"),
        "demands": ("run ga a.scen", scen(2000, 64), "between 1 and 100,000 transceivers"),
        "a site's cells": ("run ga a.scen", scen(10_000, 1), "the limit is 5,000,000"),
        "a site's transceivers": ("run ga a.scen", scen(1000, 64), "the limit is 5,000,000"),
        "hosts": (
            "run ga a.deployment.json",
            {"a.deployment.json": json.dumps(deployment)},
            "2 to 500 numbers",
        ),
        "bbob's dimension": (f"run de bbob_f1_i1_d{BILLION}", {}, "from 2 to 40"),
        "CEC 2005's dimension": (f"run de cec2005_f1_d{BILLION}", {}, "from 2 to 100"),
        "a population": (f"{RUN} --set NP={BILLION}", {}, "nearest valid value is 100000"),
        "an endless configuration": (f"{RUN} --config /dev/zero", {}, "limit of 16 MB"),
        "nesting": (f"{RUN} --config a.json", {"a.json": "[" * 10**6}, "too deeply"),
        "a solution": ("evaluate bbob_f1_i1_d2 a", {"a": BILLION}, "limit of 16 MB"),
        "a long word": ("evaluate bbob_f1_i1_d2 a", {"a": "1" * 10**6 + "x"}, "not a finite"),
        "a generated QAP": (f"generate qap a.dat --size {BILLION}", {}, "[2, 1000]"),
        "a generated network": (f"generate ctr a.ctr --size {BILLION}", {}, "to 100,000"),
        "a scenario": ("check s.toml", {"s.toml": BILLION}, "limit of 1 MB"),
        "instances": (
            "check s.toml",
            {"s.toml": SCENARIO.replace("i2", f"i2-{BILLION}")},
            "limit of 100,000 instances",
        ),
        "runs": ("check s.toml", {"s.toml": f"{SCENARIO}test_runs = {BILLION}"}, "to 1,000,000"),
        "trials": (f"tune quickstart --trials {BILLION}", {}, "to 200,000"),
        "workers": (f"tune quickstart --workers {BILLION}", {}, "to 1024"),
        "parameters": (
            "check s.toml",
            {
                "s.toml": TUNED.format("a.json"),
                "a.json": json.dumps({"hyperparameters": parameters}),
            },
            "1 to 1000 hyperparameters",
        ),
        "an irace range": (
            "check s.toml",
            {
                "s.toml": TUNED.format("a.txt"),
                "a.txt": f'n "" i (1, 9)\nm "" r (0, 1) | n %in% 1:{BILLION}',
            },
            "less than 1,000",
        ),
        "a COCO folder": ("report .", {"a.info": BILLION}, "limit of 256 MB"),
        "a COCO archive": ("report a.tar", {"a.tar": tar_header("a.tdat")}, "limit of 4,096 MB"),
    }


def write(path, content):
    if isinstance(content, int):
        path.touch()
        os.truncate(path, content)  # sparse, so it takes no room
    elif isinstance(content, Path):
        path.write_bytes((Path(__file__).parents[1] / content).read_bytes())
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def messages_under_a_cap(commands):
    """Runs in the child, whose limits cannot be lifted again."""
    for module in ("campaign.tune", "analysis.report", "analysis.logs", "problems.fap"):
        import_module(f"aosconf.{module}")
    process = psutil.Process()
    resource.setrlimit(resource.RLIMIT_AS, (process.memory_info().vms + 2**28,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (int(sum(process.cpu_times()[:2])) + 60,) * 2)
    for folder, command in commands.items():
        os.chdir(folder)
        try:
            app(command.split(), standalone_mode=False)
        except (InputError, MemoryError) as error:
            yield folder, f"{type(error).__name__}: {error}"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.slow
def test_what_is_too_large_is_refused_within_the_cap(tmp_path):
    commands, expected = {}, {}
    for name, (command, files, message) in cases().items():
        (folder := tmp_path / name).mkdir()
        for file, content in files.items():
            write(folder / file, content)
        commands[str(folder)], expected[str(folder)] = command, message
    child = [sys.executable, "-m", __name__, json.dumps(commands)]
    done = subprocess.run(child, capture_output=True, text=True, cwd=Path(__file__).parents[1])
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert {k: found.get(k) for k, part in expected.items() if part not in found.get(k, "")} == {}


if __name__ == "__main__":
    print(json.dumps(dict(messages_under_a_cap(json.loads(sys.argv[1])))))
