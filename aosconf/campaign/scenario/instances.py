"""The `train` and `test` lists of a scenario."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from aosconf.campaign.runners import own
from aosconf.campaign.scenario.instance_lines import locate_with_arguments, read_lines_or_folder
from aosconf.campaign.scenario.program import program_folder
from aosconf.campaign.scenario.table import Table
from aosconf.core.errors import InputError
from aosconf.problems import instances
from aosconf.problems.instances import MOST_INSTANCES
from aosconf.problems.problem import Instance

_MOST_NAMED = 5

Instances = tuple[Instance, ...]


def read_instances(table: Table, are_own: bool) -> tuple[Instances, Instances]:
    """Those to train on and those to test on. Only a user's own code can do without any."""
    if are_own and "train" not in table and "test" not in table:
        return (own.NO_INSTANCE,), (own.NO_INSTANCE,)
    train, test = (_read_list(table, key, not are_own) for key in ("train", "test"))
    if not test and not (train and "test" in table):
        raise table.error(
            "test",
            "is missing. List the instances on which to compare the arms, "
            "or write test = [] to tune only.",
        )
    return train, test


def _read_list(table: Table, key: str, is_builtin: bool) -> Instances:
    target, listed = table.values.get("target"), table.values.get(key)
    is_program = isinstance(target, dict) and "program" in target
    if isinstance(listed, dict) and not is_builtin:
        run_in = program_folder(table.table("target")) if is_program else table.folder
        return read_lines_or_folder(table.table(key), run_in)
    locate = instances.locate if is_builtin else locate_with_arguments if is_program else own.locate
    is_numbers = isinstance(listed, list) and all(type(item) is int for item in listed)
    patterns = list(map(str, table.values[key])) if is_numbers else table.texts(key)
    found: dict[str, Instance] = {}
    with table.about(key):
        for name in _names(patterns, table.folder, is_builtin):
            instance = locate(name, table.folder)
            if instance.name in found:
                raise InputError(f"{instance.name} is listed twice. Remove or rename one.")
            if len(found) == MOST_INSTANCES:
                raise InputError(f"names more than the limit of {MOST_INSTANCES:,} instances.")
            found[instance.name] = instance
    return tuple(found.values())


def overlap(train: Instances, test: Instances) -> str:
    """The names of the first test instances that are trained on, however their paths are spelt."""
    trained = {_identity(instance) for instance in train if instance != own.NO_INSTANCE}
    names = [instance.name for instance in test if _identity(instance) in trained]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _identity(instance: Instance) -> object:
    if not instance.files or instance.family == "cec2005":  # whose problems share their files
        return instance.name
    if instance.family in (own.WITH_ARGUMENTS, own.AS_WRITTEN):
        return instance.files[0].resolve(), " ".join(own.instance_words(instance)[1:])
    _, at, channels = Path(instance.name).name.rpartition("@")
    return instance.files[0].resolve(), at and channels


def _names(patterns: list[str], folder: Path, is_builtin: bool) -> Iterator[str]:
    for pattern in patterns:
        if "*" in pattern:
            files = re.sub(r"@[^/.]*$", "", pattern) if is_builtin else pattern  # a FAP's channels
            yield from (match + pattern[len(files) :] for match in _matches(files, folder))
        else:
            yield from instances.expand(pattern) if is_builtin else [pattern]


def _matches(pattern: str, folder: Path) -> list[str]:
    found = glob.glob(os.path.expanduser(pattern), root_dir=folder, recursive=True)  # noqa: PTH111, PTH207
    if not found:
        raise InputError(f"no file in {folder} matches {pattern}.")
    return sorted(name.replace(os.sep, "/") for name in found)  # the same names on every system
