import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf import InputError
from aosconf.problems.instances import expand, find_file, locate
from aosconf.problems.numbers import finite_number, read_numbers, whole_number


def test_ranges_expand_in_order():
    assert expand("bbob_f1-2,9_i7_d5") == [f"bbob_f{f}_i7_d5" for f in (1, 2, 9)]
    assert len(expand("bbob_f1-24_i1,7_d2,20")) == 96
    assert expand("a_f1-3_.dat") == ["a_f1-3_.dat"]


def test_both_spellings_name_one_instance():
    assert locate("bbob_f7_i1_d20") == locate("bbob_f007_i01_d20")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bbob_f1_i1-1000000000_d2", "more than the limit"),
        ("bbob_f5-2_i1_d2", "Write 2-5"),
        ("bbob_f25_i1_d2", "function must be from 1 to 24"),
        ("bbob_f1_d2", "like bbob_f7_i1_d20"),
        ("sphere", "unknown kind of instance"),
    ],
)
def test_a_bad_name_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        [locate(one) for one in expand(name)]


def test_a_file_is_looked_up_beside_the_scenario_and_then_in_the_data(tmp_path, monkeypatch):
    (tmp_path / "data/qaplib").mkdir(parents=True)
    for name in ("a.dat", "data/a.dat", "data/qaplib/b.dat"):
        (tmp_path / name).touch()
    monkeypatch.setenv("AOSCONF_DATA", str(tmp_path / "data"))
    assert find_file("a.dat", tmp_path) == tmp_path / "a.dat"
    assert find_file("b.dat", tmp_path) == find_file("qaplib/b.dat", tmp_path)
    with pytest.raises(InputError, match=r"c\.dat: no such file .* under AOSCONF_DATA"):
        find_file("c.dat", tmp_path)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=9),
    st.sampled_from([" ", "\t", ", ", ",", ";", "\r\n\r\n"]),
    st.sampled_from(["", "My best point, run 3\n", "# 5 numbers\n"]),
)
def test_numbers_read_back_however_they_are_separated(tmp_path_factory, numbers, gap, title):
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    path.write_text(title + gap.join(map(repr, numbers)))
    assert read_numbers(path) == numbers


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2 x", "line 2: 'x'"),
        ("nan 1", "line 1: 'nan'"),
        ("1e999", "not a finite number"),
        ("0,5;1,5", "with a point"),
        ("0,5\t-1,5", "with a point"),
        ("x = [1, 2]", "only after a word"),
        ("title", "no numbers"),
    ],
)
def test_what_is_not_a_list_of_numbers_is_named(tmp_path, text, message):
    (tmp_path / "x").write_text(text)
    with pytest.raises(InputError, match=message):
        read_numbers(tmp_path / "x")


@pytest.mark.parametrize(
    ("word", "finite", "whole"),
    [
        ("12", 12, 12),
        ("\N{MINUS SIGN}1.2E1", -12, -12),
        ("+.5", 0.5, None),
        ("9007199254740993.0", 2.0**53, 2**53 + 1),
        ("1.0000000000000000001", 1, None),
        ("0e-99999999999999999999", 0, 0),
        ("1e-99999999999999999999", 0, None),
        *((word, None, None) for word in ("", "1e999", "nan", "1_0", "٣", "1,5", "0x10")),
    ],
)
def test_a_word_is_a_number_only_in_decimal_notation(word, finite, whole):
    assert (finite_number(word), whole_number(word)) == (finite, whole)
