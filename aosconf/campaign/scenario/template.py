"""The scenario that `aosconf init` writes."""

import json
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.filenames import path_from
from aosconf.core.usercode import Code
from aosconf.problems.instances import find_file
from aosconf.problems.own import CONTINUOUS, INTEGERS
from aosconf.space.presets import online_default
from aosconf.space.targets import declared_target, get_target, is_own

_TEMPLATE = """\
target = "{target}"{problem}
seed = 1
total_runs = 10_000  # of the whole campaign; or total_time, in seconds
knobs = true  # an answer for each knob too; a list of names, or false, takes less time
# margin = 0.1  # the smallest difference in cost that matters
{instances}
# objective = "{objective}"  # error, targets, ecdf_area, evaluations, gap{scaled} or best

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
random = "online"  # its winners, with random choice in place of its adaptive controllers
"""
_DECLARED = """\
target = {target}
seed = 1
# total_runs = 5000  # by default 2,000 for each knob; or total_time, in seconds
# Files or names, which the algorithm gets as run.instance. Without them, only seeds differ.
# train = ["train/*"]
# test = ["test/*"]
# objective = "{objective}"  # {objectives}

[budget]  # of one run: evaluations or seconds
evaluations = {evaluations}

# With no arms, the campaign compares static, online and random, and answers for each knob.
# [arms.static]
# space = "static"  # static, online, full, or a file
"""
_CONTINUOUS = {
    "instances": 'train = ["bbob_f1-24_i1,7_d10"]\ntest = ["bbob_f1-24_i2-6_d10"]',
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
    "objective": "gap",
}
_OWN_PROBLEM = {
    "instances": (
        "# Files or names, which your function is given. Without them, only seeds differ.\n"
        '# train = ["train/*"]\n# test = ["test/*"]'
    ),
    "objective": "best",
}


def template(name: str, folder: Path = Path(), problem: str | None = None) -> str:
    """For a target, perhaps a user's problem, and a scenario file in `folder`."""
    if is_own(name):
        if problem:
            raise InputError("a declared algorithm evaluates by itself, so it takes no problem.")
        return _declared(name, folder)
    target = get_target(name)
    fields = _DISCRETE if target.variant else _CONTINUOUS
    if problem:
        Code.of(problem, lambda file: find_file(file, Path())).load()
        # Both discrete families have the preset and the budget that the template names.
        target, fields = get_target(name, INTEGERS if target.variant else CONTINUOUS), _OWN_PROBLEM
    usual = target.default_budget.evaluations
    return _TEMPLATE.format(
        target=name,
        problem=f"\nproblem = {_seen_from(folder, problem)}" if problem else "",
        scaled=", scaled" if problem else "",
        preset=online_default(target),
        budget=f"evaluations = {usual}" if usual else "evaluations_per_dimension = 2000",
        **fields,
    )


def preparations(name: str) -> tuple[str, ...]:
    """The commands that make the instances which the template names."""
    return _GENERATE if get_target(name).variant else ()


def _declared(name: str, folder: Path) -> str:
    target = declared_target(name)
    return _DECLARED.format(
        target=_seen_from(folder, name),
        objective=target.algorithm.default_objective,
        objectives="hypervolume, or with a known front: igd+"
        if target.has_several_objectives
        else "best, gap, or with an optimum: error, evaluations or ecdf_area",
        evaluations=target.default_budget.evaluations,
    )


def _seen_from(folder: Path, name: str) -> str:
    """`file.py:function` as a TOML string, for a scenario in `folder`."""
    file, _, function = name.rpartition(":")
    if Path(file).is_file():
        name = f"{path_from(folder, Path(file))}:{function}"
    return json.dumps(name, ensure_ascii=False)
