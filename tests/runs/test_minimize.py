import numpy as np
import pytest
from scipy.optimize import Bounds, OptimizeResult, rosen

from aosconf import InputError, minimize


@pytest.mark.compiled
def test_it_solves_rosenbrock_by_default():
    result = minimize(rosen, [(-5, 5)] * 4, seed=1, maxfev=20_000)
    assert isinstance(result, OptimizeResult) and result.success
    assert result.x == pytest.approx([1] * 4, abs=1e-6)
    assert (result.nfev, result.fun) == (20_000, rosen(result.x))


def test_the_default_is_the_preset_anytime():
    default, named = (
        minimize(rosen, [(-5, 5)] * 2, seed=1, maxfev=200, **options)
        for options in ({}, {"target": "hmhh", "preset": "anytime"})
    )
    assert (default.config, default.fun, default.nfev) == (named.config, named.fun, 200)
    assert default.fun < 1e-8


@pytest.mark.compiled
@pytest.mark.parametrize(
    "options",
    [{}, {"preset": "u-aos-fw"}, {"config": {"bounds": "reflect"}}, {"target": "hmhh"}],
    ids=str,
)
def test_it_never_leaves_the_bounds(options):
    seen = []

    def slope(x, sign):
        seen.append(x)
        return sign * x.sum()

    lower, upper = np.array([0.1, -3, 2]), np.array([0.3, 7, 2])
    result = minimize(slope, Bounds(lower, upper), (-1,), seed=1, maxfev=9000, **options)
    assert len(seen) == 9000 and np.all((lower <= seen) & (seen <= upper))
    assert result.fun == pytest.approx(-9.3, abs=1e-3)


def test_a_vectorised_function_gives_the_same_run():
    one, many = (minimize(rosen, [(0, 2)] * 3, seed=3, maxfev=900, vectorized=v) for v in (0, 1))
    assert one.x.tolist() == many.x.tolist()


def test_a_function_may_change_its_argument():
    def spoiling(x):
        cost = rosen(x)
        x[:] = 99
        return cost

    spoilt, clean = (minimize(f, [(0, 2)] * 2, seed=1, maxfev=500) for f in (spoiling, rosen))
    assert spoilt.x.tolist() == clean.x.tolist()


def test_x0_is_evaluated():
    assert minimize(rosen, [(-5, 5)] * 6, x0=[1] * 6, maxfev=10).x.tolist() == [1] * 6


def test_either_kind_of_callback_can_stop_it():
    def by_result(intermediate_result):
        if intermediate_result.nit == 3:
            raise StopIteration

    stopped = minimize(rosen, [(0, 2)] * 2, preset="classic", callback=by_result)
    assert (stopped.nfev, stopped.success) == (300, False)
    assert minimize(rosen, [(0, 2)] * 2, callback=lambda x: x.shape == (2,)).nit == 1


def test_only_nan_is_no_success():
    assert not minimize(lambda x: np.nan, [(0, 1)], maxfev=50).success


def test_the_functions_own_error_comes_through():
    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: 1 / 0, [(0, 1)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": [(1, 0)]}, r"bounds\[0\]"),
        ({"bounds": [(0, 1), (0, None)]}, r"bounds\[1\]"),
        ({"bounds": [0, 1]}, "pair for each variable"),
        ({"x0": [3, 3]}, "x0"),
        ({"func": lambda x: x}, "one number"),
        ({"func": lambda x: None}, "one number"),
        ({"config": {"bounds": "none"}}, "keeps to its bounds"),
        ({"preset": "lshade"}, "Did you mean 'l-shade'"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        minimize(**{"func": rosen, "bounds": [(0, 1)] * 2} | options)
