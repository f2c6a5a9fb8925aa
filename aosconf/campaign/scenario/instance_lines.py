"""Instances as irace has them: the files of a folder, or lines that may carry arguments."""

import glob
import os
import re
import shlex
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from aosconf.campaign.runners.own import AS_WRITTEN, OWN, WITH_ARGUMENTS, locate
from aosconf.campaign.scenario.table import Table
from aosconf.core.commandline import split_words
from aosconf.core.errors import InputError
from aosconf.core.textfile import read_lines
from aosconf.problems.instances import MOST_INSTANCES, find_file
from aosconf.problems.problem import Instance

# What a shell would act on, once all that is safe within quotes is taken out.
_QUOTED = re.compile(r"""\\.|'[^']*'|"[^"$`]*\"""")
_FOR_A_SHELL = re.compile(r"[$`;&|<>()]|(?<!\S)~")


def locate_with_arguments(name: str, folder: Path) -> Instance:
    """A program's instance. It is several words if a file comes first, or a switch follows."""
    whole = locate(name, folder)
    try:
        words = split_words(name)
    except ValueError:
        return whole
    if whole.files or len(words) < 2:
        return whole
    if files := locate(words[0], folder).files:
        return Instance(name, WITH_ARGUMENTS, files)
    has_switch = any(re.match(r"--?[^\W\d]", word) for word in words[1:])
    return Instance(name, AS_WRITTEN) if has_switch else whole


def read_lines_or_folder(table: Table, run_in: Path) -> tuple[Instance, ...]:
    """The instances of `{ folder = ..., list = ... }`, in which either may be left out.

    `lines` may stand for the list's file. `run_in` is the folder in which the target runs.
    """
    table.allow(("folder", "list", "lines"))
    if "list" in table and "lines" in table:
        raise table.error("lines", "does not go with list. Keep one.")
    folder = table.text("folder", "")
    if "list" in table or "lines" in table:
        found = _listed(table, folder, run_in)
    else:
        found = _files_in(table, table.text("folder"))
    instances: list[Instance] = []
    for instance in found:
        if len(instances) == MOST_INSTANCES:
            raise table.error("list", f"has more than the limit of {MOST_INSTANCES:,} instances.")
        instances.append(instance)
    return tuple(instances)


def check_needs_no_shell(line: str) -> None:
    if found := _FOR_A_SHELL.search(_QUOTED.sub("x", line)):
        raise InputError(
            f"{found[0]} means something to a shell, and none is run here. "
            "Put it within '...', or leave that work to the runner."
        )


def _files_in(table: Table, folder: str) -> Iterator[Instance]:
    """Those of its subfolders too, but for hidden ones."""
    root = table.folder / os.path.expanduser(folder)  # noqa: PTH111
    names = glob.glob("**", root_dir=root, recursive=True)  # noqa: PTH207
    if not (names := sorted(name for name in names if (root / name).is_file())):
        raise table.error("folder", f"{root} is missing, or holds no file.")
    return (Instance(Path(folder, name).as_posix(), OWN, (root / name,)) for name in names)


def _listed(table: Table, folder: str, run_in: Path) -> Iterator[Instance]:
    """A line that is repeated counts again, as in irace, and its name gets a number."""
    if "lines" in table:
        lines = [(f"{table.path}: {table.prefix}lines", line) for line in table.texts("lines")]
    else:
        written = table.text("list")
        with table.about("list"):
            path = find_file(written, table.folder)
        numbered = ((number, line.partition("#")[0].strip()) for number, line in read_lines(path))
        lines = [(f"{path}, line {number}", line) for number, line in numbered if line]
        if not lines:
            raise table.error("list", f"{path} lists no instance.")
    seen = Counter[str]()
    for place, line in lines:
        try:
            instance = _of_line(line, folder, table.folder, run_in)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        seen[instance.name] += 1
        suffix = f" #{seen[instance.name]}" * (seen[instance.name] > 1)
        yield Instance(instance.name + suffix, instance.family, instance.files)


def _of_line(line: str, folder: str, beside: Path, run_in: Path) -> Instance:
    """Without a folder, the target gets the line as it is, so a path is relative to `run_in`."""
    root = beside / os.path.expanduser(folder) if folder else run_in  # noqa: PTH111
    if os.path.isfile(f"{root}/{line}"):  # noqa: PTH113
        first, rest = line, list[str]()
    else:
        line = os.path.expanduser(line)  # noqa: PTH111
        check_needs_no_shell(line)
        first, *rest = split_words(line) or [""]
    path = Path(f"{root}/{first}") if folder else root / first
    files = (path,) if os.path.isfile(path) else ()  # noqa: PTH113
    if folder:
        first = f"{Path(folder)}/{first}" if files else f"{root}/{first}"
    is_replaced = files and (folder or Path(first).is_absolute())
    return Instance(
        shlex.join([first, *rest]), WITH_ARGUMENTS if is_replaced else AS_WRITTEN, files
    )
