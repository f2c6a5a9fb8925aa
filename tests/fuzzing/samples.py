"""A small valid input for every reader, and the call that reads it from the current folder."""

import io
import json
import math
import tarfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from aosconf.analysis.logs import read_logs
from aosconf.analysis.study import study
from aosconf.campaign.plan import make_plan
from aosconf.campaign.scenario import read_scenario
from aosconf.core.output import Outputs
from aosconf.irace.export import export
from aosconf.irace.job import JOB_FILE, read_job
from aosconf.problems import instances
from aosconf.problems.deployment import generate as deployment
from aosconf.problems.fap.cost259.plans import read_plan
from aosconf.problems.fap.generate import measured_gsm
from aosconf.problems.numbers import read_numbers
from aosconf.problems.qap.solution import read_solution
from aosconf.runs.run import configure
from aosconf.space.configspace import values_of
from aosconf.space.files import read_config
from aosconf.space.formats import read_space
from aosconf.space.targets import get_target
from tests.analysis import test_coco, test_ioh
from tests.problems.fap.cost259 import support as cost259
from tests.space import test_pcs


class Sample(NamedTuple):
    files: dict[str, str | bytes]
    read: Callable[[], object]


QAP = "Plant 7\n3 101 120\n\n0 1 2\n3 0 4\n5 6 7\n\n1 2 3\n4 5 6\n7 8 9  # distances\n"
SPACE = {
    "hyperparameters": [
        {"type": "categorical", "name": "a", "choices": ["x", "y"], "weights": [1, 3]},
        {"type": "uniform_int", "name": "b", "lower": 1, "upper": 9, "log": True, "q": 2},
        {"type": "normal_float", "name": "c", "mu": 1.0, "sigma": 2.0, "default": 9e-1},
        {"type": "ordinal", "name": "d", "sequence": [1, 2, 4], "default_value": 2},
    ],
    "conditions": [
        {
            "type": "OR",
            "child": "d",
            "conditions": [
                {"type": "NEQ", "child": "d", "parent": "a", "value": "x"},
                {"type": "GT", "child": "d", "parent": "b", "value": 4},
            ],
        }
    ],
    "forbiddens": [{"type": "RELATION", "lambda": "LESS", "left": "b", "right": "c"}],
}
PARAMETERS = """\
mode  "--mode " c (fast, "safe")
ants  "--ants " i,log (2, 64)
elite "-e "     i (1, "ants") | mode == "fast" & ants > 4
rate  "--rate=" r (0.1, 1) | mode %in% c("safe") || !is.na(elite)
[forbidden]
ants * rate > 50
[global]
digits = 3
"""
IRACE = {
    "scenario.txt": """\
maxExperiments <- 2 * 100  # runs
parameterFile = "./parameters.txt"
targetRunner = file.path(".", "target-runner")
trainInstancesDir = ""
trainInstancesFile = "train.txt"
configurationsFile = "configurations.txt"
if (maxExperiments > 10) { seed <- 3L }
""",
    "parameters.txt": PARAMETERS,
    "train.txt": "one --time 1\n# two\nthree\n",
    "configurations.txt": 'mode ants elite rate\n"safe" 8 NA 0.5\n',
}
SCENARIO = """\
target = "de"  # built in
trials = 200
repeats = 2
train = ["bbob_f1-2_i1_d2"]
test = ["bbob_f1_i2,3_d2"]
budget = { evaluations = 100 }
[arms.tuned]
space = "static"
fix = { NP = 12 }
[arms.given]
preset = "jade"
config = { "CR.control" = "static" }
"""
COCO = {"logs/bbobexp_f3.info": test_coco.INDEX, "logs/data_f3/bbobexp_f3_DIM2.dat": test_coco.DATA}
IOH_INDEX = {
    "function_id": 1,
    "function_name": "Sphere",
    "maximization": False,
    "algorithm": {"name": "RS"},
    "scenarios": [
        {
            "dimension": 2,
            "path": "a.dat",
            "runs": [{"instance": 1, "evals": 9, "best": {"evals": 4, "y": 0.25}}],
        }
    ],
}


def samples(scratch):
    """`scratch` is a folder for the samples that are made by writing them."""
    (scratch / "s.toml").write_text(SCENARIO)
    export(read_scenario(scratch / "s.toml"), None, scratch / "exported")
    Outputs(scratch, "set").replace({"a/b.txt": b""})
    network = deployment.as_text(deployment.generate(2, 3, np.random.default_rng(0)))
    village = cost259.scen(scratch)
    return {
        "QAP": Sample({"a.qap": QAP, "a.sln": "3 101\n2 3 1\n"}, _qap),
        "FAP": Sample(
            {
                "a.ctr": "A net\n0 1 R > 0 5\n1 2 R > 1\n0 3 R > 2 7\n",
                "published.csv": "file,channels,best_known\na.ctr,4,0\n",
            },
            lambda: _problem("a.ctr@4"),
        ),
        "GSM": Sample(
            {f"a{ending}": text for ending, text in measured_gsm(6, 2, 6, 1).items()},
            lambda: _problem("a.trx.txt"),
        ),
        "COST 259": Sample({"a.scen": cost259.SCENARIO}, lambda: _problem("a.scen")),
        "COST 259 plan": Sample({"a.ass": cost259.PLAN}, lambda: _plan(village)),
        "deployment": Sample({"a.deployment.json": network}, lambda: _problem("a.deployment.json")),
        "CEC 2005": Sample(
            {
                "cec2005/rastrigin_func_data.txt": "1.9005e+000 -1.5 " * 50,
                "cec2005/fbias_data.txt": "-330 " * 25,
                "cec2005/rastrigin_M_D2.txt": "0.6 0.8\n-0.8 0.6\n",
            },
            lambda: _problem("cec2005_f10_d2"),
        ),
        "solution": Sample({"x": "A point\n[1.5, -2e-3]\n"}, lambda: read_numbers(Path("x"))),
        "configuration": Sample(
            {"c.json": '{"NP": 20, "F.control": "static", "F": 0.5}'},
            lambda: configure(get_target("de"), None, read_config(Path("c.json"))),
        ),
        "JSON space": Sample({"s.json": json.dumps(SPACE, indent=1)}, lambda: _space("s.json")),
        "YAML space": Sample({"s.yaml": yaml.dump(SPACE)}, lambda: _space("s.yaml")),
        "old PCS": Sample({"s.pcs": test_pcs.OLD}, lambda: _space("s.pcs")),
        "new PCS": Sample(
            {"s.pcs": test_pcs.NEW + "{ (size > 32 || depth == 1) && size <= depth }\n"},
            lambda: _space("s.pcs"),
        ),
        "irace parameters": Sample({"p.txt": PARAMETERS}, lambda: _space("p.txt")),
        "irace scenario": Sample(IRACE, _irace_scenario),
        "irace job": Sample(
            {JOB_FILE: (scratch / "exported" / JOB_FILE).read_text()}, lambda: read_job(Path())
        ),
        "scenario": Sample({"s.toml": SCENARIO}, lambda: read_scenario("s.toml")),
        "COCO": Sample(COCO, lambda: _logs("logs")),
        "tar": Sample({"logs.tar": _tar(COCO)}, lambda: _logs("logs.tar")),
        "zip": Sample({"logs.zip": _zip(COCO)}, lambda: _logs("logs.zip")),
        "IOHprofiler": Sample(
            {
                "logs/IOHprofiler_f1.json": json.dumps(IOH_INDEX, indent=1),
                "logs/a.dat": "evaluations raw_y\n1 7.5\n4 0.25\n9 3\n",
            },
            lambda: _logs("logs"),
        ),
        "old IOHprofiler": Sample(
            {
                "logs/IOHprofiler_f2.info": test_ioh.OLD_INDEX,
                "logs/data_f2/IOHprofiler_f2_DIM16.dat": test_ioh.OLD_DATA,
            },
            lambda: _logs("logs"),
        ),
        "record of outputs": Sample(
            {".aosconf-set.json": (scratch / ".aosconf-set.json").read_text()},
            lambda: Outputs(Path(), "set").replace({"c.txt": b""}),
        ),
    }


def _problem(name):
    problem = instances.load(instances.locate(name))
    assert problem.dimension > 0
    assert problem.optimum is None or math.isfinite(problem.optimum)
    return problem


def _qap():
    read_solution(_problem("a.qap"), Path("a.sln"))


def _plan(problem):
    plan = read_plan(problem.scenario, Path("a.ass"))
    assert problem.cost(plan) >= 0 <= problem.validity(plan).broken


def _space(name):
    assert values_of(read_space(Path(name)).get_default_configuration())


def _irace_scenario():
    Path("target-runner").touch(0o755)
    make_plan(read_scenario("scenario.txt"))


def _logs(name):
    assert len(study([read_logs(Path(name))]).arms)


def _tar(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, text in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text.encode())
            archive.addfile(entry, io.BytesIO(text.encode()))
    return packed.getvalue().rstrip(b"\0") + bytes(1024)


def _zip(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
