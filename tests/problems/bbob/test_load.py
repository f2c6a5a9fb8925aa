import logging

import cocoex
import numpy as np
import pytest

import aosconf
from aosconf.core.errors import InputError
from aosconf.core.struct import Bound
from aosconf.problems import bbob, instances
from aosconf.problems.bbob.agreement import probe_points
from aosconf.problems.bbob.compiled import compiled_objective
from aosconf.problems.bbob.names import Key


def load(name, backend="compiled"):
    return instances.load(instances.locate(name), backend)


@pytest.fixture
def forgetful():
    """Objectives are built afresh, and a test leaves none behind."""
    bbob._objective.cache_clear()
    yield
    bbob._objective.cache_clear()


@pytest.mark.parametrize("function", range(1, 25))
def test_kernels_pass_their_probe_and_are_the_default(function):
    assert isinstance(load(f"bbob_f{function}_i2_d10").objective, Bound)


@pytest.mark.parametrize(("backend", "is_compiled"), [("compiled", True), ("cocoex", False)])
def test_either_backend_gives_the_same_problem(backend, is_compiled):
    problem = load("bbob_f1_i1_d2", backend)
    assert isinstance(problem.objective, Bound) == is_compiled
    assert problem.optimum == 79.48
    assert problem.cost([1, 2]) == pytest.approx(90.00369408)  # from cocoex's manual


@pytest.mark.parametrize(
    "fault",
    [
        lambda points, costs: costs + 1e-9,
        lambda points, costs: costs * np.nan,
        lambda points, costs: costs + np.any(abs(points) > 5, axis=1),
    ],
    ids=["slightly", "nan", "outside-the-box"],
)
def test_a_kernel_that_disagrees_gives_way_to_cocoex(forgetful, monkeypatch, caplog, fault):
    def faulty(points, costs):
        compiled_objective(Key(1, 1, 2))(points, costs)
        costs[:] = fault(points, costs)

    monkeypatch.setattr(bbob, "compiled_objective", lambda key: faulty)
    with caplog.at_level(logging.WARNING, "aosconf"):
        problems = [load("bbob_f1_i1_d2"), load("bbob_f1_i1_d2")]
    assert problems[1].cost([6, 2]) == cocoex.BareProblem("bbob", 1, 2, 1)([6, 2])
    (message,) = caplog.messages
    assert "bbob_f001_i01_d02" in message
    assert "cocoex is used" in message


def test_probes_lie_near_the_optimum_in_the_box_and_outside():
    reference = cocoex.BareProblem("bbob", 8, 2, 1)
    points = probe_points(reference, 5)
    distances = abs(points - reference.best_parameter()).max(axis=1)
    assert distances[0] == 0 < distances[5] < 1e-8
    assert 4 < abs(points[6:11]).max() < 5 < abs(points[11:]).max()


@pytest.mark.compiled
def test_both_backends_take_the_same_path():
    compiled, official = (
        aosconf.run("de", "bbob_f10_i3_d3", backend=backend) for backend in instances.BACKENDS
    )
    assert None not in compiled.hits
    assert compiled.hits[:35] == official.hits[:35]  # until rounding decides a comparison


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bbob_f1_i0_d2", "instance must be from 1 to 214,648"),
        ("bbob_f1_i214649_d2", "instance must be from 1 to 214,648"),
        ("bbob_f1_i1_d1", "dimension must be from 2 to 40"),
        ("bbob_f1_i1_d41", "dimension must be from 2 to 40"),
    ],
)
def test_a_problem_that_cocoex_lacks_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        instances.locate(name)
