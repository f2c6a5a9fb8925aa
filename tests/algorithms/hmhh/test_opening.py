import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import rosen

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.hmhh.search import MetaHyperHeuristic
from aosconf.algorithms.hmhh.solo.coordinates import next_value
from aosconf.algorithms.hmhh.solo.folding import fold, unfold
from aosconf.algorithms.hmhh.solo.line import Line, begin_line, goes_on
from aosconf.algorithms.hmhh.solo.parabola import vertex
from aosconf.algorithms.hmhh.solo.probe import Probe
from aosconf.algorithms.hmhh.solo.quasi_newton import QuasiNewton
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.algorithms.meter import new_meter
from aosconf.algorithms.tracker import Tracker
from aosconf.core.rng import seeded
from aosconf.runs.run import configure
from tests.algorithms.hmhh.helpers import HMHH, run_on, sphere, watched

BFGS = {"quasi_newton": "bfgs", "first_point": "centre"}
AXES = {"coordinate_search": "separable"}


def shared_on(problem, config=BFGS):
    tracker = Tracker(
        meter=new_meter(problem, Budget(10**5)), best_point=np.zeros(problem.dimension)
    )
    config = configure(HMHH, "relay", config)
    return Shared(
        problem=problem, objective=problem.objective, config=config, tracker=tracker, rng=seeded(1)
    )


def rastrigin(points):
    x = points - [1.3, -2.1, 0.4]
    return (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1)


def rotated_ellipsoid(dimension, condition):
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(dimension, dimension)))[0]
    weights = np.geomspace(1, condition, dimension)
    return lambda points: ((points - 1) @ rotation) ** 2 @ weights


def test_the_vertex_is_that_of_the_parabola_through_three_points():
    # 2(x − 0.5)² − 0.5 at −1, 0 and 3
    assert vertex(1.0, 4.0, 3.0, 12.0) == approx((0.5, 0.5))
    assert vertex(1.0, 0.0, 3.0, 0.0) == (0, 0)


@pytest.mark.parametrize("first", [0.001, 1.0, 500.0])
def test_a_line_search_finds_the_minimum_from_a_step_of_any_length(first):
    line = Line(precision=0.01)
    begin_line(line, np.hypot(1, 3), -3 / np.hypot(1, 3), first)
    while goes_on(line, np.hypot(1, line.step - 3)):
        pass
    assert line.best == approx(3, rel=0.05)


def test_a_line_search_backs_away_from_an_infinite_cost():
    line = Line(precision=0.01)
    begin_line(line, 1.0, -2.0, 10.0)
    while goes_on(line, (line.step - 1) ** 2 if line.step < 2 else np.inf):
        pass
    assert line.best == approx(1)


def test_folding_is_smooth_covers_the_range_and_can_be_undone():
    u = np.linspace(-7, 7, 1401)
    x = np.array([fold(value, 2.0, 6.0) for value in u])
    assert (x.min(), x.max()) == approx((2, 6))
    assert abs(np.diff(x, 2)).max() < 0.003  # a kink would give 0.02
    for value in (2.001, 2.05, 3.0, 5.99):
        assert fold(unfold(value, 2.0, 6.0), 2.0, 6.0) == approx(value, abs=1e-12)


@pytest.mark.parametrize("pair", [None, *itertools.combinations(range(5), 2)], ids=str)
def test_the_probe_notices_any_two_variables_that_interact(pair):
    def function(x):
        return 1e3 + np.exp(x).sum(axis=1) + (1e-3 * x[:, pair].prod(axis=1) if pair else 0)

    problem, batches = watched(function, dimension=5)
    probe = Probe(shared_on(problem), is_central=True, tests_separability=True)
    probe.advance(100)
    assert probe.is_over and probe.is_separable == (pair is None)
    assert batches[0].shape == (9, 5) and not batches[0][0].any()


def test_the_coordinate_search_takes_the_bounds_then_parabolas_and_then_the_easiest_interval():
    def after(values, rises, sweep=1):
        return next_value(np.array(values, float), np.array(rises, float), 0.0, sweep)

    assert (after([0.5], [0]), after([0, 0.5], [1, 0])) == (0, 1)
    assert after([0, 0.5, 1], [0.12, 0, 0.32]) == approx(0.5 - 0.05 / 0.44)
    # Widths over the sums of the roots of the rises: 0.2/2, 0.3/3 and 0.5/4.
    assert after([0, 0.2, 0.5, 1], [4, 0, 9, 1], sweep=10) == 0.75


def test_the_coordinate_search_solves_a_separable_multimodal_function():
    problem, _ = watched(rastrigin, dimension=3)
    assert run_on(problem, "relay", 400, AXES).best < 1e-9


def test_the_coordinate_search_is_skipped_if_the_function_is_not_separable():
    problem, batches = watched(rotated_ellipsoid(4, 10))
    run_on(problem, "relay", 39, AXES)
    assert list(map(len, batches)) == [7, 16, 16]


def test_the_coordinate_search_ends_when_its_gains_do_not_add_up():
    problem, batches = watched(lambda x: sphere(x) + 100 * (abs(x - 1).max(axis=1) < 0.01))
    run_on(problem, "relay", 44, AXES)
    assert list(map(len, batches)) == [7, 1, 5, 5, 5, 5, 16]


def test_the_update_is_that_of_bfgs():
    problem, _ = watched(lambda x: rosen(x.T), dimension=3)
    shared = shared_on(problem, BFGS | {"quasi_newton.reach": 100})
    search = QuasiNewton(shared)
    search.begin(np.array([0.5, -1.0, 2.0]))
    d, states = search._descent, {}
    while d.gradients < 2:
        search.advance(shared.tracker.meter.evaluations + 1)
        if d.gradients:
            gradient = np.linalg.solve(d.rows, d.gradient)
            states.setdefault(d.gradients, (d.point.copy(), gradient, d.rows.T @ d.rows))
    (x0, g0, h0), (x1, g1, h1) = states.values()
    s, y = x1 - x0, g1 - g0
    projection = np.eye(3) - np.outer(s, y) / (s @ y)
    assert h1 == approx(projection @ h0 @ projection.T + np.outer(s, s) / (s @ y))


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1, 1000), (1e200, 0), (1e-200, 0)])
def test_the_descent_solves_an_ill_conditioned_function_of_any_scale(scale, offset):
    function = rotated_ellipsoid(4, 1e8)
    problem, _ = watched(lambda x: scale * function(x) + offset)
    assert (run_on(problem, "relay", 200, BFGS).best - offset) / scale < 1e-8


def test_the_descent_finds_a_minimum_on_the_bounds_and_never_leaves_them():
    problem, batches = watched(lambda x: (x[:, 0] - 9) ** 2 + (x[:, 1] - x[:, 0] / 2) ** 2, 2)
    assert run_on(problem, "relay", 100, BFGS | {"bounds": "clip"}).solution == approx(
        [5, 2.5], abs=1e-5
    )
    assert abs(np.concatenate(batches)).max() <= 5


def test_the_first_population_inherits_the_best_point_of_the_opening():
    problem, batches = watched()
    run_on(problem, "relay", 150, BFGS)
    first = next(batch for batch in batches if len(batch) == 16)
    assert first[0] == approx(1) and sphere(first[1:]).min() > 1


def test_a_batch_that_the_budget_cuts_short_is_finished_when_the_budget_grows():
    config = configure(HMHH, "relay", BFGS | AXES)
    (problem, whole), (same, pieces) = (watched(lambda x: rosen(x.T)) for _ in range(2))
    run_on(problem, "relay", 30, BFGS | AXES)
    search = MetaHyperHeuristic(same, config, meter := new_meter(same, Budget(1)), 1)
    for meter.limit in range(3, 31, 3):
        search.advance(meter.limit)
    assert np.concatenate(pieces).tolist() == np.concatenate(whole).tolist()
