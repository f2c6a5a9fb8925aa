import shutil
import tarfile

import pytest

from aosconf import InputError
from aosconf.analysis.logs import read_logs
from aosconf.analysis.logs.archive import MOST_READ

# The layout of 2009, as MATLAB wrote it on Windows: a run's length is in the index alone.
INDEX = """\
funcId = 3, DIM = 2, Precision = 1.000e-008, algId = 'DE, restarted'
% by Müller, F = 0.5
data_f3\\bbobexp_f3_DIM2.dat, 1:500|5.0e-001, 4:80|-9.0e-009
"""
DATA = """\
% function evaluation | noise-free fitness - Fopt (7.9e+001) | best noise-free fitness - Fopt
1 +2.000000000e+002 +2.000000000e+002 +2.79e+002 +2.79e+002 +1.0e+000 -2.0e+000
7 +1.000000000e+001 +1.000000000e+001 +8.90e+001 +8.90e+001 +1.0e+000 -2.0e+000
30 +5.500000000e-001 +5.500000000e-001 +7.95e+001 +7.95e+001 +1.0e+000 -2.0e+000
% function evaluation | noise-free fitness - Fopt (7.9e+001) | best noise-free fitness - Fopt
1 +5.000000000e+001 +5.000000000e+001 +1.29e+002 +1.29e+002 +1.0e+000 -2.0e+000
80 +1.000000000e-009 +1.000000000e-009 +7.90e+001 +7.90e+001 +1.0e+000 -2.0e+000
"""
RUNS = [
    ["bbob_f003_i01_d02", 500, [7] * 6 + [30] * 6 + [None] * 39],
    ["bbob_f003_i04_d02", 80, [1] * 2 + [80] * 49],
]


def write_log(folder, index=INDEX, data=DATA, **options):
    (folder / "data_f3").mkdir(parents=True)
    (folder / "bbobexp_f3.info").write_text(index, **{"encoding": "utf-8"} | options)
    (folder / "data_f3/bbobexp_f3_DIM2.dat").write_text(data, **options)
    return folder


def runs_in(path):
    return read_logs(path).test_runs[["instance", "evaluations", "hits"]].to_numpy().tolist()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_log_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    assert runs_in(write_log(tmp_path, encoding=encoding, newline=newline)) == RUNS


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "bztar", "xztar"])
def test_an_archive_reads_like_its_folder_and_names_the_arm(tmp_path, kind):
    folder = write_log(tmp_path / "in" / "deep")
    (folder / "._bbobexp_f3.info").write_bytes(b"\0\5\26\7")
    archive = tmp_path / shutil.make_archive(tmp_path / "DE-v1.2", kind, tmp_path / "in")
    assert runs_in(archive) == RUNS
    assert read_logs(archive).arms["arm"].tolist() == ["DE-v1.2"]


def test_several_algorithms_in_one_folder_are_several_arms(tmp_path):
    write_log(tmp_path / "a")
    write_log(tmp_path / "b", INDEX.replace("DE, restarted", "PSO"))
    assert read_logs(tmp_path).arms["arm"].tolist() == ["DE, restarted", "PSO"]


def test_one_algorithm_under_two_descriptions_is_two_arms(tmp_path):
    write_log(tmp_path / "a")
    write_log(tmp_path / "b", INDEX.replace("by Müller, F = 0.5", "F = 0.9"))
    arms = ["DE, restarted (by Müller, F = 0.5)", "DE, restarted (F = 0.9)"]
    assert read_logs(tmp_path).arms["arm"].tolist() == arms


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("lost", [1, 30, 150])
def test_a_run_that_ends_in_null_bytes_is_left_out(tmp_path, caplog, lost, encoding):
    assert (
        runs_in(write_log(tmp_path, data=DATA[:-lost] + "\0" * lost, encoding=encoding)) == RUNS[:1]
    )
    assert "null bytes stand for lost data, as after a crash. Left out: 1 run of 2" in caplog.text


def test_an_interrupted_run_is_left_out_with_a_warning(tmp_path, caplog):
    assert runs_in(write_log(tmp_path, INDEX.replace(":80|-9.0e-009", ""))) == RUNS[:1]
    assert "instance 4 is unfinished" in caplog.text


@pytest.mark.parametrize(
    ("index", "data", "message"),
    [
        (INDEX.replace("funcId = 3", "funcId = 103"), DATA, "line 1: f103 is not one of"),
        (INDEX.replace("DIM = 2", "DIM = two"), DATA, "line 1: expected whole numbers"),
        ("suite = 'bbob-mixint', " + INDEX, DATA, "suite bbob-mixint"),
        (INDEX.replace("1:500", "1;500"), DATA, "line 3: expected instance:evaluations"),
        (INDEX.partition("\n")[2], DATA, "line 2: expected settings"),
        (INDEX.replace("data_f3", "../elsewhere"), DATA, "missing"),
        (INDEX, DATA + DATA, "holds 4 runs, but its .info file lists 2"),
        (INDEX, DATA[:-70], "line 7: expected at least 5 numbers"),
        (INDEX, DATA[: DATA.index("\n80 ")], "instance 4 is cut short"),
        (INDEX, DATA.replace("\n30 ", "\n3 "), "line 4: evaluations must rise"),
        (INDEX, DATA.replace(".", ","), "line 2: expected at least 5 numbers"),
        ("", DATA, "lists no run"),
        (INDEX + "\0" * 9, DATA, "ends in null bytes"),
        (INDEX, "\0" * 9, "no finished run"),
    ],
    ids=range(14),
)
def test_a_faulty_log_is_refused_with_its_cause(tmp_path, index, data, message):
    with pytest.raises(InputError, match=message):
        read_logs(write_log(tmp_path, index, data))


def test_a_log_in_other_dimensions_is_refused(tmp_path):
    with pytest.raises(InputError, match="no finished run in dimension 5 and 20"):
        read_logs(write_log(tmp_path), {20, 5})


@pytest.mark.parametrize("kind", ["zip", "gztar", "bztar", "xztar"])
@pytest.mark.parametrize("share", [0, 0.3, 0.7])
def test_half_an_archive_is_refused(tmp_path, kind, share):
    archive = tmp_path / shutil.make_archive(tmp_path / "half", kind, write_log(tmp_path / "in"))
    whole = archive.read_bytes()
    archive.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(InputError, match="half"):
        read_logs(archive)


@pytest.mark.parametrize(("name", "size"), [("a.dat", MOST_READ + 1), ("a.tdat", 10**12)])
def test_a_header_that_claims_too_much_is_refused_unread(tmp_path, name, size):
    entry = tarfile.TarInfo(name)
    entry.size = size
    (tmp_path / "big.tar").write_bytes(entry.tobuf() + bytes(1024))
    with pytest.raises(InputError, match="more than the limit"):
        read_logs(tmp_path / "big.tar")
