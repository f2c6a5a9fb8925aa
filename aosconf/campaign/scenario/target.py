"""The target of a scenario, with its budget and its objective."""

from dataclasses import replace

from aosconf.campaign.runners.algorithm import AlgorithmRunner
from aosconf.campaign.runners.builtin import BuiltinRunner
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.runners.trial import Runner
from aosconf.campaign.scenario.function import read_function
from aosconf.campaign.scenario.measure import read_budget, read_budgets, read_objective
from aosconf.campaign.scenario.problem import read_problem
from aosconf.campaign.scenario.program import (
    DECLARING_KEYS,
    PROGRAM_KEYS,
    read_declared_program,
    read_program,
)
from aosconf.campaign.scenario.table import Table
from aosconf.campaign.scenario.timing import is_timed, with_cutoff
from aosconf.problems.instances import BACKENDS, find_file
from aosconf.problems.problem import Instance
from aosconf.space.plugins import plugin_code
from aosconf.space.targets import get_target, is_own

_DECLARED_KEYS = ("budget", "objective", "plugins", "ioh_log")
BUILTIN_KEYS = (*_DECLARED_KEYS, "problem", "test_backend", "coco_log")
_CONTINUOUS = ("bbob", "cec2005")


def with_target_table(table: Table) -> Table:
    """`target = "mine.py:search"`, or the function itself, is short for `{ function = ... }`."""
    target = table.values.get("target")
    if callable(target) or (isinstance(target, str) and is_own(target)):
        return replace(table, values=table.values | {"target": {"function": target}})
    return table


def has_own_instances(table: Table) -> bool:
    """Whether the user's code reads the instances, so that any name or file will do."""
    return "problem" in table or isinstance(table.values.get("target"), dict)


def read_target(table: Table, instances: tuple[Instance, ...]) -> tuple[str, Runner]:
    """The target as it is written, and its runner."""
    runner: Runner
    if not isinstance(table.values.get("target"), dict):
        read = read_problem if "problem" in table else read_builtin
        written, runner = table.text("target"), _completed(table, read(table, instances))
    else:
        written, runner = _read_own(table)
    return written, with_cutoff(table, runner).with_helpers()


def _completed(table: Table, runner: AlgorithmRunner) -> AlgorithmRunner:
    """With what a scenario says alike for every algorithm: its shorter budgets and its plugins."""
    runner = replace(runner, shorter=read_budgets(table)[:-1])
    given = table.values.get("plugins", [])
    with table.about("plugins"):
        items = given if isinstance(given, list) else [given]
        runner = replace(runner, plugins=tuple(plugin_code(item, table.folder) for item in items))
        _ = runner.target  # so that a mistake in a plugin shows now
    return runner


def read_builtin(table: Table, instances: tuple[Instance, ...]) -> BuiltinRunner:
    name = table.text("target")
    family, *others = dict.fromkeys(instance.family for instance in instances)
    if others:
        raise table.error("test", f"mixes {family} and {others[0]} instances. Use one family.")
    with table.about("target"):
        budget = get_target(name, family).default_budget
    budget = read_budget(table, budget)
    objective = read_objective(table, budget, "error" if family in _CONTINUOUS else "gap")
    if OBJECTIVES[objective].needs_targets and family not in _CONTINUOUS:
        raise table.error("objective", f"{objective} needs bbob or cec2005.")
    backend = table.choice("test_backend", BACKENDS, "cocoex")
    return BuiltinRunner(name, backend, family=family, budget=budget, objective=objective)


def read_coco_log(table: Table, test: tuple[Instance, ...]) -> bool:
    if wanted := table.flag("coco_log"):
        from aosconf.problems.bbob.logs import check_loggable

        with table.about("coco_log"):
            for instance in test:
                check_loggable(instance)
    return wanted


def _read_own(table: Table) -> tuple[str, Runner]:
    target = table.table("target")
    _check_keys(table, target)
    names = target.texts("files")
    with target.about("files"):
        companions = tuple(find_file(name, table.folder) for name in names)
    runner: Runner
    if "knobs" in target:
        written, runner = target.text("program"), read_declared_program(table, companions)
    elif "program" in target:
        written, runner = target.text("program"), read_program(target, companions)
    else:
        code = target.code("function")
        written = code.name if isinstance(code.source, bytes) else target.text("function")
        runner = read_function(table, code, companions)
    allowed = _DECLARED_KEYS if runner.is_declared else ("budget", "objective") * is_timed(table)
    for key in BUILTIN_KEYS:
        if key in table and key not in allowed:
            also = " and declared algorithms" * (key in _DECLARED_KEYS)
            also += ' (unless objective = "seconds")' * (key in ("budget", "objective"))
            raise table.error(key, f"is for built-in targets{also}; yours decides this. Remove it.")
    return written, _completed(table, runner) if isinstance(runner, AlgorithmRunner) else runner


def _check_keys(table: Table, target: Table) -> None:
    is_program, has_knobs = "program" in target, "knobs" in target
    for key in target.values:
        if key in DECLARING_KEYS and "function" in target:
            raise target.error(key, "is for a program. A function has @aosconf.algorithm for it.")
        if key in DECLARING_KEYS and not has_knobs:
            raise target.error(key, "is for a program with knobs. Declare them, or remove it.")
        if key in PROGRAM_KEYS and key != "folder" and has_knobs:
            raise target.error(key, "is for a program without knobs. Remove it.")
    target.allow(("function", "program", "files", *(*PROGRAM_KEYS, *DECLARING_KEYS) * is_program))
    if ("function" in target) == is_program:
        raise table.error("target", "needs either function or program.")
