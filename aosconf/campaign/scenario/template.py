"""The scenario that `aosconf init` writes."""

import json
import os
from pathlib import Path

from aosconf.space.presets import online_default
from aosconf.space.targets import declared_target, get_target, is_own

_TEMPLATE = """\
target = "{target}"
seed = 1
trials = 2000  # runs for each tuned arm
{instances}
test_runs = {test_runs}  # seeds for each test instance
# objective = "{objective}"  # error, ecdf_area, evaluations, gap or best

[budget]  # of one run: evaluations, evaluations_per_dimension or seconds
{budget}

[arms.static]
space = "static"  # static, online, full, or a file

[arms.online]
space = "online"
# start = ["{preset}"]  # presets or JSON files, which are raced first
# fix = {{ "NAME" = "VALUE" }}  # what the tuner leaves alone

[arms.default]
preset = "{preset}"  # tested, not tuned

[arms.random]
random = "default"  # that arm, with random choice in place of its adaptive controllers
"""
_DECLARED = """\
target = {target}
seed = 1
trials = 1000  # runs for each tuning
# Files or names, which the algorithm gets as run.instance. Without them, only seeds differ.
# train = ["train/*"]
# test = ["test/*"]
# objective = "{objective}"  # best, gap, or with an optimum: error, evaluations or ecdf_area

[budget]  # of one run: evaluations or seconds
evaluations = {evaluations}

# With no arms, the campaign compares static, online and random, and answers for each knob.
# [arms.static]
# space = "static"  # static, online, full, or a file
"""
_CONTINUOUS = {
    "instances": 'train = ["bbob_f1-24_i1,7_d10"]\ntest = ["bbob_f1-24_i2-6_d10"]',
    "test_runs": 1,
    "objective": "error",
}
_GENERATE = (
    "aosconf generate qap train/1.dat --seed 1",
    "aosconf generate qap test/2.dat --seed 2",
)
_DISCRETE = {
    "instances": (
        '# Your own files, such as "train/*.ctr@9" for FAP, or new ones from:\n'
        + "".join(f"#   {command}\n" for command in _GENERATE)
        + 'train = ["train/*.dat"]\ntest = ["test/*.dat"]'
    ),
    "test_runs": 10,
    "objective": "gap",
}


def template(name: str, folder: Path = Path()) -> str:
    """For a target, and a scenario file in `folder`."""
    if is_own(name):
        return _declared(name, folder)
    target = get_target(name)
    fields = _DISCRETE if target.variant else _CONTINUOUS
    usual = target.default_budget.evaluations
    budget = f"evaluations = {usual}" if usual else "evaluations_per_dimension = 2000"
    return _TEMPLATE.format(target=name, preset=online_default(target), budget=budget, **fields)


def preparations(name: str) -> tuple[str, ...]:
    """The commands that make the instances which the template names."""
    return _GENERATE if get_target(name).variant else ()


def _declared(name: str, folder: Path) -> str:
    target = declared_target(name)
    file, _, function = name.rpartition(":")
    if Path(file).is_file():
        name = f"{os.path.relpath(file, folder)}:{function}"
    return _DECLARED.format(
        target=json.dumps(name, ensure_ascii=False),
        objective=target.algorithm.default_objective,
        evaluations=target.default_budget.evaluations,
    )
