import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.errors import InputError
from aosconf.problems import instances
from tests.problems.fap.support import load

CTR = "0 1 R > 1 10\n1 2 R > 0\n"
GSM = {
    "trx": "id type sector site n channels\n0 BCCH 7 0 3 1 2 4\n1 TCH 7 0 2 1 2\n2 TCH 8 0 2 1 2\n",
    "sector": "sector separation n ids\n7 2 2 0 1\n8 2 1 2\n",
    "IM": "victim interferer mean deviation\n7 8 6 2\n",
    "opt": "key value\nSignalling_Threshold 6\nAdjacent_Channel_Interference_Rejection 2\n"
    "Sector_Co_Ch_TCH 1\nSector_Co_Ch_BCCH 5000\nSector_Adj_Ch_TCH 2\nSector_Adj_Ch_BCCH 700\n",
}
PHI_OF_MINUS_1 = 0.158655253931


def ctr(folder, text=CTR, suffix="@3", encoding="utf-8"):
    (folder / "a.ctr").write_bytes(text.encode(encoding))
    return load(folder / f"a.ctr{suffix}")


def gsm(folder, **changes):
    for kind, text in (GSM | changes).items():
        (folder / f"a.{kind}.txt").write_text(text, encoding="utf-8")
    return load(folder / "a.trx.txt")


def refused(message):
    return pytest.raises(InputError, match=re.escape(message))


@pytest.mark.parametrize(("plan", "cost"), [([0, 2, 1], 0), ([0, 1, 2], 10), ([1, 1, 1], 11)])
def test_a_penalty_is_paid_up_to_its_separation_and_is_1_if_absent(tmp_path, plan, cost):
    assert ctr(tmp_path).cost(plan) == cost


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_ctr_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = "Network of 3\r\na b R > s p\r\n\r\n0\t1\tR\t>\t1\t10  # strong\r\n 1 2 r > 0"
    assert ctr(tmp_path, text, encoding=encoding).cost([1, 1, 1]) == 11


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("0 1 R >", "expected `a b R > s [p]`"),
        ("0 1 R = 2", "only constraints of the form"),
        ("0 1 R > 1 2.5", "the penalty must be a whole number"),
        ("0 1 R > 1,5", "the separation must be a whole number"),
        ("-1 1 R > 1", "a transceiver must be"),
        ("0 999999999999 R > 1", "a transceiver must be"),
        ("4 4 R > 1", "transceiver 4 is constrained against itself"),
    ],
)
def test_a_bad_constraint_is_named_by_file_and_line(tmp_path, line, message):
    with refused(f"a.ctr, line 3: {message}"):
        ctr(tmp_path, CTR + line)


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        (CTR, "", "a.ctr: the number of channels is missing"),
        (CTR, "@", "a.ctr: the number of channels is missing"),
        (CTR, "@0", "must be from 1 to 4096"),
        (CTR, "@many", "must be from 1 to 4096"),
        ("A title\n", "@3", "holds no constraints"),
        ("O 1 R > 1\n" + CTR, "@3", "line 1: a transceiver must be"),
        ("0 999999 R > 1", "@4000", "too large"),
        (f"0 1 R > 0 {2**58}\n" * 2, "@3", "add up to more than"),
    ],
)
def test_an_unusable_ctr_instance_is_refused(tmp_path, text, suffix, message):
    with refused(message):
        ctr(tmp_path, text, suffix)


def test_the_best_known_cost_comes_from_the_table_beside_the_file(tmp_path):
    assert ctr(tmp_path).optimum is None
    (tmp_path / "published.csv").write_text(
        "Costs\nBest known;File;channels\n4.0;a.ctr;2\n9;b.ctr;3\n"
    )
    assert (ctr(tmp_path, suffix="@2").optimum, ctr(tmp_path).optimum) == (4, None)
    assert instances.locate("a.ctr@2", tmp_path).files[1].name == "published.csv"


def test_a_bad_best_known_cost_is_named_by_line(tmp_path):
    (tmp_path / "published.csv").write_text("file,channels,best_known\na.ctr,3,low\n")
    with refused("published.csv, line 2: best_known must be"):
        ctr(tmp_path)


def test_gsm_costs_by_hand(tmp_path):
    problem = gsm(tmp_path)
    assert problem.cost([4, 1, 1]) == 50
    assert problem.cost([4, 1, 2]) == pytest.approx(100 * PHI_OF_MINUS_1)
    assert problem.cost([1, 1, 1]) == 2 * 5000 + 2 * 50
    assert problem.cost([1, 2, 1]) == pytest.approx(2 * 700 + 50 + 100 * PHI_OF_MINUS_1)


def test_a_ratio_with_no_deviation_is_all_or_nothing(tmp_path):
    problem = gsm(tmp_path, IM="header\n7 8 5 0\n")
    assert (problem.cost([4, 1, 1]), problem.cost([4, 1, 2])) == (100, 0)


@pytest.mark.parametrize("head", ["", "2\n", "Seattle 2006\n\nthe columns\n"])
def test_gsm_files_read_the_same_under_any_header_or_none(tmp_path, head):
    files = {kind: head + text.partition("\n")[2] for kind, text in GSM.items()}
    assert gsm(tmp_path, **files).cost([1, 1, 1]) == 10_100


@pytest.mark.parametrize(
    ("kind", "line", "message"),
    [
        ("trx", "3 TCH 8", "a.trx.txt, line 5: expected `id BCCH|TCH"),
        ("trx", "3 TCH 8 0 3 1 2", "a.trx.txt, line 5: the count is 3, but 2 follow"),
        ("trx", "3 TCH 9 0 1 1", "a.trx.txt, line 5: unknown sector '9'"),
        ("trx", "3 XCH 8 0 1 1", "a.trx.txt, line 5: the type must be"),
        ("trx", "3 TCH 8 0 0", "a.trx.txt, line 5: transceiver 3 needs at least one"),
        ("trx", "2 TCH 8 0 1 1", "a.trx.txt, line 5: transceiver 2 is given twice"),
        ("trx", "3 TCH 8 0 1 1", "a.sector.txt, line 3: add transceiver 3"),
        ("sector", "9 2 1 2", "a.sector.txt, line 4: a.trx.txt has no transceiver 2 in this"),
        ("sector", "8 2 0", "a.sector.txt, line 4: sector 8 is given twice"),
        ("sector", "9 2 1000000000", "a.sector.txt, line 4: the count must be"),
        ("IM", "8 9 1 1", "a.IM.txt, line 3: unknown sector '9'"),
        ("IM", "8 7 1", "a.IM.txt, line 3: expected `victim"),
        ("IM", "8 7 1,5 1", "a.IM.txt, line 3: the mean must be a number"),
        ("IM", "8 7 1 -1", "a.IM.txt, line 3: the deviation must be from 0"),
        ("IM", "7 8 1 1", "a.IM.txt, line 3: this pair of sectors is given twice"),
        ("opt", "Sector_Co_Ch_TCH 3", "a.opt.txt, line 8: Sector_Co_Ch_TCH is given twice"),
    ],
)
def test_a_bad_gsm_record_is_named_by_file_and_line(tmp_path, kind, line, message):
    with refused(message):
        gsm(tmp_path, **{kind: GSM[kind] + line})


def test_a_missing_option_or_file_is_named(tmp_path):
    with refused("a.opt.txt: add a line with a value for Signalling_Threshold"):
        gsm(tmp_path, opt=GSM["opt"].replace("Signalling", "Signaling"))
    with refused("a.IM.txt: the file is empty"):
        gsm(tmp_path, IM="")
    (tmp_path / "a.IM.txt").unlink()
    with refused("a.IM.txt: no such file"):
        load(tmp_path / "a.trx.txt")


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([1, 1], "has 3 numbers, not 2"),
        ([3, 1, 1], "number 1 is 3, but that transceiver may use only the channels 1 to 2, 4"),
        ([1, 1.5, 1], "number 2 is 1.5"),
    ],
)
def test_a_plan_must_give_each_transceiver_an_allowed_channel(tmp_path, plan, message):
    with refused(message):
        gsm(tmp_path).cost(plan)


@given(
    kind=st.sampled_from(["ctr", *GSM]),
    place=st.integers(0, 100),
    field=st.sampled_from(["", "\n", "-1", "0", "1e308", "nan", "9" * 30, "²", "#"])
    | st.text(max_size=4),
)
def test_a_damaged_file_loads_or_is_refused_cleanly(tmp_path_factory, kind, place, field):
    parts = re.split(r"(\s+)", GSM.get(kind, CTR))
    parts[2 * place % (len(parts) - 1)] = field
    folder, text = tmp_path_factory.mktemp("damaged"), "".join(parts)
    with contextlib.suppress(InputError):
        problem = ctr(folder, text) if kind == "ctr" else gsm(folder, **{kind: text})
        assert problem.cost([1] * problem.dimension) >= 0


@given(st.sampled_from(",;\t"), st.permutations(range(3)), st.text('a1,;"\n', max_size=6))
def test_the_table_gives_the_right_cost_whatever_its_layout_and_later_rows(
    tmp_path_factory, delimiter, order, rest
):
    rows = [("file", "channels", "best_known"), ("a.ctr", "2", "9"), ("a.ctr", "3", "4")]
    folder = tmp_path_factory.mktemp("published")
    lines = [delimiter.join(row[column] for column in order) for row in rows]
    (folder / "published.csv").write_text("\n".join([*lines, rest]))
    assert ctr(folder).optimum == 4


def test_names_in_any_case_and_titles_in_any_code_page_read_like_clean_ones(tmp_path):
    (tmp_path / "NET.CTR.txt").write_text("Réseau\n0 1 R > 0 7 # coût\n", encoding="cp1252")
    table = "file;channels;best_known;note\nnet.ctr;1;7;Müller\n"
    (tmp_path / "Published.CSV").write_text(table, encoding="cp1252")
    problem = instances.load(instances.locate("NET.CTR.txt@1", tmp_path))
    assert (problem.cost([0, 0]), problem.optimum) == (7, 7)
