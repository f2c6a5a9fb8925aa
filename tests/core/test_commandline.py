import shlex
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.commandline import command_line, split_words


@pytest.mark.parametrize("platform", ["linux", "win32"])
@given(st.lists(st.text("a \\'\"#$\n")))
def test_stored_words_come_back_on_every_system(platform, words):
    with mock.patch("sys.platform", platform):
        assert split_words(shlex.join(words)) == words


def test_a_windows_path_keeps_its_backslashes():
    line, words = r'bin\solver "C:\My Data\a.tsp"', [r"bin\solver", r"C:\My Data\a.tsp"]
    with mock.patch("sys.platform", "win32"):
        assert split_words(line) == words
        assert command_line(words) == line
