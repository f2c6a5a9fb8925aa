import json
from concurrent.futures import ThreadPoolExecutor

import cocoex
import pytest

import aosconf
from aosconf.core.errors import InputError
from aosconf.problems import instances
from aosconf.problems.bbob.logs import add_log, logged, save_log

SPHERE = instances.locate("bbob_f1_i1_d2")


def log_of(point):
    return logged(SPHERE, "probe", lambda problem: problem.cost(point))[1]


def contents(folder):
    return {f.relative_to(folder): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


@pytest.mark.compiled
def test_cocopp_reads_a_folder_as_one_algorithm_with_our_runtimes(tmp_path, cocopp):
    folder = tmp_path / """it's "settings: é", 100%"""
    runs = [(1, 1), (1, 2), (71, 1), (71, 2)]
    hits = [
        aosconf.run("de", f"bbob_f2_i{instance}_d2", seed=seed, coco_log=folder).hits[-1]
        for instance, seed in runs
    ]
    (data,) = cocopp.load([str(folder)])
    assert "algId = 'it_s _settings_ ___ 100_'," in next(folder.rglob("*.info")).read_text()
    runtimes = zip(data.instancenumbers, data.detEvals([1e-8])[0], strict=True)
    expected = [(instance, hit) for (instance, _), hit in zip(runs, hits, strict=True)]
    assert sorted(runtimes) == sorted(expected)


def test_logging_changes_neither_the_run_nor_the_output(tmp_path, cli):
    arguments = ("run", "de", "bbob_f8_i1_d3", "--evaluations", 500, "--json")
    observed = cli(*arguments, "--coco-log", "my logs/de", cwd=tmp_path)
    plain = aosconf.run("de", "bbob_f8_i1_d3", evaluations=500, backend="cocoex")
    assert json.loads(observed.stdout)["solution"] == plain.solution
    assert [path.name for path in tmp_path.iterdir()] == ["my logs"]
    index = tmp_path / "my logs/de/bbob_f008_i01_d03_seed1/bbobexp_f8.info"
    assert ", 1:500|" in index.read_text()


def test_cocoex_keeps_its_own_log_level():
    before = cocoex.log_level()
    log_of([1, 2])
    assert cocoex.log_level() == before


def test_a_saved_log_is_never_replaced(tmp_path):
    assert save_log(log_of([1, 2]), tmp_path, "run")
    first = contents(tmp_path)
    assert not save_log(log_of([3, 4]), tmp_path, "run")
    assert contents(tmp_path) == first


def test_simultaneous_writers_each_get_a_folder(tmp_path):
    logs = [log_of([x, 0]) for x in range(6)]
    (tmp_path / "run-3").write_text("mine")
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda log: add_log(log, tmp_path, "run"), logs))
    assert {path.name for path in tmp_path.iterdir()} == {"run", *(f"run-{n}" for n in range(2, 8))}
    assert len({file.read_text() for file in tmp_path.rglob("*.dat")}) == 6
    assert (tmp_path / "run-3").read_text() == "mine"


def test_a_run_that_fails_leaves_no_log_and_spoils_no_later_one(tmp_path):
    def interrupted(problem):
        problem.cost([0, 0])
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        logged(SPHERE, "probe", interrupted)
    save_log(log_of([1, 2]), tmp_path, "run")
    assert (tmp_path / "run/bbobexp_f1.info").read_text().endswith(", 1:1|1.1e+01")


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        ("bbob_f1_i1_d7", {}, "one of 2, 3, 5, 10, 20, 40"),
        ("bbob_f1_i1_d2", {"backend": "coco"}, "Did you mean 'cocoex'"),
        ("bbob_f1_i1_d2", {"coco_log": "file"}, "file: cannot hold COCO logs"),
        ("bbob_f1_i1_d2", {"coco_log": "file/logs"}, "logs: cannot hold COCO logs"),
    ],
)
def test_what_cannot_be_logged_is_refused(tmp_path, monkeypatch, instance, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match=message):
        aosconf.run("de", instance, **{"coco_log": "logs"} | options)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_only_bbob_can_be_logged():
    with pytest.raises(InputError, match="bbob problems only"):
        logged(instances.Instance("tai12a.dat", "qap"), "ga", print)
