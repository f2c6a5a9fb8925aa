"""The instances of a user's own target: files, or names that only the target understands."""

from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.problems.instances import find_file
from aosconf.problems.problem import Instance

OWN = "own"
# What a scenario without instances runs on. Its training and test runs differ in their seeds.
NO_INSTANCE = Instance("problem", "none")


def locate(name: str, folder: Path) -> Instance:
    try:
        return Instance(name, OWN, (find_file(name, folder),))
    except InputError:
        return Instance(name, OWN)


def argument(instance: Instance) -> str:
    """What the target is given: the path of a file, or else the name."""
    return str(instance.files[0]) if instance.files else instance.name


def python_argument(instance: Instance) -> str | None:
    """The same for Python code, which gets None if the scenario has no instances."""
    return None if instance == NO_INSTANCE else argument(instance)
