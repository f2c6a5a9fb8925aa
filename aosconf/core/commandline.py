"""Command lines, which POSIX and Windows each write and read in their own way."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from aosconf.core.errors import InputError


def split_words(line: str) -> list[str]:
    """As a POSIX shell would, but on Windows a backslash is part of a path and escapes nothing.

    On every system it undoes `shlex.join`, which is therefore the form in which words are stored.
    """
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""
    try:
        return list(words)
    except ValueError as error:
        raise InputError(f"{error}.") from None


def command_line(words: Iterable[str]) -> str:
    """Quoted for this system's terminal."""
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def with_extension(program: str, folder: Path) -> str:
    """On Windows, `./solver` stands for a `solver.exe` or the like in `folder`, if there is one."""
    endings = (".exe", ".bat", ".cmd") if sys.platform == "win32" else ()
    named = (program + ending for ending in endings)
    return next((name for name in named if os.path.isfile(folder / name)), program)  # noqa: PTH113


def shell(script: str) -> str:
    """What runs a script that the system cannot: one with no #! line, or any on Windows."""
    if sys.platform != "win32":
        return "/bin/sh"
    if found := shutil.which("sh"):
        return found
    raise InputError(
        f"Windows cannot run {script}. Name its interpreter before it, or for a shell script "
        "put an sh on the PATH, such as that of Git for Windows."
    )


def check_batch_arguments(words: Sequence[str]) -> None:
    """Windows hands a batch file's arguments to cmd, and no quoting keeps these from acting."""
    if sys.platform == "win32" and words[0].lower().endswith((".bat", ".cmd")):
        for word in words[1:]:
            if found := re.search('["%\n]' if " " in word else '["%\n&|<>^]', word):
                raise InputError(
                    f"a batch file cannot be given {word!r}: cmd would act on {found[0]!r}."
                )
