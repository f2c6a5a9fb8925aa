"""One arm of a scenario, as a folder in which `irace` runs as it is."""

import copy
import logging
import os
import shlex
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

import ConfigSpace as cs

from aosconf.campaign.plan import make_plan
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import MOST_TRIALS, Arm
from aosconf.core.errors import InputError, unknown
from aosconf.core.output import Outputs
from aosconf.core.parameters import Config
from aosconf.irace.job import JOB_FILE, Job, job_json
from aosconf.problems.problem import Instance
from aosconf.space.formats.irace import writing
from aosconf.space.formats.irace.budget import first_race_size, least_trials, usual_iterations
from aosconf.space.formats.irace.domains import choices_of
from aosconf.space.formats.irace.statements import WORKERS_FILE
from aosconf.space.formats.irace.table import at

_LARGEST_SEED = 2**31 - 1
_log = logging.getLogger(__name__)

_SCENARIO = """\
# Written by aosconf. Run `irace` in this folder, and then `aosconf import irace .`
maxExperiments <- {trials}
seed <- {seed}
testType <- "t-test"  # compare means, as SMAC and the report do; "F-test" compares ranks
{schedule}
targetRunner <- "./target-runner"
# Without the next line, each run starts ./target-runner anew, as a batch system needs.
source("{workers}", local = TRUE)
configurationsFile <- "./configurations.txt"
trainInstancesDir <- ""
trainInstancesFile <- "./train.txt"
testInstancesDir <- ""
testInstancesFile <- "{test}"

if (package_version(getNamespaceVersion("irace")) >= "4.0") {{
  parameterFile <- "./parameters.txt"
}} else {{
  parameterFile <- "./parameters-3.5.txt"
  forbiddenFile <- "{forbidden}"
  digits <- {digits}
  softRestartThreshold <- 0.0001  # the usual value, which would otherwise follow the digits
{starts}}}
"""
_NO_STARTS = '  configurationsFile <- ""  # irace 3.5 cannot check it against a dependent range\n'
_RUNNER = """\
#!/bin/sh
export OMP_NUM_THREADS="${{OMP_NUM_THREADS:-1}}"
exec {python} -P -m aosconf.irace.runner "$(dirname "$0")" "$@"
"""


def export(scenario: Scenario, arm_name: str | None, folder: Path) -> None:
    """Write the folder, which must be new or empty. Without a name, the only tuned arm is taken."""
    if sys.platform == "win32":
        raise InputError("an export's runner needs Linux or macOS. On Windows, use WSL.")
    files = _files(scenario, _tuned_arm(scenario, arm_name))
    if folder.is_dir() and any(folder.iterdir()):  # an earlier race's log would pass for this one's
        raise InputError(f"{folder} is not empty. Name a new folder.")
    contents = {name: os.fsencode(text) for name, text in files.items()}
    Outputs(folder, "irace").replace(contents, executable=["target-runner"])


def _tuned_arm(scenario: Scenario, name: str | None) -> Arm:
    tuned = [arm.name for arm in scenario.arms.values() if arm.is_tuned]
    if name is None and len(tuned) == 1:
        name = tuned[0]
    if name in tuned:
        return scenario.arms[name]
    if name is not None and name not in scenario.arms:
        raise unknown("arm", name, scenario.arms, str(scenario.path))
    fix = f"Give --arm {' or '.join(tuned)}" if tuned else "Add one with a space"
    raise InputError(f"{scenario.path}: irace needs one tuned arm. {fix}.")


def _files(scenario: Scenario, arm: Arm) -> dict[str, str]:
    plan = make_plan(replace(scenario, arms={arm.name: arm}))
    tuning = plan.spaces[arm.name]
    space = tuning.space
    if scenario.algorithm and tuning.constants:  # so that irace's printed winner is complete
        schema, space = scenario.algorithm.schema, copy.deepcopy(space)
        space.add(cs.Constant(n, schema[n].parse(v)) for n, v in tuning.constants.items())
    with at(f"{scenario.path}: arms.{arm.name}"):
        if arm.seconds and arm.trials == MOST_TRIALS:
            raise InputError("an export has its budget in runs, and not in seconds. Give --trials.")
        table, forbidden = writing.parameter_table(space), writing.forbidden_lines(space)
        iterations, schedule = _schedule(space, arm.trials)
    starts = _raced([*map(tuning.config, tuning.starts)], first_race_size(arm.trials, iterations))
    instances: dict[str, Instance] = {}
    train, test = (_instance_list(part, instances) for part in (scenario.train, scenario.test))
    job = Job(
        runner=plan.runner,
        instances=instances,
        parameters={name: _domain(hyperparameter) for name, hyperparameter in space.items()},
        constants=tuning.constants,
        penalty=scenario.penalty,
        time_limit=scenario.time_limit,
    )
    return {
        "scenario.txt": _SCENARIO.format(
            trials=arm.trials,
            seed=scenario.seed % _LARGEST_SEED,
            schedule=schedule,
            starts=_NO_STARTS if writing.ranges_of(space) else "",
            workers=WORKERS_FILE,
            test="./test.txt" if test else "",
            forbidden="./forbidden-3.5.txt" if forbidden else "",
            digits=writing.digits_of(space),
        ),
        "parameters.txt": table + writing.sections_of_irace_4(space),
        "parameters-3.5.txt": table,
        **({"forbidden-3.5.txt": forbidden} if forbidden else {}),
        "configurations.txt": writing.configuration_table(space, starts),
        "train.txt": train,
        **({"test.txt": test * scenario.test_runs} if test else {}),
        WORKERS_FILE: Path(__file__).with_name("workers.R").read_text(encoding="utf-8"),
        # Resolving the interpreter's symbolic links would lose its virtual environment.
        "target-runner": _RUNNER.format(python=shlex.quote(sys.executable)),
        JOB_FILE: job_json(job),
    }


def _schedule(space: cs.ConfigurationSpace, trials: int) -> tuple[int, str]:
    """irace's iterations, and the settings that lower them if it would refuse so few trials."""
    tuned = sum(len(choices_of(hyperparameter)) != 1 for hyperparameter in space.values())
    if not tuned:
        raise InputError("every parameter is constant, so irace has nothing to tune.")
    usual = size = usual_iterations(tuned)
    while least_trials(size) > trials:
        size -= 1
    if size == 0:
        raise InputError(f"irace needs at least {least_trials(1)} trials, not {trials}.")
    settings = (
        f"# From {least_trials(usual)} experiments on, irace can do without these two settings.\n"
        f"nbIterations <- {size}\nminNbSurvival <- {size}\n"
    )
    return size, "" if size == usual else settings


def _raced(starts: list[Config], room: int) -> list[Config]:
    """irace runs no more than its first race holds, and irace 4 then fails at its very end."""
    if len(starts) > room:
        _log.warning(
            "warning: with so few trials irace races %d configurations at first, so it gets "
            "only that many of the %d starting configurations.",
            room,
            len(starts),
        )
    return starts[:room]


def _instance_list(instances: Iterable[Instance], by_word: dict[str, Instance]) -> str:
    """One word a line, which neither irace nor its shell can misread. `by_word` learns each."""
    lines = []
    for instance in instances:
        word = quote(os.fsencode(instance.name), safe="/@").replace("~", "%7E")
        while not word or by_word.setdefault(word, instance) != instance:
            word += "+"
        lines.append(f"{word}\n")
    return "".join(lines)


def _domain(hyperparameter: Any) -> str | tuple[Any, ...]:
    return choices_of(hyperparameter) or type(hyperparameter.lower).__name__
