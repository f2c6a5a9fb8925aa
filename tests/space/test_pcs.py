import itertools
import warnings

import pytest
from ConfigSpace import Configuration

from aosconf import InputError
from aosconf.space.configspace import values_of
from aosconf.space.formats import read_space

OLD = """\
# a solver, für AClib
-mode {fast, safe, 2opt} [safe]
size [1, 64] [8]il
rate [1e-3, 1] [0.5]l
depth {1,2,4}[2]
Conditionals:
rate | -mode in {fast, safe}
rate | depth in {2, 4}
Forbidden:
{-mode=fast, depth=4}
"""
NEW = """\
-mode categorical {fast, safe, 2opt} [safe]
size integer [1, 64] [8] log
rate real [1e-3, 1] [0.5] log
depth categorical {1, 2, 4} [2]
rate | -mode != 2opt && depth in {2, 4}
{-mode=fast, depth=4}
"""
GRID = "a integer [1, 3] [1]\nb integer [1, 3] [1]\no ordinal {low, mid, high} [low]\n"
LEVELS = ("low", "mid", "high")


@pytest.fixture
def read(tmp_path):
    def call(text):
        (tmp_path / "s.pcs").write_text(text, encoding="cp1252")
        return read_space(tmp_path / "s.pcs")

    return call


@pytest.mark.parametrize("text", [OLD, NEW], ids=["old", "new"])
def test_both_syntaxes_give_the_space_that_they_describe(read, text):
    space = read(text)
    default = {"-mode": "safe", "size": 8, "rate": 0.5, "depth": 2}
    assert values_of(space.get_default_configuration()) == default
    assert (space["size"].log, space["rate"].log, space["rate"].lower) == (True, True, 1e-3)
    space.seed(1)
    seen = {(v["-mode"], v["depth"], "rate" in v) for v in space.sample_configuration(200)}
    assert {(mode, depth) for mode, depth, has_rate in seen if has_rate} == {
        ("fast", 2),
        ("safe", 2),
        ("safe", 4),
    }
    assert len(seen) == 8


def test_what_configspace_writes_reads_back(read):
    with warnings.catch_warnings(action="ignore"):
        from ConfigSpace.read_and_write import pcs, pcs_new

        space = read(
            NEW.replace("!= 2opt && depth in {2, 4}", "== safe").replace("depth=4", "size=4")
        )
        for writer in (pcs, pcs_new):
            assert read(writer.write(space)) == space


RULES = {
    "a == 2 || b > 2 && o < high": lambda a, b, o: a == 2 or (b > 2 and o < 2),
    "(a >= 2 || b != 1) && o >= mid": lambda a, b, o: (a >= 2 or b != 1) and o >= 1,
    "a in {2, 3} && b <= 2": lambda a, b, o: a in (2, 3) and b <= 2,
}


@pytest.mark.parametrize("rule", RULES)
def test_a_condition_means_what_it_says(read, rule):
    space = read(f"{GRID}x real [0, 1] [0]\nx | {rule}")
    space.seed(1)
    for v in space.sample_configuration(150):
        assert ("x" in v) == RULES[rule](v["a"], v["b"], LEVELS.index(v["o"]))


@pytest.mark.parametrize(("rule", "holds"), [*RULES.items(), ("a > b", lambda a, b, o: a > b)])
def test_a_forbidden_clause_means_what_it_says(read, rule, holds):
    space = read(f"{GRID}{{ {rule} }}")
    for a, b, o in itertools.product((1, 2, 3), (1, 2, 3), range(3)):
        values = {"a": a, "b": b, "o": LEVELS[o]}
        if holds(a, b, o):
            with pytest.raises(ValueError, match="violates"):
                Configuration(space, values)
        else:
            Configuration(space, values)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x real [0, 1]", "write a parameter like"),
        ("x real [0, 1] [2]", "must hold its default"),
        ("x [0.5, 9] [1]i", "'0.5' is not a whole number"),
        ("x real [0, 1] [0.5] log", "bounds above 0"),
        ("x {u, v} [w]", "unknown value of x 'w'"),
        ("a real [0, 1] [0]", "declared twice"),
        ("a | O == low", "Did you mean 'o'"),
        ("a | o == low &&", "write comparisons like"),
        ("{ a + b > 3 }", "write comparisons like"),
    ],
)
def test_no_line_is_skipped(read, line, message):
    with pytest.raises(InputError, match=f"s.pcs, line 4: .*{message}"):
        read(GRID + line)
