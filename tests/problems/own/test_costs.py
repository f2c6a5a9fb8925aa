import copy
import functools
import inspect
import json
import logging
import weakref
from dataclasses import replace
from fractions import Fraction

import numba
import numpy as np
import pytest

import aosconf
from aosconf import Continuous, InputError, Integers, Permutation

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

    through_python = KINDS["de"](weighted).minimised("").objective.kernel.kernel
    assert objective(WEIGHTS, 0).kernel.kernel is not through_python
    assert objective(WEIGHTS[::-1], 0).kernel.kernel is objective(WEIGHTS, 7).kernel.kernel
    assert objective(tuple(WEIGHTS), 0).kernel.kernel is through_python
    assert KINDS["de"](COMPILED, args=(WEIGHTS[::-1], 7)).minimised("").cost([1, 0, 0, 0, 0]) == 2


@pytest.mark.parametrize("target", ["de", "ga"])
@pytest.mark.parametrize("keep", [lambda x: x, lambda x: x[:][1:], lambda x: x.flat, memoryview])
def test_what_a_cost_keeps_of_its_argument_stays_as_it_was(target, keep):
    kept, copies = [], []

    def cost(x):
        if len(copies) >= 7:  # so that the first calls share one array
            kept.append(keep(x))
        copies.append(np.array(keep(x.copy())))
        return x[0]

    run(target, cost, 40)
    assert len(kept) == 33 and np.array_equal(list(map(np.array, kept)), copies[7:])


@pytest.mark.parametrize(
    "change",
    [
        lambda x: setattr(x, "shape", (5, 1)),
        lambda x: setattr(x, "dtype", np.int64),
        lambda x: x.setflags(write=False),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_cost_that_changes_the_array_itself_gets_a_sound_one_next_time(change):
    def cost(x):
        assert (x.shape, x.dtype, x.flags.writeable) == ((5,), float, True)
        value = weighted(x)
        change(x)
        return value

    assert run("de", cost, 40) == run("de", weighted, 40)


@pytest.mark.parametrize("number", [float, np.float64, Fraction])
def test_no_result_of_a_cost_is_leaked(number):
    class Value(number):
        __slots__ = ("__weakref__",)

    alive = []

    def cost(x):
        alive.append(weakref.ref(value := Value(x[0])))
        return value

    run("de", cost, 20)
    assert [reference() for reference in alive] == [None] * 20


def test_a_copy_of_a_problem_gives_its_own_costs():
    problem = KINDS["de"](weighted).minimised("")
    other = copy.deepcopy(problem)
    assert (problem.cost([1, 0, 0, 0, 0]), other.cost([0, 0, 1, 0, 0])) == (3, 4)


@pytest.mark.parametrize("vectorized", [False, True])
def test_numpys_warnings_in_a_cost_reach_the_user(vectorized):
    with pytest.warns(RuntimeWarning, match="invalid value"):
        run("de", lambda x: np.log(x - 5).sum(axis=-1), 10, vectorized=vectorized)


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
