import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from aosconf.core import vectormath as vm
from aosconf.core.jit import COMPILED, kernel, summing_kernel

NAMES = ("exp", "log", "power", "sin", "cos", "sin_turns", "cos_turns", "arithmetic")
SAMPLES = 5000 if COMPILED else 200
RNG = np.random.default_rng(1)


@kernel
def results(x):
    mixed = (3 - x) / 2 + 1 / (abs(x) + 1) * -x
    exponentials = vm.exp(x), vm.log(x), vm.power(x, 2.5)
    return (*exponentials, vm.sin(x), vm.cos(x), vm.sin_turns(x), vm.cos_turns(x), mixed)


@kernel
def on_lanes(rows, out):
    for first in range(0, len(rows), vm.WIDTH):
        for n, values in enumerate(results(vm.column(rows, first, 0))):
            for k in range(min(vm.WIDTH, len(rows) - first)):
                out[n, first + k] = vm.lane(values, k)


@kernel
def on_floats(rows, out):
    for i in range(len(rows)):
        for n, value in enumerate(results(rows[i, 0])):
            out[n, i] = value


@summing_kernel
def sum_of_exponentials(x):
    total = 0.0
    for value in x:
        total += vm.exp(value)
    return total


@pytest.fixture(params=[on_lanes, on_floats], ids=["lanes", "floats"], scope="module")
def apply(request):
    def call(name, x):
        out = np.empty((len(NAMES), len(x)))
        with np.errstate(all="ignore"):  # which matters with the JIT off
            request.param(np.array(x, float).reshape(-1, 1), out)
        return out[NAMES.index(name)]

    return call


def test_floats_mix_with_lanes_on_either_side(apply):
    assert_array_equal(apply("arithmetic", [1, -3, 0]), [0.5, 3.75, 1.5])


def test_exp_is_right_to_the_last_digits(apply):
    x = np.concatenate([RNG.uniform(-708, 709, SAMPLES), RNG.uniform(-1, 1, SAMPLES)])
    assert_allclose(apply("exp", x), np.exp(x), rtol=5e-16)


def test_log_is_right_to_the_last_digits_near_one_too(apply):
    x = np.exp(
        np.concatenate([RNG.uniform(-708, 709, SAMPLES), RNG.normal(size=SAMPLES) ** 9 / 1e4])
    )
    assert_allclose(apply("log", x), np.log(x), rtol=1e-15)


@pytest.mark.parametrize(("name", "exact"), [("sin", np.sin), ("cos", np.cos)])
def test_waves_err_by_no_more_than_a_rounding_of_their_argument(apply, name, exact):
    x = RNG.normal(size=2 * SAMPLES) * 10 ** RNG.uniform(-3, 9, 2 * SAMPLES)
    assert np.all(abs(apply(name, x) - exact(x)) <= 1e-15 + 2.3e-16 * abs(x))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_whole_turns_cost_no_accuracy(apply, t):
    angle = math.tau * float(Fraction(t) - round(t))
    assert apply("sin_turns", [t])[0] == pytest.approx(math.sin(angle), abs=1e-15)
    assert apply("cos_turns", [t])[0] == pytest.approx(math.cos(angle), abs=1e-15)


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        ("exp", {0: 1, -math.inf: 0, -800: 0, 710: math.inf, math.inf: math.inf}),
        ("log", {1: 0, 0: -math.inf, -1: math.nan, -math.inf: math.nan, math.inf: math.inf}),
        ("power", {0: 0, 1: 1, 4: 32, math.inf: math.inf}),
        ("sin", {0: 0, 1e-200: 1e-200, math.inf: math.nan}),
        ("cos", {0: 1, -math.inf: math.nan}),
    ],
)
def test_edges_of_the_domain(apply, name, pairs):
    assert_allclose(apply(name, [*pairs, math.nan]), [*pairs.values(), math.nan], rtol=1e-15)


def test_a_summing_kernel_does_not_reorder_the_argument_reduction():
    x = np.full(64, 700.3)
    assert sum_of_exponentials(x) == pytest.approx(64 * math.exp(700.3), rel=2e-15)


@pytest.mark.compiled
def test_a_formula_that_branches_is_refused():
    @vm.lanewise
    def positive_part(x):
        return x if x > 0 else 0 * x

    with pytest.raises(TypeError, match="cannot branch"):
        kernel(lambda x: positive_part(x))(1.0)
