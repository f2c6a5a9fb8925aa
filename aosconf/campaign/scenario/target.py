"""The target of a scenario, with its budget and its objective."""

import os
import shlex
import shutil
from dataclasses import fields
from pathlib import Path

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners.builtin import BuiltinRunner
from aosconf.campaign.runners.function import FunctionRunner
from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.runners.program import ProgramRunner
from aosconf.campaign.runners.trial import Runner
from aosconf.campaign.scenario.table import Table
from aosconf.problems.instances import BACKENDS, find_file
from aosconf.problems.problem import Instance
from aosconf.space.targets import get_target

BUILTIN_KEYS = ("budget", "objective", "test_backend", "coco_log")
_CONTINUOUS = ("bbob", "cec2005")


def has_own_instances(table: Table) -> bool:
    """Whether the user's code reads the instances, so that any name or file will do."""
    return isinstance(table.values.get("target"), dict)


def read_target(table: Table, instances: tuple[Instance, ...]) -> tuple[str, Runner]:
    """The target as it is written, and its runner."""
    if not isinstance(table.values.get("target"), dict):
        return table.text("target"), read_builtin(table, instances)
    runner, target = _read_own(table), table.table("target")
    written = target.values["function" if "function" in target else "program"]
    return written if isinstance(written, str) else target.code("function").name, runner


def read_builtin(table: Table, instances: tuple[Instance, ...]) -> BuiltinRunner:
    name = table.text("target")
    family, *others = dict.fromkeys(instance.family for instance in instances)
    if others:
        raise table.error("test", f"mixes {family} and {others[0]} instances. Use one family.")
    with table.about("target"):
        budget = get_target(name, family).default_budget
    if "budget" in table:
        limits = table.table("budget")
        limits.allow(field.name for field in fields(Budget))
        with table.about("budget"):
            budget = Budget(**limits.values)
    objective = table.choice("objective", OBJECTIVES, "error" if family in _CONTINUOUS else "gap")
    if objective == "ecdf_area" and not (family in _CONTINUOUS and budget.evaluations_for(1)):
        raise table.error(
            "objective", "ecdf_area needs bbob or cec2005, and evaluations as budget."
        )
    backend = table.choice("test_backend", BACKENDS, "cocoex")
    return BuiltinRunner(name, family, budget, objective, backend)


def read_coco_log(table: Table, test: tuple[Instance, ...]) -> bool:
    if wanted := table.flag("coco_log"):
        from aosconf.problems.bbob.logs import check_loggable

        with table.about("coco_log"):
            for instance in test:
                check_loggable(instance)
    return wanted


def _read_own(table: Table) -> FunctionRunner | ProgramRunner:
    for key in BUILTIN_KEYS:
        if key in table:
            raise table.error(key, "is for built-in targets; your own decides this. Remove it.")
    target = table.table("target")
    target.allow(("function", "program", "files"))
    if ("function" in target) == ("program" in target):
        raise table.error("target", "needs either function or program.")
    names = target.texts("files")
    with target.about("files"):
        companions = tuple(find_file(name, table.folder) for name in names)
    if "function" in target:
        code = target.code("function")
        return FunctionRunner(code.source, code.name, companions)
    return ProgramRunner(_command(target), table.folder, companions)


def _command(target: Table) -> tuple[Path | str, ...]:
    line = target.text("program")
    try:
        words = shlex.split(line)
    except ValueError as error:
        raise target.error("program", f"{error}.") from None
    command = tuple(_file_or_word(word, target.folder) for word in words)
    first = str(command[0]) if command else ""
    if not (shutil.which(first) or (first.endswith(".py") and Path(first).is_file())):
        raise target.error("program", f"{first!r} is missing, or not executable (chmod +x).")
    return command


def _file_or_word(word: str, folder: Path) -> Path | str:
    beside = not Path(word).is_absolute() and os.path.isfile(folder / word)  # noqa: PTH113
    return folder / word if beside else word
