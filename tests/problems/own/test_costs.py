import functools
import inspect
import json
import logging
from dataclasses import replace
from fractions import Fraction

import numba
import numpy as np
import pytest

import aosconf
from aosconf import Continuous, InputError, Integers, Permutation
from aosconf.problems.own.compiled import CompiledCost

WEIGHTS = np.array([3.0, -1, 4, 1, -5])
KINDS = {
    "de": lambda cost, **options: Continuous(cost, [(-1, 2)] * 5, **options),
    "hmhh": lambda cost, **options: Continuous(cost, [(-1, 2)] * 5, **options),
    "ga": lambda cost, **options: Permutation(cost, 5, **options),
    "memetic": lambda cost, **options: Integers(cost, 5, 4, lowest=-2, **options),
}


def weighted(x, weights=WEIGHTS, shift=0):
    total = 0.0
    for i in range(x.size):
        total += weights[i] * x[i]
    x[:] = 99  # a cost may change its argument
    return total + shift


def each_weighted(rows, weights):
    costs = np.zeros(len(rows))
    for i in range(rows.shape[1]):
        costs += weights[i] * rows[:, i]
    return costs


COMPILED, EACH_COMPILED = numba.njit(weighted), numba.njit(each_weighted)


def run(target, cost, evaluations=250, **options):
    result = aosconf.run(target, problem=KINDS[target](cost, **options), evaluations=evaluations)
    return replace(result, seconds=0)


def line_of(function, offset=0):
    return rf"test_costs\.py, line {inspect.getsourcelines(function)[1] + offset}: "


@pytest.mark.parametrize("target", KINDS)
def test_a_run_is_the_same_however_its_cost_is_written(target):
    plain = run(target, weighted)
    assert plain.best == weighted(np.array(plain.solution))
    assert run(target, each_weighted, vectorized=True, args=(WEIGHTS,)) == plain
    assert run(target, COMPILED, args=(WEIGHTS, 0)) == plain
    if target == "memetic":
        assert run(target, EACH_COMPILED, vectorized=True, args=WEIGHTS) == plain


@pytest.mark.compiled
def test_a_numba_cost_is_called_from_compiled_code_unless_an_argument_forbids_it():
    def objective(*args):
        return KINDS["de"](COMPILED, args=args).minimised("").objective

    assert isinstance(objective(WEIGHTS, 0), CompiledCost)
    assert objective(WEIGHTS[::-1], 0).kernel.kernel is objective(WEIGHTS, 7).kernel.kernel
    assert not isinstance(objective(tuple(WEIGHTS), 0), CompiledCost)
    assert KINDS["de"](COMPILED, args=(WEIGHTS[::-1], 7)).minimised("").cost([1, 0, 0, 0, 0]) == 2


@pytest.mark.parametrize("target", KINDS)
def test_maximising_is_minimising_the_negative(target):
    lowest = run(target, weighted, optimum=-1000)
    highest = run(target, lambda x: -weighted(x), optimum=1000, maximize=True)
    assert highest == lowest.negated()
    assert highest.error == 1000 - highest.best > 0


def test_the_optimum_only_stops_a_run():
    unknown = run("memetic", weighted, 900)
    known = run("memetic", weighted, 900, optimum=-22)
    best_known = run("memetic", weighted, 900, optimum=-21, precision=None)
    assert unknown.history == known.history == best_known.history
    assert (known.error, best_known.error, unknown.error) == (0, -1, None)
    assert known.evaluations < best_known.evaluations == 900


def test_a_wrong_optimum_is_named(caplog):
    with pytest.raises(InputError, match=r"better than the optimum 99.*maximize=True"):
        run("memetic", weighted, optimum=99)
    with caplog.at_level(logging.WARNING, "aosconf"):
        run("memetic", weighted, 900, optimum=-21.5)
    assert "passed the optimum -21.5" in caplog.text


@pytest.mark.parametrize("target", ["de", "hmhh"])
def test_no_configuration_leaves_the_bounds(target):
    problem = KINDS[target](lambda x: x.sum() if -1 <= x.min() <= x.max() <= 2 else 1 / 0)
    result = aosconf.run(target, problem=problem, config={"bounds": "none"}, evaluations=500)
    assert result.config["bounds"] != "none"
    assert "none" not in aosconf.space(target, family="continuous")["bounds"].choices


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("target", ["de", "memetic"])
def test_nan_is_worse_than_any_number(target, maximize):
    assert run(target, lambda x: np.nan if x[0] < 1 else 5, maximize=maximize).best == 5
    assert run(target, lambda x: np.nan, maximize=maximize).as_json()["best"] is None


@pytest.mark.parametrize("target", ["de", "ga"])
def test_an_infinitely_good_cost_wins_and_is_still_strict_json(target):
    result = run(target, lambda x: -np.inf if x[0] > 1.5 else 5)
    assert result.best == -np.inf and result.solution[0] > 1.5
    assert json.loads(json.dumps(result.as_json(), allow_nan=False))["history"][-1][1] is None


@pytest.mark.parametrize("number", [True, 10**30, Fraction(1, 4), np.float32(2), np.ones(1)])
def test_any_real_number_is_a_cost(number):
    assert run("ga", lambda x: number, 3).best == float(np.sum(number))


@pytest.mark.parametrize(
    ("returned", "said"),
    [
        (np.ones(5), r"an array of shape \(5,\)"),
        (None, "None. Is a return missing"),
        ("3", "'3'"),
        ((1, 2), "a tuple of 2"),
        (1j, "1j"),
    ],
)
def test_a_cost_of_the_wrong_shape_or_type_is_pointed_at(returned, said):
    def cost(x, usual=1):
        return returned if x[0] == 2 else usual

    for given in (cost, functools.partial(cost, usual=0)):
        with pytest.raises(InputError, match=line_of(cost) + f"cost must return one.* not {said}"):
            run("ga", given)


@pytest.mark.parametrize("compile_", [lambda f: f, numba.njit], ids=["python", "numba"])
class TestInPythonAndInNumba:
    def test_a_vector_for_a_number(self, compile_):
        def cost(x):
            return x

        with pytest.raises(InputError, match=line_of(cost) + "cost must return one number, not an"):
            run("de", compile_(cost))

    def test_a_number_for_each_column(self, compile_):
        def cost(rows):
            return rows[0]

        with pytest.raises(InputError, match=line_of(cost) + ".*vectorized.*one number for each"):
            run("de", compile_(cost), vectorized=True)

    def test_an_exception(self, compile_):
        def cost(x):
            if x[0] == 2:
                raise KeyError("no such city")
            return 0

        with pytest.raises(InputError, match=line_of(cost, 2) + "cost raised KeyError: 'no such"):
            run("ga", compile_(cost))


def test_an_object_that_is_called_is_pointed_at_too():
    class Model:
        def __call__(self, x):
            return x[9]

    with pytest.raises(InputError, match=line_of(Model, 2) + "Model raised IndexError"):
        run("ga", Model())


def test_ctrl_c_is_no_mistake_of_the_cost():
    def cost(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run("memetic", cost)
