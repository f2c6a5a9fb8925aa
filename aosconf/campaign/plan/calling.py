"""How a program is called, as far as that follows from the spaces and from irace's files."""

import logging
from dataclasses import replace
from pathlib import Path

from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.runners.program import USUAL_ARGUMENTS, ProgramRunner
from aosconf.campaign.scenario import Scenario
from aosconf.core.errors import InputError
from aosconf.space.formats.irace.settings import bound_of, parameter_file_in
from aosconf.space.formats.irace.table import read_table


def as_called(
    scenario: Scenario, runner: ProgramRunner, spaces: dict[str, ArmSpace]
) -> ProgramRunner:
    """The runner with its switches, and with the bound that irace would give it."""
    if runner.bound is None and runner.template == USUAL_ARGUMENTS:
        programs = [word for word in runner.command if isinstance(word, Path)]
        if bound := next(filter(None, map(bound_of, programs)), None):
            logging.getLogger("aosconf").warning(
                f"{scenario.target} gets the bound {bound}, which is boundMax in the scenario.txt "
                "beside it. Adaptive capping is not done."
            )
            runner = replace(runner, bound=bound)
    return replace(
        runner,
        switches=_switches(scenario, runner, spaces),
        counts_printed_time=any(arm.seconds for arm in scenario.arms.values()),
    )


def _switches(
    scenario: Scenario, runner: ProgramRunner, spaces: dict[str, ArmSpace]
) -> dict[str, str]:
    """For each parameter that has one, in the order of its file."""
    found = _switches_in(runner.parameter_file) if runner.parameter_file else {}
    for searched in spaces.values():
        metas = {n: p.meta for n, p in searched.space.items() if "switch" in (p.meta or {})}
        for name in sorted(metas, key=lambda name: metas[name].get("position", 0)):
            if found.setdefault(name, metas[name]["switch"]) != metas[name]["switch"]:
                raise InputError(f"{scenario.path}: two files give {name} different switches.")
    return found if found or spaces else _switches_nearby(scenario, runner)


def _switches_nearby(scenario: Scenario, runner: ProgramRunner) -> dict[str, str]:
    """With no space, those of irace's parameter file beside the program or the scenario.

    The file counts only if it declares every parameter that the arms set.
    """
    names = {name for arm in scenario.arms.values() for name in arm.config or ()}
    beside = [word.parent for word in runner.command if isinstance(word, Path)]
    for folder in (*beside, scenario.folder):
        try:
            found = _switches_in(parameter_file_in(folder))
        except InputError:  # there is none, or it is not irace's
            continue
        if names <= found.keys():
            return found
    return {}


def _switches_in(path: Path) -> dict[str, str]:
    return {name: row.switch for name, row in read_table(path).rows.items()}
