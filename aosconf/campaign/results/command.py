"""The command that runs a campaign's recommended configuration."""

import os
import shlex
from pathlib import Path

from aosconf.campaign.plan import Plan
from aosconf.campaign.runners.algorithm import AlgorithmRunner
from aosconf.campaign.runners.declared import DeclaredRunner
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.problem import ProblemRunner
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import Trial
from aosconf.core.parameters import Config
from aosconf.core.usercode import Code


def run_command(plan: Plan, config: Config, file: Path) -> str | None:
    """On the first test instance, with the campaign's budget.

    There is none for a plain function, nor for code that was given as a Python object.
    """
    runner, scenario = plan.runner, plan.scenario
    instance = (scenario.test or scenario.train)[0]
    if isinstance(runner, ProgramRunner):
        call = shlex.join(runner.arguments(Trial(config, instance, 1, 1, 1)))
        folder = os.path.relpath(runner.folder)
        return call if folder == "." else f"(cd {shlex.quote(folder)} && {call})"
    if not isinstance(runner, AlgorithmRunner):
        return None
    own = [runner.code] if isinstance(runner, DeclaredRunner | ProblemRunner) else []
    if any(isinstance(code.source, bytes) for code in (*own, *runner.plugins)):
        return None
    words = [
        "aosconf",
        "run",
        _written(own[0]) if isinstance(runner, DeclaredRunner) else scenario.target,
    ]
    if instance != NO_INSTANCE:
        words.append(_from_here(instance.name, scenario.folder))
    if isinstance(runner, ProblemRunner):
        words += ["--problem", _written(runner.code)]
    for plugin in runner.plugins:
        words += ["--plugin", _written(plugin)]
    if evaluations := runner.budget.evaluations_for(runner.dimension(instance)):
        words += ["--evaluations", str(evaluations)]
    if runner.budget.seconds:
        words += ["--seconds", f"{runner.budget.seconds:g}"]
    return shlex.join([*words, "--config", os.fspath(file)])


def _written(code: Code) -> str:
    source = os.path.relpath(code.source) if isinstance(code.source, Path) else str(code.source)
    return ":".join(filter(None, (source, code.name)))


def _from_here(instance: str, folder: Path) -> str:
    """Its name may be a file beside the scenario, with a number of channels after it."""
    is_file = any((folder / name).is_file() for name in (instance, instance.rpartition("@")[0]))
    return os.path.relpath(folder / instance) if is_file else instance
