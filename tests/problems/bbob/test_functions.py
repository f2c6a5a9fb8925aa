import cocoex
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from aosconf.problems.bbob.agreement import probe_points
from aosconf.problems.bbob.compiled import compiled_objective
from aosconf.problems.bbob.names import Key

# (instance, dimension): a sample of the usual grid, an unusual dimension, and the last instance.
SAMPLE = [(1, 2), (15, 3), (71, 5), (80, 10), (7, 20), (101, 40), (110, 40), (3, 7), (214_648, 13)]

every_function = pytest.mark.parametrize("function", range(1, 25))


def costs_of(key, points):
    costs = np.empty(len(points))
    compiled_objective(key)(np.ascontiguousarray(points), costs)
    return costs


@every_function
@pytest.mark.parametrize(
    ("sample", "count"),
    [pytest.param([(15, 3)], 4, id="few"), pytest.param(SAMPLE, 40, marks=pytest.mark.compiled)],
)
def test_costs_equal_cocoex_near_the_optimum_in_the_box_and_outside(function, sample, count):
    for instance, dimension in sample:
        reference = cocoex.BareProblem("bbob", function, dimension, instance)
        corners = np.outer([0, 5, -5, 100], np.ones(dimension))
        points = np.vstack([probe_points(reference, count), corners])
        errors = costs_of(Key(function, instance, dimension), points) - reference.best_value()
        expected = reference(points) - reference.best_value()
        assert errors == pytest.approx(expected, rel=1e-8, abs=1e-10), (instance, dimension)


@pytest.mark.compiled
@every_function
def test_a_cost_does_not_depend_on_the_rest_of_the_generation(function):
    points = np.random.default_rng(function).uniform(-6, 6, (2001, 5))
    objective, together = compiled_objective(Key(function, 1, 5)), np.empty(2001)
    objective(points, together)
    for size in range(18):
        costs = np.full(size + 1, -1.0)
        objective(points[3 : 3 + size], costs[:size])
        assert_array_equal(costs, [*together[3 : 3 + size], -1])


@every_function
def test_coordinates_that_are_not_finite_cost_what_they_cost_in_cocoex(function):
    points = np.ones((4, 3))
    points[:3, 1] = np.nan, np.inf, -np.inf
    expected = cocoex.BareProblem("bbob", function, 3, 1)(points)
    assert costs_of(Key(function, 1, 3), points) == pytest.approx(expected, nan_ok=True)


@every_function
def test_a_huge_coordinate_never_passes_for_the_optimum(function):
    reference = cocoex.BareProblem("bbob", function, 3, 1)
    away = -np.sign(reference.best_parameter())  # f5 is flat beyond its optimum
    points = np.outer(10.0 ** np.arange(2, 309, 9), away)
    assert not np.any(costs_of(Key(function, 1, 3), points) < reference.best_value() + 1)


@pytest.mark.parametrize(("shape", "count"), [((4, 3), 4), ((4, 5), 3)])
def test_arrays_of_the_wrong_shape_are_refused(shape, count):
    with pytest.raises(ValueError, match="wrong shape"):
        compiled_objective(Key(10, 1, 5))(np.zeros(shape), np.zeros(count))
