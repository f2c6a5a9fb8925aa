"""The runners in targets/, for an irace scenario that is written by hand."""

import sys
from dataclasses import fields, replace
from pathlib import Path

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario.table import Table
from aosconf.campaign.scenario.target import read_builtin
from aosconf.irace.calls import Convention, cost_of, mistakes_stop_irace
from aosconf.irace.isolation import run_in_isolation
from aosconf.problems.instances import locate
from aosconf.runs.run import configure
from aosconf.space.plugins import plugin_code


def main(target: str) -> None:
    """The budget and the objective have the meanings and the defaults of a scenario's."""
    parser = Convention(f"{target}-runner")
    parser.add_argument("--preset")
    parser.add_argument("--plugin", action="append", default=[])
    parser.add_argument("--objective", choices=OBJECTIVES)
    limits = [limit.name for limit in fields(Budget)]
    for limit in limits:
        parser.add_argument(f"--{limit.replace('_', '-')}", type=float)
    with mistakes_stop_irace():
        call = parser.read(words := sys.argv[1:])
        budget = {limit: value for limit in limits if (value := getattr(call, limit)) is not None}
        given = {"target": target, "objective": call.objective, "budget": budget}
        instance = locate(call.instance)
        scenario = Table({key: value for key, value in given.items() if value}, Path(parser.prog))
        plugins = tuple(plugin_code(file, Path()) for file in call.plugin)
        runner = replace(read_builtin(scenario, (instance,)), plugins=plugins)
        trial = Trial(configure(runner.target, call.preset, dict(call.set)), instance, call.seed)
        outcome = run_in_isolation(runner, trial, None)
        print(cost_of(outcome, OBJECTIVES[runner.objective].penalty, words, Path()))
