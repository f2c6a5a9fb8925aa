import contextlib
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.errors import InputError
from aosconf.problems import instances
from aosconf.problems.qap.generate import KINDS, generate
from aosconf.problems.qap.qaplib import as_text, read_instance
from aosconf.problems.qap.solution import Solution, read_solution

CLEAN = "3\n\n0 1 2\n3 0 4\n5 6 7\n\n1 2 3\n4 5 6\n7 8 -9\n"
A, B = [[0, 1, 2], [3, 0, 4], [5, 6, 7]], [[1, 2, 3], [4, 5, 6], [7, 8, -9]]
COST = 1 * 6 + 2 * 4 + 3 * 8 + 4 * 7 + 5 * 2 + 6 * 3 + 7 * 1  # of the permutation 1 2 0
INVERTED = {"esc128", "kra30a", "kra30b", "ste36c", "tai60a", "tai80a", "tho30", "tho150"}


def load(path):
    return instances.load(instances.locate(str(path)))


def read_matrices(path):
    return read_instance(path)[:2]


def written(folder, text, name="x.dat", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@pytest.mark.compiled
def test_all_of_qaplib_loads_and_its_solutions_evaluate(data):
    problems = {path.stem: load(path) for path in (data / "qaplib").glob("*.dat")}
    solutions = {
        p.stem: read_solution(problems[p.stem], p) for p in (data / "qaplib").glob("*.sln")
    }
    assert (len(problems), len(solutions)) == (139, 128)
    assert {name for name, s in solutions.items() if s.is_inverse} == INVERTED
    wrong = {name: s for name, s in solutions.items() if s.cost != s.stated}
    assert wrong == {"kra32": Solution(88700, stated=88900)}
    assert problems["tai256c"].optimum == 44_759_294
    for small in (problems[f"esc8{letter}"] for letter in "bc"):  # which state it beside n
        p = np.array(list(itertools.permutations(range(8))))
        assert small.optimum == (small.a * small.b[p[:, :, None], p[:, None]]).sum((1, 2)).min()
    for problem in problems.values():
        p = np.random.default_rng(0).permutation(problem.dimension)
        assert problem.evaluator()(p) == problem.cost(p)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace(" ", "\t"), "utf-8-sig"),
        (CLEAN.replace(" ", ","), "utf-8"),
        (CLEAN.replace("\n", " "), "utf-8"),
        (CLEAN.replace("3\n", "3 18\n", 1), "utf-8"),
        (CLEAN.replace("6", "6.000e+00"), "utf-8"),
        ("Plant 7\n# flows first\n" + CLEAN, "utf-8"),
        ("Überlingen 7\n" + CLEAN + "# Größe", "cp1252"),
        ("東京 7\n" + CLEAN, "shift_jis"),
        ("3 0 1\n2 3 0\n4 5 6\n7 1 2\n3 4 5\n6 7 8\n-9", "utf-8"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, text, encoding):
    a, b = read_matrices(written(tmp_path, text, encoding=encoding))
    assert (a.tolist(), b.tolist()) == (A, B)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no numbers"),
        ("1000000000\n1 2", "line 1: the size is 1000000000"),
        (CLEAN[:-3], "line 9: the size 3 needs .* 18 numbers.* 17"),
        (CLEAN.replace("3\n", "3 18\n", 1)[:-3], "18 numbers.* 17"),
        (CLEAN + "4000", "line 10: .* 19"),
        (CLEAN.replace("-9", "-9 101"), "line 9: .* 19"),
        (CLEAN + "101\n101", "line 11: .* 20"),
        (CLEAN.replace("5 6 7", "5 6.5 7"), "line 5: '6.5' is not a whole number"),
        (CLEAN.replace("-9", "9" * 30), "limit of 2\\^59"),
    ],
)
def test_a_bad_instance_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"x.dat.*{message}"):
        read_matrices(written(tmp_path, text))


@given(st.text("0123 \n-.,e#x", max_size=40))
def test_any_text_gives_matrices_or_an_input_error(tmp_path_factory, text):
    with contextlib.suppress(InputError):
        a, b = read_matrices(written(tmp_path_factory.mktemp("qap"), "2\n" + text))
        assert a.shape == b.shape == (2, 2)


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_instance_reads_back(tmp_path, kind):
    a, b = generate(7, kind, np.random.default_rng(0))
    assert np.array_equal(read_matrices(written(tmp_path, as_text(a, b))), (a, b))
    assert np.array_equal(a, a.T) == (kind != "asymmetric")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 0", Solution(COST)),
        ("2,3,1", Solution(COST)),
        (f"3 {COST}\n2 3 1", Solution(COST, COST)),
        (f"3 {COST}\n1 2 0", Solution(COST, COST)),
        (f"3 {COST}\n3 1 2", Solution(COST, COST, is_inverse=True)),
        ("3 5\n2 3 1", Solution(COST, 5)),
        (f"{COST}\n1 2 0", Solution(COST, COST)),
        (f"{COST} 3 1 2", Solution(COST, COST, is_inverse=True)),
        ("3\n1 2 0", Solution(COST)),
    ],
)
def test_a_solution_is_read_in_the_orientation_of_its_stated_cost(tmp_path, text, expected):
    problem = load(written(tmp_path, CLEAN))
    assert read_solution(problem, written(tmp_path, text, "y.sln")) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1 2", "3 is missing"),
        ("0 1 3", "2 is missing"),
        ("4 9 1 2 3", "5 numbers"),
        ("4 2 3 1", "4 numbers"),
    ],
)
def test_a_bad_solution_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"y.sln.*{message}"):
        read_solution(load(written(tmp_path, CLEAN)), written(tmp_path, text, "y.sln"))


@pytest.mark.parametrize(
    ("header", "last", "best"),
    [
        ("3 101", "", 101),
        ("3 101 120", "", 101),
        ("3 -90 120", "", 120),
        ("3 0 120", "", 120),
        ("3 -90 0", "", None),
        ("3 9999", "", None),
        ("3", "101", 101),
    ],
)
def test_a_stated_cost_is_the_best_known(tmp_path, header, last, best):
    problem = load(written(tmp_path, header + CLEAN[1:] + last, "x.qap"))
    assert (problem.a.tolist(), problem.b.tolist(), problem.optimum) == (A, B, best)


def test_drezners_instances_have_the_optima_of_their_solutions(data):
    for size, optimum in {30: 508, 42: 764, 72: 1452, 110: 2264}.items():
        path = data / f"drezner/dre{size}.qap"
        assert read_instance(path)[2] == optimum
        assert read_solution(load(path), path.with_suffix(".sln")).cost == optimum


@pytest.mark.parametrize("names", ["X.DAT X.SLN", "X.DAT x.sln", "x.dat.txt x.sln.txt"])
def test_names_may_have_any_case_and_an_added_txt(tmp_path, names):
    instance, solution = names.split()
    written(tmp_path, "2 3 1", solution)
    assert load(written(tmp_path, CLEAN, instance)).optimum == COST


def test_a_missing_instance_says_where_the_public_ones_are(tmp_path):
    with pytest.raises(InputError, match=r"QAPLIB's instances are at .*\$AOSCONF_DATA/qaplib"):
        load(tmp_path / "tai60a.dat")


def test_the_best_known_cost_is_that_of_the_sibling_solution(tmp_path):
    path = written(tmp_path, CLEAN)
    written(tmp_path, "3 5\n2 3 1", "x.sln")
    assert load(path).optimum == COST
    written(tmp_path, "3 5\n2 2 1", "x.sln")
    assert load(path).optimum is None


@given(st.text("0123 \n-.,e#x", max_size=12) | st.permutations("012").map(" ".join))
def test_any_text_gives_the_cost_of_a_permutation_or_an_input_error(tmp_path_factory, text):
    folder = tmp_path_factory.mktemp("sln")
    problem = load(written(folder, CLEAN))
    costs = {problem.cost(p) for p in itertools.permutations(range(3))}
    with contextlib.suppress(InputError):
        assert read_solution(problem, written(folder, text, "solution")).cost in costs
