"""Command lines as text: the words of one that a user wrote, and one for a user to paste."""

import shlex
import subprocess
import sys
from collections.abc import Iterable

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
