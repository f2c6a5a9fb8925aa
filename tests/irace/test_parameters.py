import codecs
import contextlib

import ConfigSpace as cs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.errors import InputError
from aosconf.space.configspace import values_of
from aosconf.space.formats.irace.parameters import read_parameters

SAMPLE = """\
# name  switch     type   values
mode    "--"       c      (fast, "very slow", exact)   # a comment
level   "--level " o      (1, 2, 10)
ants    "-a "      i,log  (5, 100)
rate    "--rate="  r,log  (1e-5, 0.5)   | mode == "fast" && ants >= 10
depth   ""         c      (0.10, 0.5)   | level %in% 2:10
kind    "-k"       c      (only)

[forbidden]
mode == "exact" & ants > 50

[global]
digits = 6
"""
AB = 'a "" c (x, y)\nb "" i (1, 9)\n'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("parameters") / "parameters.txt"

    def call(text):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_parameters(path)

    return call


def test_types_scales_and_switches_are_read(read):
    space = read(SAMPLE)
    assert space["mode"].choices == ("fast", "very slow", "exact")
    assert space["level"].sequence == (1, 2, 10)
    assert isinstance(space["ants"], cs.UniformIntegerHyperparameter)
    assert (space["ants"].lower, space["ants"].upper, space["ants"].log) == (5, 100, True)
    assert (space["rate"].lower, space["rate"].upper, space["rate"].log) == (1e-5, 0.5, True)
    assert space["kind"].value == "only"
    assert space["rate"].meta == {"switch": "--rate=", "position": 3, "digits": 6}


def test_choices_keep_the_text_that_a_runner_expects(read):
    assert read(SAMPLE)["depth"].choices == ("0.10", "0.5")
    assert read('a "" c (0, 0.5)')["a"].choices == ("0", "0.5")
    assert read('a "" c ("", " ", "b,c")')["a"].choices == ("", " ", "b,c")


def test_only_double_quotes_around_a_whole_choice_are_removed(read):
    """The choices are those that irace 3.5 and 4.4.1 read."""
    space = read("""a "" c ('"yes"', "'a b'", k="a b", 'x')""")
    assert space["a"].choices == ("'\"yes\"'", "'a b'", 'k="a b"', "'x'")
    with pytest.raises(InputError, match="write its values like"):
        read("""a "" c ('"a,b"', c)""")  # irace splits it, and leaves a quote open


def test_samples_obey_the_conditions_and_the_forbidden_section(read):
    samples = [values_of(sample) for sample in read(SAMPLE).sample_configuration(300)]
    for s in samples:
        assert ("rate" in s) == (s["mode"] == "fast" and s["ants"] >= 10)
        assert ("depth" in s) == (s["level"] != 1)
    assert {s["mode"] for s in samples if s["ants"] > 50} == {"fast", "very slow"}


def test_and_and_or_of_the_same_tests_are_told_apart(read):
    space = read(AB + 'all "" r (0, 1) | a == "x" & b > 5\nany "" r (0, 1) | a == "x" | b > 5')
    for s in space.sample_configuration(50):
        tests = s["a"] == "x", s["b"] > 5
        assert ("all" in s, "any" in s) == (all(tests), any(tests))


def test_an_alternative_on_a_deep_parent_needs_that_parent_active(read):
    space = read(
        AB + 'c "" c (x, y) | b > 5\nd "" c (x, y) | c == "x"\ne "" r (0, 1) | a == "x" | d == "x"'
    )
    for s in map(values_of, space.sample_configuration(100)):
        assert ("e" in s) == (s["a"] == "x" or s.get("d") == "x")


def test_a_forbidden_default_is_replaced(read):
    assert read(AB + '[forbidden]\na == "x"').get_default_configuration()["a"] == "y"


def test_a_parameter_that_is_never_active_is_left_out_with_its_children(read, caplog):
    space = read(AB + 'c "" c (u, v) | a == "z"\nd "" r (0, 1) | c != "u"')
    assert list(space) == ["a", "b"]
    assert "line 3: c is never active" in caplog.text


def test_choices_compare_as_text_as_in_irace_and_this_is_pointed_out(read, caplog):
    space = read('a "" o (1, 5, 10)\nb "" r (0, 1) | a > 2')
    assert space.conditions[0].value == 5
    assert "write as.numeric(a) > 2" in caplog.text


def test_the_forbidden_file_of_irace_3_is_found_through_its_scenario(tmp_path):
    (tmp_path / "scenario.txt").write_text('forbiddenFile = "./no.txt" # here\n')
    (tmp_path / "no.txt").write_text("b < 3\n")
    for name, clauses in (("parameters.txt", 1), ("another.txt", 0)):
        (tmp_path / name).write_text(AB)
        assert len(read_parameters(tmp_path / name).forbidden_clauses) == clauses


def test_the_examples_of_irace_have_the_parameters_that_irace_finds(r, irace_home, tmp_path):
    files = sorted(irace_home.glob("examples/**/parameters*.txt"))
    names = 'try(cat(readParameters("{}")$names), silent = TRUE); cat("\\n")\n'
    lines = r(tmp_path, "".join(map(names.format, files))).splitlines()
    lines = [line for line in lines if not line.startswith("#")]
    # irace 4 refuses one of its own examples.
    theirs = {file: sorted(line.split()) for file, line in zip(files, lines, strict=True) if line}
    assert len(theirs) > len(files) / 2
    assert theirs == {file: sorted(read_parameters(file)) for file in theirs}


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + SAMPLE.encode(),
        SAMPLE.replace("\n", "\r\n").encode("utf-16"),
        SAMPLE.replace("   ", "\t").replace("\n", " \n\n  "),
    ],
    ids=["bom", "utf-16", "tabs"],
)
def test_a_file_reads_the_same_however_it_was_saved(read, saved):
    assert read(saved) == read(SAMPLE)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('c "" i (1, "a")', "line 3: c: its range depends on a, which is not of type i or r"),
        ('c "" i (1, "sqrt(b)")', "may use only"),
        ('c "" i (1, "9 / (b - 5)")', "may divide by 0"),
        ('c "" i,log (1, "b")', "no log scale"),
        ('c "" i (1, "d")\nd "" i (1, "c")', "form a circle"),
        ('c "" r (0,5, 1,5)', "two bounds"),
        ('c "" r (0.01, 0.04)\n[global]\ndigits = 1', "at most one value"),
        ("[global]\ndigits = 16", "up to 15"),
        ('c "" r (2, 1)', "below its upper"),
        ('c "" i (0.5, 2)', "must be whole"),
        ('c "" r,log (0, 1)', "above 0"),
        ('c "" r,log (1e-20, 1)', "of a size from 1e-13"),
        ('c "" i (1, 1e12)', "of a size from"),
        ('c "" f (1, 2)', "unknown type 'f'"),
        ('c "" c (u, u)', "given twice"),
        ('c "" c (u,, v)', "write its values"),
        ('c "" c ("u#1", v)', "A comment starts with #"),
        ('c-d "" c (u, v)', "a name of letters"),
        ('a "" c (u, v)', "declared twice"),
        ('c "" c (u, v) | aa == "x"', "unknown parameter 'aa'. Did you mean 'a'"),
        ('c "" c (u, v) | c == "u"', "form a circle"),
        ('c "" c (u, v) | a = "x"', "at '='"),
        ('c "" c (u, v) | a + 1 > 2', "text is used as a number"),
        ('c "" c (u, v) | a', "as.logical"),
        ('c "" c (u, v) | "a" == "x"', "Take the quotes off"),
        ('c "" c (u, v) | a == "x" &', "ends too soon"),
        ('c "" c (u, v) | a == c("x", "y")', "only follow %in%"),
        ('c "" c (u, v) | b' + " + b" * 5000 + " > 1", "operations in a row"),
        ('c "" c (u, v) | b %in% 1:1000000000', "less than 1,000"),
        ('c "" c (u, v) | b %in% c(' + "1:900, " * 100 + "1)", "limit of 1,000 values"),
        ('c "" c (u, v) | ' + "b %in% 1001:2000 | " * 300 + "TRUE", "expand beyond the limit"),
        ('c "" r (' + "1" * 500_000 + "x, 2)", "cannot be read at 'x'"),
        ('c "" c (u, v) | ' + "(" * 5000, "nested beyond"),
        ("[forbidden]\nb > 0", "line 4: this forbids every"),
        ('[forbidden]\na == "x"\na == "y"', "all forbidden"),
        ("[forbidden]\n\nb = 1", "line 5: this is an assignment"),
        ("[forbiden]", "Did you mean '\\[forbidden\\]'"),
        ('[global]\nc "" c (u, v)', "only `digits = N`"),
        ("".join(f'p{i} "" c (u, v)\n' for i in range(1000)), "limit is 1,000 parameters"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_is_refused_by_name(read, line, message):
    with pytest.raises(InputError, match=message):
        read(AB + line)


def test_a_condition_is_not_run(read, tmp_path):
    with pytest.raises(InputError, match=r"'file\.create' is not among"):
        read(AB + f'c "" c (u, v) | file.create("{tmp_path}/made")')
    assert not (tmp_path / "made").exists()


@given(
    st.integers(0, len(SAMPLE)),
    st.integers(0, 6),
    st.text("\"'(),|&!=<%:-.019ec \n[]é", max_size=4),
)
def test_a_damaged_file_gives_a_space_or_a_message(read, start, length, text):
    with contextlib.suppress(InputError):
        space = read(SAMPLE[:start] + text + SAMPLE[start + length :])
        space.sample_configuration().check_valid_configuration()
