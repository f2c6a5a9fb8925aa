"""IOHprofiler's logs, both ways, against the real ioh."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from aosconf import InputError
from aosconf.analysis.logs import read_logs
from aosconf.analysis.logs.ioh import BBOB_NAMES
from aosconf.analysis.logs.ioh_writing import ioh_logs
from aosconf.analysis.study import study
from aosconf.analysis.targets import TARGETS
from tests.analysis.made_up import campaign

ioh = pytest.importorskip("ioh")

OLD_INDEX = """\
suite = "PBO", funcId = 2, funcName = "LeadingOnes", DIM = 16, maximization = "T", algId = "EA"
%
data_f2/IOHprofiler_f2_DIM16.dat, 1:90|16;0.5, 2:40|3;0.1
"""
HEADING = '"function evaluation" "current f(x)" "best-so-far f(x)" "current af(x)+b" "best af(x)+b"'
OLD_DATA = f"{HEADING}\n1 2 2 2 2\n90 16 16 16 16\n{HEADING}\n1 3 3 53 53\n40 1 3 51 53\n"


def logged(folder, kind, function, point, **options):
    """Runs on instances 1 and 2 under ioh's logger. Gives each one's problem and values."""
    logger = ioh.logger.Analyzer(root=str(folder), folder_name="mine", **options)
    runs = []
    for instance in (1, 2):
        problem = ioh.get_problem(function, instance, 5, kind)
        problem.attach_logger(logger)
        runs.append((problem, np.array([problem(point(problem, step)) for step in range(60)])))
        problem.reset()
    logger.close()
    return runs


def closing_in(problem, step):
    return problem.optimum.x + 0.8**step * (1 + step % 3)


def improvements(costs):
    best = np.minimum.accumulate(costs)
    return [(int(i) + 1, best[i]) for i in np.flatnonzero(np.diff(best, prepend=np.inf))]


def test_the_names_of_bbobs_functions_are_iohs():
    assert dict(enumerate(BBOB_NAMES, start=1)) == ioh.problem.BBOB.problems


@pytest.mark.parametrize(
    "options", [{}, {"store_positions": True, "triggers": [ioh.logger.trigger.ALWAYS]}]
)
def test_a_log_on_bbob_gives_the_first_evaluation_to_reach_each_target(tmp_path, options):
    runs = logged(tmp_path, ioh.ProblemClass.BBOB, 1, closing_in, **options)
    read = read_logs(tmp_path / shutil.make_archive(tmp_path / "a", "zip", tmp_path / "mine"))
    assert read.test_runs["instance"].tolist() == ["bbob_f001_i01_d05", "bbob_f001_i02_d05"]
    for (problem, values), run in zip(runs, read.test_runs.itertuples(), strict=True):
        errors = values - problem.optimum.y
        assert run.hits == [1 + np.argmax(errors <= target) for target in TARGETS]
        assert (run.evaluations, run.error) == (60, pytest.approx(errors.min(), abs=1e-12))


def test_a_log_of_a_maximised_problem_gives_negated_costs(tmp_path):
    rng = np.random.default_rng(0)
    (_, values), _ = logged(tmp_path, ioh.ProblemClass.PBO, 1, lambda *_: rng.integers(0, 2, 5))
    read = read_logs(tmp_path / "mine")
    assert read.test_runs["history"][0] == improvements(-values)
    assert study([read, read]).runs["problem"].tolist() == ["OneMax_d5"] * 4


def test_the_older_layout_reads_too(tmp_path):
    (tmp_path / "data_f2").mkdir()
    (tmp_path / "IOHprofiler_f2.info").write_text(OLD_INDEX)
    (tmp_path / "data_f2/IOHprofiler_f2_DIM16.dat").write_text(OLD_DATA)
    runs = read_logs(tmp_path).test_runs
    assert runs["history"].tolist() == [[(1, -2), (90, -16)], [(1, -3)]]
    assert runs["evaluations"].tolist() == [90, 40]


def test_an_index_that_does_not_match_its_data_is_refused(tmp_path):
    logged(tmp_path, ioh.ProblemClass.BBOB, 1, closing_in)
    (data,) = tmp_path.rglob("*.dat")
    data.write_text(data.read_text().rpartition("evaluations")[0])
    with pytest.raises(InputError, match="holds 1 run, but its index lists 2"):
        read_logs(tmp_path)


def as_campaign(runs, names, sign=1, **settings):
    rows = [
        {"arm": "a", "instance": name, "seed": 1, "cost": 0.0, "status": "ok", "dimension": 5}
        | {"best": min(sign * values), "error": min(values) - problem.optimum.y, "evaluations": 60}
        | {"history": improvements(sign * values)}
        for name, (problem, values) in zip(names, runs, strict=True)
    ]
    return campaign(pd.DataFrame(rows), **settings)


def test_we_write_what_ioh_writes_of_the_same_runs(tmp_path):
    runs = logged(tmp_path, ioh.ProblemClass.BBOB, 8, closing_in)
    names = ["bbob_f008_i01_d05", "bbob_f008_i02_d05"]
    ours = ioh_logs(as_campaign(runs, names, family="bbob"), "a")
    folder = tmp_path / "mine"
    theirs = {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}
    assert ours.keys() == theirs.keys()
    index, data = sorted(ours)
    indexes = [json.loads(files[index]) for files in (ours, theirs)]
    assert indexes[0].keys() == indexes[1].keys()
    for mine, its in zip(*(index["scenarios"][0]["runs"] for index in indexes), strict=True):
        y = pytest.approx(its["best"]["y"], abs=1e-11)
        assert mine == its | {"best": its["best"] | {"x": [], "y": y}}
    for mine, its in zip(ours[data].splitlines(), theirs[data].splitlines(), strict=True):
        (at, y), (its_at, its_y) = mine.split(), its.split()
        assert at == its_at
        if at not in (b"evaluations", b"60"):  # ioh ends a run with its last value, not its best
            assert float(y) == pytest.approx(float(its_y), abs=1e-10)


def test_any_other_instance_is_a_function_that_reads_back(tmp_path):
    rng = np.random.default_rng(0)
    runs = logged(tmp_path, ioh.ProblemClass.PBO, 1, lambda *_: rng.integers(0, 2, 5))
    made = as_campaign(runs, names := ["../a b.dat", "東京"], sign=-1)
    for name, data in ioh_logs(made, "a", maximized=names[:1]).items():
        (file := tmp_path / "ours" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(data)
    columns = ["instance", "best", "evaluations", "history"]
    assert read_logs(tmp_path / "ours").test_runs[columns].equals(made.test_runs[columns])
