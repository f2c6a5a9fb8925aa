import shlex
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.commandline import check_batch_arguments, command_line, split_words
from aosconf.core.errors import InputError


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


@pytest.mark.parametrize("word", ["a&b", "%PATH%", 'a "b', "x>y"])
def test_a_batch_file_is_given_no_word_that_cmd_would_act_on(word):
    with mock.patch("sys.platform", "win32"):
        check_batch_arguments(["run.exe", word])
        check_batch_arguments(["run.bat", r"C:\R & D\a.tsp", "--x=1"])
        with pytest.raises(InputError, match="cmd would act on"):
            check_batch_arguments(["RUN.BAT", word])
