"""The instances of a user's own target: files, or names that only the target understands."""

import re
import shlex
from pathlib import Path

from aosconf.core.commandline import split_words
from aosconf.core.errors import InputError
from aosconf.problems.instances import find_file
from aosconf.problems.problem import Instance

OWN = "own"
# The name of these is a line of words, as a shell would split it, perhaps with " #2" for a repeat.
WITH_ARGUMENTS = "own with arguments"  # the first word gives way to the path of its file
AS_WRITTEN = "own as written"
# What a scenario without instances runs on. Its training and test runs differ in their seeds.
NO_INSTANCE = Instance("problem", "none")


def locate(name: str, folder: Path) -> Instance:
    try:
        return Instance(name, OWN, (find_file(name, folder),))
    except InputError:
        return Instance(name, OWN)


def instance_words(instance: Instance) -> list[str]:
    """What a program is given: the path of a file or else a name, and then any arguments."""
    is_line = instance.family in (WITH_ARGUMENTS, AS_WRITTEN)
    words = split_words(re.sub(r" #\d+$", "", instance.name)) if is_line else [instance.name]
    if instance.files and instance.family != AS_WRITTEN:
        words[0] = str(instance.files[0])
    return words


def argument(instance: Instance) -> str:
    """The same as one text."""
    words = instance_words(instance)
    return words[0] if len(words) == 1 else shlex.join(words)


def python_argument(instance: Instance) -> str | None:
    """The same for Python code, which gets None if the scenario has no instances."""
    return None if instance == NO_INSTANCE else argument(instance)
