"""A scenario's `target = { program = ... }`: what is run, where, and with which arguments."""

import json
import os
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from aosconf.campaign.runners.program import PLACEHOLDER, USUAL_ARGUMENTS, ProgramRunner
from aosconf.campaign.scenario.measure import read_budget, read_objective
from aosconf.campaign.scenario.table import Table
from aosconf.core.commandline import split_words, with_extension
from aosconf.core.errors import InputError, unknown
from aosconf.problems.instances import find_file

if TYPE_CHECKING:
    from aosconf.campaign.runners.declared_program import DeclaredProgramRunner

_BOUND_KEYS = ("bound_penalty", "bound_digits")
PROGRAM_KEYS = ("arguments", "folder", "bound", *_BOUND_KEYS, "retries", "parameters")
DECLARING_KEYS = (
    *("knobs", "state", "maximize", "optimum", "precision", "dimension", "patience"),
    *("objectives", "reference", "front"),
)
_MOST_RETRIES = 100


def read_program(target: Table, companions: tuple[Path, ...]) -> ProgramRunner:
    bound = target.number("bound", 0, 0, 1e15)
    for key in _BOUND_KEYS:
        if key in target and not bound:
            raise target.error(key, "needs a bound.")
    folder = _existing_folder(target)
    template = target.text("arguments", USUAL_ARGUMENTS)
    with target.about("arguments"):
        check_template(template, needs_bound=bool(bound))
    written = target.text("parameters", "")
    with target.about("parameters"):
        parameter_file = find_file(written, target.folder) if written else None
    return ProgramRunner(
        _command(target),
        folder,
        companions,
        parameter_file=parameter_file,
        template=template,
        bound=bound if "bound" in target else None,
        bound_penalty=target.number("bound_penalty", 1, 1, 1e9),
        bound_digits=target.integer("bound_digits", 0, 0, 15) if "bound_digits" in target else None,
        retries=target.integer("retries", 0, 0, _MOST_RETRIES),
    )


def read_declared_program(table: Table, companions: tuple[Path, ...]) -> "DeclaredProgramRunner":
    """Its modules are imported here, so that no other target waits for them."""
    from aosconf.algorithms.declared.declaration import DEFAULT_BUDGET
    from aosconf.campaign.runners.declared_program import DeclaredProgramRunner, objectives_of
    from aosconf.campaign.scenario.knobs import read_declaration, read_patience

    target, budget = table.table("target"), read_budget(table, DEFAULT_BUDGET)
    declaration = json.dumps(read_declaration(target))
    default = "error" if "optimum" in target else "best"
    if objectives := objectives_of(declaration):
        default = objectives.default_indicator
    return DeclaredProgramRunner(
        name=target.text("program"),
        command=_command(target),
        folder=_existing_folder(target),
        companions=companions,
        declaration=declaration,
        patience=read_patience(target),
        budget=budget,
        objective=read_objective(table, budget, default),
    )


def program_folder(target: Table) -> Path:
    """Where the program runs."""
    return target.folder / os.path.expanduser(target.text("folder", ""))  # noqa: PTH111


def check_template(template: str, needs_bound: bool) -> None:
    split_words(template)
    known, used = PLACEHOLDER.findall(USUAL_ARGUMENTS), PLACEHOLDER.findall(template)
    for name in used:
        if name not in known:
            raise unknown("placeholder", name, known)
    for name in ["targetRunnerArgs", *["bound"] * needs_bound]:
        if name not in used:
            raise InputError(f"must hold {{{name}}}, or the program would not get it.")


def _existing_folder(target: Table) -> Path:
    if not (folder := program_folder(target)).is_dir():
        raise target.error("folder", f"{folder} is no folder. Make it first.")
    return folder


def _command(target: Table) -> tuple[Path | str, ...]:
    line = target.text("program")
    with target.about("program"):
        words = split_words(line)
    words[:1] = [with_extension(word, target.folder) for word in words[:1]]
    command = tuple(_file_or_word(word, target.folder) for word in words)
    first = str(command[0]) if command else ""
    needs_no_permission = first.endswith(".py") or sys.platform == "win32"
    if not (shutil.which(first) or (needs_no_permission and Path(first).is_file())):
        raise target.error("program", f"{first!r} is missing, or not executable (chmod +x).")
    return command


def _file_or_word(word: str, folder: Path) -> Path | str:
    beside = not Path(word).is_absolute() and os.path.isfile(folder / word)  # noqa: PTH113
    return folder / word if beside else word
