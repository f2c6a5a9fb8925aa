import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf import InputError
from aosconf.core.textfile import read_json, read_lines, read_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
LINE = st.text(st.characters(categories=("L", "N", "P")), min_size=1, max_size=8)


@given(
    st.lists(LINE, max_size=5), st.sampled_from(ENCODINGS), st.sampled_from(["\n", "\r\n", "\r"])
)
def test_any_usual_way_of_saving_reads_the_same(tmp_path_factory, lines, encoding, ending):
    path = tmp_path_factory.getbasetemp() / "saved.txt"
    path.write_bytes(ending.join(["a", " \t", *lines]).encode(encoding))
    assert list(read_lines(path)) == [(1, "a"), *enumerate(lines, start=3)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\ncafé".encode("cp1252"), "line 2: not valid UTF-8"),
        ('a = "#é"'.encode("cp1252"), "line 1: not valid UTF-8"),
        ("# é\r\ra é # é".encode("cp1252"), "line 3: not valid UTF-8"),
        (b"PK\x03\x04\0\0", "not a text file"),
        (b"x" * 101, "larger than the limit"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, data, message):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "f", limit=100)


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp437"])
def test_a_legacy_code_page_in_a_comment_is_no_obstacle(tmp_path, encoding):
    (tmp_path / "f").write_bytes("# Müller's\nk = 'a#b' # größer".encode(encoding))
    assert tomllib.loads(read_text(tmp_path / "f")) == {"k": "a#b"}


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a":\n,}', "line 2"), ('{"a": 1, "a": 2}', "given twice"), ("[" * 10**5, "too deeply")],
    ids=range(3),
)
def test_bad_json_is_named(tmp_path, text, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(InputError, match=message):
        read_json(tmp_path / "f")
