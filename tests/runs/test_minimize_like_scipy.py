"""Calls written for scipy, with scipy's own answers as the reference."""

import functools
import itertools
import os
from importlib import import_module

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

import aosconf
from aosconf import InputError

BOX = [(-2, 2)] * 2
minimize = functools.partial(aosconf.minimize, maxfev=300)


def bowl(x, a=0.3, b=1.4):
    return 1 + (x[0] - a) ** 2 + (x[1] - b) ** 2


def watched(function):
    def watching(x, *args):
        watching.seen.append(x.copy())
        return function(x, *args)

    watching.seen = []
    return watching


DISC = NonlinearConstraint(lambda x: x[0] ** 2 + x[1] ** 2, -np.inf, 1)
CALLS = {
    "tol": {"tol": 1e-8},
    "atol": {"tol": 0, "atol": 1e-8},
    "polish": {"maxiter": 5, "polish": True},
    "list": {"args": [1, -1], "func": lambda x, a, b: bowl(x, a, b)},
    "one integer": {"integrality": [False, True]},
    "all integers": {"integrality": True, "bounds": [(-1.2, 3.9), (-2.5, 2.7)]},
    "nonlinear": {"constraints": DISC},
    "linear": {"constraints": LinearConstraint([[1, 1], [1, -1]], [-9, -0.9], 1)},
    "sparse": {"constraints": LinearConstraint(sparse.csr_array([[1.0, 1.0]]), ub=1)},
    "several": {"constraints": (DISC, Bounds([0.5, -2], 2))},
    "vectorized": {
        "constraints": NonlinearConstraint(lambda x: [DISC.fun(x), x[0]], [0, 0.5], 1),
        "vectorized": True,
    },
    "constrained integer": {"constraints": DISC, "integrality": [0, 1]},
    "map": {"workers": map},
    "array": {"args": np.array([1, -1]), "func": lambda x, a, b: bowl(x, a, b)},
    "no args": {"args": None},
    "strategy": {"strategy": "rand1bin", "constraints": DISC, "integrality": [0, 1]},
    "vectorized strategy": {"strategy": "best2exp", "vectorized": True, "x0": [0, 0]},
}


@pytest.mark.parametrize(
    "call", [pytest.param(c, id=name, marks=pytest.mark.compiled) for name, c in CALLS.items()]
)
def test_the_same_call_finds_the_same_minimum(call):
    shared = {"func": bowl, "bounds": BOX, "tol": 1e-6, "polish": False, "updating": "deferred"}
    theirs = optimize.differential_evolution(**shared | call, seed=1)
    ours = aosconf.minimize(**shared | call, rng=1, maxfev=3000)
    assert (ours.fun, ours.success) == (approx(theirs.fun, abs=1e-4), theirs.success)
    assert ours.x == approx(theirs.x, abs=0.01)
    assert ours.population[0].tolist() == ours.x.tolist()
    assert ours.population_energies[0] == ours.fun
    assert set(theirs) - {"jac"} <= set(ours)  # which either has only if polishing gains
    assert ours.get("maxcv") == theirs.get("maxcv")
    assert list(map(np.shape, ours.get("constr", []))) == list(
        map(np.shape, theirs.get("constr", []))
    )


def test_rng_is_another_name_for_seed():
    for make in (lambda: 4, lambda: np.random.default_rng(4)):
        by_rng, by_seed = (minimize(bowl, BOX, maxfev=40, **{n: make()}) for n in ("rng", "seed"))
        assert by_rng.x.tolist() == by_seed.x.tolist()


@pytest.mark.compiled
@pytest.mark.parametrize(
    "named", [{"target": "de"}, {"preset": "l-shade"}, {"config": {}}], ids=str
)
def test_a_call_of_the_first_release_that_names_its_algorithm_gives_what_it_gave(named):
    options = {"seed": 1, "maxfev": 500, "x0": [0, 0, 0]}
    result = aosconf.minimize(optimize.rosen, [(-5, 5)] * 3, **options, **named)
    assert (result.fun, result.nit, result.nfev) == (approx(1.3135540486139758), 25, 500)


def test_a_list_that_the_function_can_take_whole_stays_whole():
    assert minimize(lambda x, data: len(data), BOX, [7, 8, 9], maxfev=1).fun == 3
    assert minimize(lambda x, a, b: a - b, BOX, [7, 8], maxfev=1).fun == -1
    with pytest.warns(UserWarning, match="scipy would unpack") as caught:
        assert minimize(lambda x, data: len(data), BOX, [7], maxfev=1).fun == 1
    assert caught[0].filename == __file__


def test_an_array_or_none_that_the_function_needs_whole_stays_whole():
    assert minimize(lambda x, data: data.sum(), BOX, np.ones(5000), maxfev=1).fun == 5000
    assert minimize(lambda x, data: data is None, BOX, None, maxfev=1).fun == 1
    assert minimize(lambda x, *args: len(args), BOX, np.ones(3), popsize=5, maxfev=1).fun == 3


def test_numpys_global_seed_and_a_random_state_repeat_a_search():
    def point(**options):
        return minimize(bowl, BOX, maxfev=9, target="de", **options).x.tolist()

    np.random.seed(3)
    first, second = point(), point()
    np.random.seed(3)
    assert point() == first != second
    assert point(seed=np.random.RandomState(1)) == point(seed=np.random.RandomState(1))


def test_scalar_bounds_take_their_length_from_x0():
    assert minimize(np.sum, Bounds(-1, 2), x0=[-1] * 3, maxfev=9).x.tolist() == [-1] * 3
    assert minimize(np.sum, Bounds(-1, 2), maxfev=9).x.shape == (1,)  # as in scipy


def test_maxiter_counts_generations_and_lays_the_schedule_over_them(capsys):
    sizes = []

    def note(intermediate_result):
        sizes.append(len(intermediate_result.population))

    result = aosconf.minimize(bowl, BOX, rng=1, maxiter=4, callback=note, disp=True, target="de")
    assert sizes == [36, 28, 20, 12]  # from 18·D towards 4
    assert (result.nit, result.nfev, result.success, result.status) == (4, 96, False, 3)
    assert capsys.readouterr().out.splitlines()[3:] == [f"generation 4: f(x) = {result.fun}"]


def test_a_generation_of_the_default_is_as_long_as_scipys():
    counts = [0]

    def note(intermediate_result):
        counts.append(intermediate_result.nfev)

    result = minimize(optimize.rosen, BOX, rng=1, maxiter=2, callback=note)
    assert result.nit == 2 and set(np.diff(counts)) <= {30, 31}  # a gradient may end it
    assert result.population.tolist() == [result.x.tolist()]


@pytest.mark.parametrize("target", ["de", pytest.param("hmhh", marks=pytest.mark.compiled)])
def test_it_stops_at_the_first_generation_that_passes_scipys_test(target):
    costs = []

    def note(intermediate_result):
        costs.append(intermediate_result.population_energies)

    result = minimize(bowl, BOX, rng=1, tol=0.05, callback=note, target=target, maxfev=9000)
    passed = [c.std() <= 0.05 * abs(c.mean()) for c in costs]
    assert result.success and passed.index(True) == result.nit - 1
    assert result.population_energies.tolist() == [bowl(x) for x in result.population]
    assert not minimize(bowl, BOX, rng=1, tol=1e-9, maxfev=80).success


def test_convergence_is_scipys_measure():
    """scipy's first callback comes after one generation, in which nothing is accepted here."""
    ours, theirs = [], []
    options = {"target": "de", "rng": 1, "maxiter": 1, "tol": 0.2}
    result = minimize(bowl, BOX, callback=lambda x, c: ours.append(c), **options)
    costs = iter(result.population_energies)
    optimize.differential_evolution(
        lambda x: next(costs, 1e9),
        BOX,
        init=result.population,
        maxiter=1,
        tol=0.2,
        polish=False,
        callback=lambda x, convergence: theirs.append(convergence),
    )
    assert ours == approx(theirs) and len(ours) == 1


@pytest.mark.parametrize(
    "make",
    [
        lambda note: lambda x, convergence: note(convergence),
        lambda note: lambda xk, c=None: note(c),
        lambda note: lambda *given: note(given[1]),
        lambda note: lambda x, /, *, convergence: note(convergence),
        lambda note: lambda x, log=0, convergence=0: note(convergence),
        lambda note: functools.partial(lambda log, x, value: log(value), note),
        lambda note: lambda *, intermediate_result: note(intermediate_result.convergence),
    ],
)
def test_every_form_of_callback_gets_the_convergence(make):
    seen, expected = [], []
    for callback in (make(seen.append), lambda x, c: expected.append(c)):
        minimize(bowl, BOX, maxiter=2, target="de", rng=1, callback=callback)
    assert seen == expected and len(seen) == 2


def test_a_second_parameter_that_holds_an_object_keeps_it():
    seen = []
    minimize(bowl, BOX, maxiter=1, target="de", callback=lambda x, log=seen: log.append("own"))
    assert seen == ["own"]


@pytest.mark.parametrize(
    "call",
    [
        {"maxiter": 3, "popsize": 4},
        {"maxiter": 0, "popsize": 1},
        {"maxiter": 2, "init": "sobol", "bounds": [*BOX, (1, 1)]},
        {"maxiter": 2, "init": np.linspace([-3, 0], [1, 1], 7)},
        {"popsize": 3, "callback": lambda intermediate_result: intermediate_result.nit == 2},
        {"mutation": 0.6, "tol": 1e3},
        {"maxiter": 1, "init": "halton", "constraints": LinearConstraint([0, 0], lb=5)},
    ],
    ids=range(7),
)
def test_scipys_algorithm_counts_and_ends_as_in_scipy(call):
    call = {"func": bowl, "bounds": BOX, "polish": False, "seed": 1} | call
    ours, theirs = aosconf.minimize(**call), optimize.differential_evolution(**call)
    for field in ("nit", "nfev", "success", "message"):
        assert ours[field] == theirs[field]
    assert ours.population.shape == theirs.population.shape


def test_scipys_algorithm_has_scipys_defaults_and_order_of_arguments():
    result = aosconf.minimize(bowl, BOX, (), "rand2bin", 50, 4, 0.01, (0.9, 0.4), 0.8, 1)
    expected = {"mutation": "rand/2", "NP": 8, "F.low": 0.4, "F.high": 0.9, "CR": 0.8}
    assert result.config.items() >= expected.items()
    assert result.success and result.nit < 50 and result.x == approx([0.3, 1.4], abs=1e-6)
    with pytest.warns(UserWarning, match="always deferred"):
        assert minimize(bowl, BOX, popsize=9, updating="immediate", maxfev=7).nfev == 7


def test_the_initial_population_is_as_asked():
    function = watched(bowl)
    minimize(function, BOX, popsize=10, maxiter=0, polish=False)
    cells = np.sort((np.array(function.seen) + 2) // 0.2, axis=0)
    assert cells.T.tolist() == [list(range(20))] * 2  # a Latin hypercube
    function, points = watched(bowl), np.linspace([-3, 0], [1, 1], 5)
    minimize(function, BOX, init=points, x0=[0.5, 0.5], maxiter=0, polish=False)
    assert np.array_equal(function.seen, [[0.5, 0.5], *points[1:]])


@pytest.mark.parametrize("crossover", ["bin", "exp"])
@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("best1", lambda x, best, r: best + (r[0] - r[1]) / 2),
        ("best2", lambda x, best, r: best + (r[0] - r[1] + r[2] - r[3]) / 2),
        ("rand1", lambda x, best, r: r[0] + (r[1] - r[2]) / 2),
        ("rand2", lambda x, best, r: r[0] + (r[1] - r[2] + r[3] - r[4]) / 2),
        ("currenttobest1", lambda x, best, r: x + (best - x + r[0] - r[1]) / 2),
        ("randtobest1", lambda x, best, r: r[0] + (best - r[0] + r[1] - r[2]) / 2),
    ],
)
def test_each_strategy_follows_its_formula(name, formula, crossover):
    members = np.random.default_rng(0).uniform(-1, 1, (6, 8))
    costs = iter([3, 2, 1, 4, 5, 6])  # and no offspring is accepted
    function = watched(lambda x: next(costs, 9))
    options = {"mutation": 0.5, "recombination": 0.6, "maxiter": 25, "polish": False, "rng": 1}
    aosconf.minimize(function, [(-9, 9)] * 8, strategy=name + crossover, init=members, **options)
    trials = np.reshape(function.seen[6:], (25, 6, 8))
    is_new = trials != members
    for i, parent in enumerate(members):
        others = np.array(list(itertools.permutations(np.delete(members, i, axis=0))))
        mutants = formula(parent, members[2], others.swapaxes(0, 1))
        fits = np.isclose(trials[:, i, None], mutants) | ~is_new[:, i, None]
        assert fits.all(axis=2).any(axis=1).all()
    stretches = (is_new & ~np.roll(is_new, 1, axis=2)).sum(axis=2)
    assert is_new.any(axis=2).all() and (stretches.max() == 1) == (crossover == "exp")
    taken = {"bin": 1 + 7 * 0.6, "exp": (1 - 0.6**8) / 0.4}[crossover]
    assert is_new.sum(axis=2).mean() == approx(taken, abs=0.45)  # three standard errors


def test_a_strategy_of_ones_own_takes_the_same_steps_as_in_scipy():
    def halfway(candidate, population, rng=None):
        return (population[candidate] + population[0]) / 2 + 0.01

    call = {"strategy": halfway, "init": np.linspace([-2, 1], [1, -1], 6), "maxiter": 4, "tol": 0}
    ours, theirs = (
        run(bowl, BOX, polish=False, updating="deferred", **call)
        for run in (aosconf.minimize, optimize.differential_evolution)
    )
    assert np.sort(ours.population_energies) == approx(np.sort(theirs.population_energies))


def test_the_population_of_de_stays_within_its_limit(monkeypatch):
    for module in ("algorithms.de.search", "runs.minimize"):
        monkeypatch.setattr(import_module(f"aosconf.{module}"), "MOST_COORDINATES", 3600)
    sizes = []

    def note(intermediate_result):
        sizes.append(len(intermediate_result.population))

    minimize(np.sum, [(0, 1)] * 50, target="de", callback=note, rng=1)
    assert sizes[0] == 20 and sizes[-1] <= 5  # with 2.6 times as many in the archive
    with pytest.raises(InputError, match="Lower NP"):
        minimize(np.sum, [(0, 1)] * 50, config={"NP.per_dimension": 18})


def test_each_whole_number_within_the_bounds_is_as_likely():
    function, config = watched(lambda x: 0), {"NP": 600}
    minimize(function, [(0.2, 3.9)], integrality=True, preset="classic", config=config, rng=1)
    values, counts = np.unique(function.seen, return_counts=True)
    assert values.tolist() == [1, 2, 3] and counts == approx(100, abs=25)


@pytest.mark.parametrize("target", [None, "de", pytest.param("hmhh", marks=pytest.mark.compiled)])
def test_the_whole_budget_goes_to_feasible_points(target):
    function = watched(bowl)
    result = minimize(function, BOX, constraints=DISC, rng=1, target=target, maxfev=150)
    assert len(function.seen) == result.nfev == 150
    assert max(x @ x for x in function.seen) <= 1
    assert result.fun == min(map(bowl, function.seen)) == bowl(result.x)


@pytest.mark.compiled
@pytest.mark.parametrize("preset", [None, "relay", "alshh"])
def test_it_finds_a_tiny_feasible_region(preset):
    speck = NonlinearConstraint(lambda x: abs(x - 1).max(), 0, 1e-3)
    options = {"target": "hmhh", "preset": preset} if preset else {}
    result = minimize(bowl, BOX, constraints=speck, rng=1, maxfev=2000, **options)
    assert result.success and result.x == approx([0.999, 1.001], abs=1e-4)


def test_without_a_feasible_point_it_gives_the_least_violation():
    result = minimize(bowl, BOX, constraints=LinearConstraint([1, 0], lb=5), rng=1, maxfev=30)
    assert (result.success, result.status, result.nfev, result.fun) == (False, 4, 0, np.inf)
    assert result.maxcv == 5 - result.x[0] == approx(3, abs=0.1)


def test_a_constraint_that_is_nan_is_violated_and_an_infinite_one_need_not_be():
    undefined = NonlinearConstraint(lambda x: np.nan if x[1] > 0 else np.inf, 0, np.inf)
    result = minimize(bowl, BOX, constraints=undefined, rng=1, maxfev=60)
    assert result.success and result.x[1] <= 0


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"target": "de"},
        {"integrality": [True, False]},
        {"vectorized": True},
        *(
            pytest.param({"target": "hmhh", "preset": preset}, marks=pytest.mark.compiled)
            for preset in ("hmhh", "relay", "alshh")
        ),
    ],
    ids=str,
)
def test_polishing_comes_out_of_the_budget_and_leaves_none_of_it(options):
    function = watched(bowl)
    result = minimize(function, BOX, polish=True, rng=1, maxfev=333, **options)
    points = np.hstack(function.seen).T if "vectorized" in options else np.array(function.seen)
    assert len(points) == result.nfev == 333 and abs(points).max() <= 2
    assert result.x == approx([0 if "integrality" in options else 0.3, 1.4], abs=1e-6)
    assert result.fun == bowl(result.x)


def test_polishing_that_gains_gives_the_gradient():
    result = minimize(bowl, BOX, target="de", polish=True, maxiter=2, rng=1)
    assert result.jac == approx([0, 0], abs=1e-5)


def test_a_polisher_of_ones_own_is_held_to_the_budget_and_the_constraints():
    def endless(function, x0, bounds, constraints):
        assert constraints == [DISC]
        while True:
            function([0.3, 1.4])  # the minimum, but infeasible

    result = minimize(bowl, BOX, polish=endless, constraints=DISC, rng=1, maxfev=50)
    assert (result.nfev, result.maxcv) == (50, 0)
    exact = minimize(bowl, BOX, polish=lambda *_, **__: OptimizeResult(x=[0.3, 1.4]), maxfev=50)
    assert (exact.fun, exact.nfev) == (1, 50)


@pytest.mark.compiled
@pytest.mark.parametrize("kind", ["ineq", "eq"])
def test_as_a_method_it_agrees_with_slsqp(kind):
    line = {"type": kind, "fun": lambda x, total: total - x.sum(), "args": (1,)}
    call = functools.partial(optimize.minimize, bowl, [0, 0], (1,), bounds=BOX, constraints=line)
    options = {"rng": 1, "maxfev": 1500, "polish": True}
    ours, theirs = call(method=aosconf.minimize, options=options), call(method="SLSQP")
    assert ours.success and ours.x == approx(theirs.x, abs=1e-3)


def test_as_a_method_it_takes_tol_a_callback_scalar_bounds_and_a_start_outside_them():
    function, steps = watched(bowl), []
    arguments = {"bounds": Bounds(-2, 2), "tol": 0.3, "callback": steps.append, "jac": np.sign}
    with pytest.warns(RuntimeWarning, match="does not use jac"):
        result = optimize.minimize(
            function, [9, 0], method=aosconf.minimize, options={"rng": 1}, **arguments
        )
    assert function.seen[0].tolist() == [2, 0]
    assert result.success and len(steps) == result.nit < 30
    with pytest.raises(InputError, match="bounds"):
        optimize.minimize(bowl, [0, 0], method=aosconf.minimize)


def test_workers_are_other_processes_and_change_no_result():
    parent = os.getpid()

    def elsewhere(x, a):
        assert os.getpid() != parent
        return bowl(x, a)

    shared = minimize(elsewhere, BOX, (1,), workers=2, rng=1, maxfev=60)
    assert shared.x.tolist() == minimize(bowl, BOX, (1,), rng=1, maxfev=60).x.tolist()
    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: 1 / 0, BOX, workers=2)
    with pytest.warns(UserWarning, match="overrides vectorized"):
        minimize(lambda x: float(x[0]), BOX, workers=map, vectorized=True, maxfev=9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": 1, "rng": 1}, "only one"),
        ({"rng": "one"}, "rng must be"),
        ({"maxiter": 2.5}, "maxiter must be a whole number"),
        ({"tol": -1}, "tol must be"),
        ({"atol": np.nan}, "atol must be"),
        ({"workers": 0}, "workers must be"),
        ({"workers": lambda f, points: []}, "one value for each point"),
        ({"workers": 2, "args": ((x for x in ()),)}, "cannot be sent"),
        ({"integrality": [True] * 3}, "or 2 of those"),
        ({"integrality": "yes"}, "or 2 of those"),
        ({"integrality": True, "bounds": [(0, 1), (0.2, 0.8)]}, r"bounds\[1\].*no whole number"),
        ({"constraints": [DISC, bowl]}, r"constraints\[1\] must be"),
        ({"constraints": LinearConstraint([1, 1, 1], 0)}, "2 columns"),
        ({"constraints": NonlinearConstraint(bowl, [0, 0], 1)}, "gives 1 values"),
        ({"constraints": NonlinearConstraint(lambda x: None, 0, 1)}, "must return one number"),
        ({"polish": lambda *_, **__: None, "maxfev": 20}, "must return an OptimizeResult"),
        ({"callback": 3}, "callback must be"),
        ({"updating": "later"}, "unknown updating"),
        ({"popsize": 20, "preset": "jade"}, "popsize sets up scipy's algorithm"),
        ({"popsize": 2.5}, "popsize must be"),
        ({"popsize": 10**9}, "the limit here is 100,000"),
        ({"strategy": "best1"}, "Did you mean 'best1"),
        ({"strategy": lambda *_, rng: [1]}, r"shape \(2,\)"),
        ({"mutation": (0.5, 2)}, "mutation must be"),
        ({"recombination": "high"}, "recombination must be"),
        ({"init": "grid"}, "unknown init"),
        ({"init": np.zeros((4, 2))}, "at least 5 rows of 2"),
        ({"x0": "here"}, "x0 must be"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        minimize(**{"func": bowl, "bounds": BOX} | options)
