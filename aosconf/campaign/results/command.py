"""The command that runs a campaign's recommended configuration."""

import os
import re
import shlex
from pathlib import Path

from aosconf.campaign.plan import Plan
from aosconf.campaign.runners.algorithm import AlgorithmRunner
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import Trial
from aosconf.core.parameters import Config


def run_command(plan: Plan, config: Config, file: Path, dimension: int) -> str | None:
    """On the first test instance, with the campaign's budget. A plain function has none."""
    runner, scenario = plan.runner, plan.scenario
    instance = (scenario.test or scenario.train)[0]
    if isinstance(runner, ProgramRunner):
        return shlex.join(runner.arguments(Trial(config, instance, 1, 1, 1)))
    if not isinstance(runner, AlgorithmRunner):
        return None
    words = ["aosconf", "run", _from_here(scenario.target, scenario.folder)]
    if instance != NO_INSTANCE:
        words.append(_from_here(instance.name, scenario.folder))
    if evaluations := runner.budget.evaluations_for(dimension):
        words += ["--evaluations", str(evaluations)]
    if runner.budget.seconds:
        words += ["--seconds", f"{runner.budget.seconds:g}"]
    return shlex.join([*words, "--config", os.fspath(file)])


def _from_here(written: str, folder: Path) -> str:
    """A name that may begin with a file beside the scenario: `mine.py:search` or `a.ctr@9`."""
    file = re.sub(r"[:@][^/]*$", "", written)
    return os.path.relpath(folder / written) if (folder / file).is_file() else written
