"""IOHprofiler's logs, both ways, against the real ioh."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from aosconf import InputError
from aosconf.analysis.logs import read_logs
from aosconf.analysis.logs.ioh_suites import BBOB_NAMES
from aosconf.analysis.logs.ioh_writing import ioh_logs
from aosconf.analysis.study import study
from aosconf.analysis.targets import TARGETS
from tests.analysis.made_up import campaign

ioh = pytest.importorskip("ioh")

PENALTIES = [ioh.logger.property.PENALTY, ioh.logger.property.VIOLATION]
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


def test_an_older_index_is_checked_to_the_digits_that_it_has(tmp_path):
    (tmp_path / "data_f2").mkdir()
    (tmp_path / "data_f2/IOHprofiler_f2_DIM16.dat").write_text(OLD_DATA)
    for agreeing in ("1:90|2e+01", "1:90|16.000"):
        index = OLD_INDEX.replace("1:90|16", agreeing).replace("|3", "|53")  # the transformed value
        (tmp_path / "IOHprofiler_f2.info").write_text(index)
        assert read_logs(tmp_path).test_runs["cost"].tolist() == [-16, -3]
    for wrong in (OLD_INDEX.replace("|16", "|16.5"), OLD_INDEX.replace('"T"', '"F"')):
        (tmp_path / "IOHprofiler_f2.info").write_text(wrong)
        with pytest.raises(InputError, match="run 1: its index gives the best value 16"):
            read_logs(tmp_path)


def searched(folder, problem, runs=3, reach=1.0, **options):
    """Random searches under ioh's logger. Gives each one's best value, as its caller saw it."""
    logger = ioh.logger.Analyzer(root=str(folder.parent), folder_name=folder.name, **options)
    problem.attach_logger(logger)
    box, rng, bests = problem.bounds, np.random.default_rng(1), []
    for _ in range(runs):
        for x in rng.uniform(reach * box.lb, reach * box.ub, (100, box.lb.size)):
            problem(x)
        bests.append(problem.state.current_best.y)
        problem.reset()
    logger.close()
    return np.array(bests)


def constrained(enforced, sign=1, least=3):
    kind = ioh.OptimizationType.MIN if sign == 1 else ioh.OptimizationType.MAX
    problem = ioh.wrap_problem(
        lambda x: sign * float(x @ x),
        f"bowl{sign}",
        dimension=2,
        lb=-5,
        ub=5,
        optimization_type=kind,
    )
    how = getattr(ioh.ConstraintEnforcement, enforced)
    problem.add_constraint(
        ioh.RealConstraint(lambda x: max(0, least - x[0]), weight=sign * 1e3, enforced=how)
    )
    return problem


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("enforced", ["SOFT", "HARD", "HIDDEN", "OVERRIDE"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"triggers": [ioh.logger.trigger.ALWAYS]},
        {"additional_properties": PENALTIES},
        {"additional_properties": [ioh.logger.property.RAWYBEST]},
    ],
    ids=["improvements", "all", "penalty", "best"],
)
def test_an_infeasible_point_is_not_a_runs_best(tmp_path, options, enforced, sign):
    costs = sign * searched(tmp_path / "log", constrained(enforced, sign), **options)
    runs = read_logs(tmp_path / "log").test_runs
    assert runs["cost"].tolist() == pytest.approx(costs)
    assert [history[-1][1] for history in runs["history"]] == pytest.approx(costs)


@pytest.mark.parametrize("enforced", ["SOFT", "HARD"])
def test_a_run_that_stays_infeasible_has_its_penalty_if_that_is_logged(tmp_path, enforced, caplog):
    options = {"additional_properties": PENALTIES}
    costs = searched(tmp_path / "log", constrained(enforced, least=6), **options)
    assert read_logs(tmp_path / "log").test_runs["cost"].tolist() == pytest.approx(costs)
    assert costs.min() > 1000 and not caplog.text
    searched(tmp_path / "bare", constrained("SOFT"))
    read_logs(tmp_path / "bare")
    assert "may lack a penalty" in caplog.text


def test_a_column_called_penalty_may_be_a_parameter_of_the_algorithm(tmp_path):
    costs = searched(tmp_path / "log", constrained("HIDDEN"))
    edit(tmp_path, "*.dat", r"(?<=\d)\n", " 50\n")
    edit(tmp_path, "*.dat", "raw_y", "raw_y penalty")
    assert read_logs(tmp_path / "log").test_runs["cost"].tolist() == pytest.approx(costs)


def test_cec_2013_is_maximised_but_logs_a_gap(tmp_path):
    problem = ioh.get_problem(1104, 1, 2, ioh.ProblemClass.CEC2013)
    gaps = problem.optimum.y - searched(tmp_path / "log", problem)
    assert read_logs(tmp_path / "log").test_runs["cost"].tolist() == pytest.approx(gaps)


def edit(folder, pattern, old, new):
    (file,) = folder.rglob(pattern)
    text, changes = re.subn(old, new, file.read_text())
    assert changes
    file.write_text(text)


@pytest.mark.parametrize(
    ("pattern", "old", "new", "message"),
    [
        ("*.json", '"maximization": false', '"maximization": true', "only got worse"),
        ("*.json", '"maximization": false', '"maximization": "true"', "without quotes"),
        ("*.json", r'"y": (\d)', r'"y": 1\1', "run 1: its index gives the best value"),
        ("*.dat", r"(?s)\A(.+?\n)(evaluations.*)", r"\2\1", "no line has it"),  # another order
        ("*.dat", r"(?s)(.*evaluations raw_y\n[^\n]*\n).*", r"\1", "run 3: .* no line has it"),
    ],
    ids=range(5),
)
def test_lines_that_contradict_the_index_are_refused(tmp_path, pattern, old, new, message):
    searched(tmp_path / "log", constrained("HIDDEN"))
    edit(tmp_path, pattern, old, new)
    with pytest.raises(InputError, match=message):
        read_logs(tmp_path / "log")


def test_triggers_that_miss_improvements_need_the_best_so_far(tmp_path):
    problem, trigger = ioh.get_problem(1, 1, 2), ioh.logger.trigger
    options = {"triggers": [trigger.Each(10), trigger.At({1})]}
    searched(tmp_path / "bare", problem, **options)
    with pytest.raises(InputError, match="RAWYBEST"):
        read_logs(tmp_path / "bare")
    options["additional_properties"] = [ioh.logger.property.RAWYBEST]
    errors = searched(tmp_path / "log", problem, **options) - problem.optimum.y
    assert read_logs(tmp_path / "log").test_runs["error"].tolist() == pytest.approx(errors)


def test_a_run_of_no_evaluations_by_its_index_has_those_of_its_lines(tmp_path):
    searched(tmp_path / "log", constrained("HIDDEN"))
    edit(tmp_path, "*.json", '"evals": 100, "best"', '"evals": 0, "best"')
    empty = '{"instance": 1, "evals": 0, "best": {"evals": 0, "y": inf, "x": []}},'
    edit(tmp_path, "*.json", r'"runs": \[', f'"runs": [{empty}')
    assert read_logs(tmp_path / "log").test_runs["evaluations"].tolist() == [100] * 3


def test_a_run_with_no_finite_best_in_its_index_has_no_cost(tmp_path, caplog):
    searched(tmp_path / "log", constrained("HIDDEN"), runs=1)
    edit(tmp_path, "*.json", r'"y": [^,]*', '"y": inf')
    assert read_logs(tmp_path / "log").test_runs["cost"].tolist() == [np.inf]
    assert "infeasible" in caplog.text


def test_runs_from_null_bytes_on_are_left_out(tmp_path, caplog):
    costs = searched(tmp_path / "log", constrained("HIDDEN"))
    edit(tmp_path, "*.dat", r"(?s)\A(.+?\nevaluations raw_y\n...).{9}", "\\1" + "\0" * 9)
    assert read_logs(tmp_path / "log").test_runs["cost"].tolist() == pytest.approx(costs[:1])
    assert "Left out: 2 runs of 3" in caplog.text


@pytest.mark.parametrize("suite", ["BBOB", "SBOX"])
def test_sbox_is_told_from_bbob_by_its_best_points(tmp_path, suite, caplog):
    for function in range(1, 25):
        problem = ioh.get_problem(function, 2, 3, getattr(ioh.ProblemClass, suite))
        searched(tmp_path / f"f{function}", problem, runs=1, reach=1 + 0.2 * (suite == "SBOX"))
    assert read_logs(tmp_path).family == {"BBOB": "bbob", "SBOX": "ioh"}[suite]
    assert ("perhaps on SBOX" in caplog.text) == (suite == "SBOX") == bool(caplog.text)


def test_a_log_without_points_is_taken_for_bbob_with_a_warning(tmp_path, caplog):
    searched(tmp_path / "log", ioh.get_problem(1, 1, 2))
    edit(tmp_path, "*.json", r'"x": \[.*?\]', '"x": []')
    assert read_logs(tmp_path / "log").family == "bbob" and "SBOX has the same" in caplog.text


@pytest.mark.parametrize(
    ("first", "second", "dimension", "arms"),
    [
        ({"size": "9", "F": "1"}, {"size": "50", "F": "1"}, 2, ["ga (size=9)", "ga (size=50)"]),
        ({"size": "9"}, {}, 2, ["ga (size=9)", "ga (no settings)"]),
        ({"size": "9" * 50}, {}, 2, ["ga (settings 1)", "ga (settings 2)"]),
        ({"size": "9"}, {"size": "50"}, 5, ["logs"]),
        ({"seed": "1"}, {"seed": "2"}, 2, ["logs"]),
    ],
)
def test_other_settings_on_one_problem_are_another_arm(tmp_path, first, second, dimension, arms):
    for name, settings, size in (("a", first, 2), ("b", second, dimension)):
        logger = ioh.logger.Analyzer(
            root=str(tmp_path / "logs"), folder_name=name, algorithm_name="ga"
        )
        logger.set_experiment_attributes(settings)
        problem = ioh.get_problem(1, 1, size)
        problem.attach_logger(logger)
        problem([0] * size)
        problem.reset()
        logger.close()
    assert read_logs(tmp_path / "logs").arms["arm"].tolist() == arms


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
