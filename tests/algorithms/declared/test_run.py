import copy
import itertools
import linecache
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aosconf
from aosconf import Choice, InputError, Integer, Real


def declared(function, **settings):
    return aosconf.algorithm(rate=Real(0, 1), **settings)(function)


def replay(costs, size=None, **settings):
    """An algorithm that finds these costs, singly or in generations, against a bad parent."""
    worst = -99 if settings.get("maximize") else 99

    def search(run):
        stream = itertools.chain(costs, itertools.repeat(worst))
        run.count(next(stream))
        while not run.done:
            run.propose(size)
            run.observe(worst, list(itertools.islice(stream, size)) if size else next(stream))

    return declared(search, **settings)


@given(
    st.lists(st.integers(0, 30) | st.just(math.nan), max_size=40),
    st.integers(1, 30),
    st.sampled_from([None, 1, 7]),
    st.booleans(),
)
def test_the_history_holds_each_improvement_within_the_budget(later, budget, size, trace):
    costs = [50, *later]
    within = np.fmin.accumulate(costs[:budget]).tolist()
    result = aosconf.run(replay(costs, size), evaluations=budget, trace=trace)
    assert result.history == [(within.index(c) + 1, c) for c in dict.fromkeys(within)]
    assert (result.best, result.evaluations, result.error) == (within[-1], budget, None)


def test_a_run_is_done_at_its_optimum():
    search = replay([205, 15, 20, 5.001, 5, 1], optimum=lambda instance: int(instance))
    result = aosconf.run(search, "5")
    assert (result.best, result.error, result.evaluations) == (5, 0, 5)
    # The parent 99 is the best after one evaluation; targets 0, 5 and 24 are 100, 10 and 0.0016.
    assert [result.hits[target] for target in (0, 5, 6, 24, 26, 50)] == [1, 2, 4, 4, 5, 5]


def test_a_maximum_is_shown_as_it_was_reported():
    search = replay([1, np.uint8(4), 2], maximize=True, optimum=10)
    result = aosconf.run(search, evaluations=3, trace=True)
    assert (result.best, result.error, result.history) == (4, 6, [(1, 1), (2, 4)])
    assert result.trace["best"] == [1, 4, 4]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("size", [None, 20])
def test_controllers_learn_in_the_declared_direction(maximize, size):
    def search(run):
        while not run.done:
            run.observe(0, run.propose(size)["change"])

    search = aosconf.algorithm(change=Choice([-1, 1]), maximize=maximize)(search)
    trace = aosconf.run(search, preset="pm", evaluations=2000, trace=True).trace
    assert np.mean(trace["change=1" if maximize else "change=-1"][-20:]) > 0.7
    assert trace["evaluations"][-1] == 2000


def test_the_algorithm_gets_its_own_objects_and_usable_arrays():
    @aosconf.algorithm(
        operator=Choice([min, max]),
        index=Choice([0, 1]),
        flips=Integer(1, 3),
        norm=Choice({"low": min, "high": max}, static=True),
    )
    def search(run):
        one = run.propose()
        run.observe(1, 1)
        many = run.propose(50)
        run.observe(1, np.ones(50))
        assert one["operator"] in (min, max) and type(one["flips"]) is int
        assert set(many) == {"operator", "index", "flips"} and set(many["operator"]) == {min, max}
        assert set(np.array([5, 6])[many["index"]]) == {5, 6} and set(many["flips"]) == {1, 2, 3}
        assert run.config["norm"] is max

    assert aosconf.run(search, preset="random", config={"norm": "high"}).evaluations == 51


def test_a_schedule_follows_the_budget():
    rates = []

    def search(run):
        while not run.done:
            rates.append((run.progress, run.propose()["rate"]))
            run.observe(0, 1)

    aosconf.run(declared(search), preset="schedule", evaluations=10)
    progress, values = np.array(rates).T
    assert progress == pytest.approx(np.arange(10) / 10)
    assert abs(np.diff(values)) == pytest.approx(0.1)


def test_seconds_end_a_run_and_drive_its_progress(monkeypatch):
    clock, seen = [0.0], []
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])

    def search(run):
        while not run.done:
            seen.append(run.propose()["rate"])
            clock[0] += 1
            run.observe(0, 1)

    result = aosconf.run(declared(search), preset="schedule", seconds=4)
    assert (result.evaluations, result.seconds) == (4, 4)
    assert abs(np.diff(seen)) == pytest.approx(0.25)


def test_the_seed_decides_a_run_and_a_trace_does_not():
    def search(run):
        best = 9
        while not run.done:
            cost = run.propose()["rate"] + run.rng.random()
            run.observe(best, cost)
            best = min(best, cost)

    def history(**options):
        return aosconf.run(declared(search), preset="shade", evaluations=900, **options).history

    assert history(seed=3) == history(seed=3, trace=True) != history(seed=4)


def test_a_number_that_is_returned_is_the_cost_and_a_list_the_solution():
    assert aosconf.run(declared(lambda run: np.array(7))).cost == 7
    result = aosconf.run(declared(lambda run: run.count(3) or np.array([2, 1])))
    assert (result.cost, result.best, result.solution) == (None, 3, [2, 1])


def test_a_copy_of_an_operator_reports_to_the_same_run():
    search = declared(lambda run: copy.deepcopy({"run": run})["run"].count([3, 2]))
    assert aosconf.run(search).history == [(1, 3), (2, 2)]


def test_an_inner_loop_may_finish_but_finds_nothing_after_the_end():
    def search(run):
        while not run.done:
            for cost in range(100, 0, -1):
                run.propose()
                run.observe(100, cost)

    result = aosconf.run(declared(search), evaluations=10)
    assert (result.best, result.evaluations) == (91, 10)


def test_an_algorithm_that_misses_its_instance_is_told_so():
    with pytest.raises(InputError, match=r"run\.instance is None"):
        aosconf.run(declared(lambda run: int(run.instance)))


def never_observes(run):
    while not run.done:
        run.propose()  # here: run.observe.* was not called


def observes_only_successes(run):
    while not run.done:
        if run.propose(2)["rate"][0] > 2:  # here: whether or not they improve
            run.observe(1, [0, 0])


def reports_nothing(run):
    while not run.done:  # here: would never end
        pass


def ends_without_observing(run):  # here: ended without a call of run.observe
    return run.propose()["rate"]


def never_proposes(run):
    run.observe(1, 0)  # here: observe needs a proposal


def never_looks(run):
    while True:
        run.propose()
        run.observe(1, 0)  # here: ended after 100 evaluations.*while not run.done


def gives_a_column(run):
    run.propose(3)
    run.observe(1, np.ones((3, 1)))  # here: offspring must hold 3 costs.*shape \(3, 1\)


def gives_one_cost_for_three(run):
    run.propose(3)
    run.observe(1, 0)  # here: offspring must hold 3 costs


def gives_too_few_parents(run):
    run.propose(3)
    run.observe([1, 1], [0, 0, 0])  # here: parents must hold 3 costs


def gives_no_number(run):
    run.propose()
    run.observe(1, None)  # here: costs must be numbers, not None


def counts_points(run):
    run.count(np.ones((5, 2)))  # here: one cost or a list


def returns_an_array(run):  # here: returned an array of shape \(1,\)
    return np.ones(1)


def proposes_none(run):
    run.propose(0)  # here: size = 0 is outside


def divides_by_zero(run):
    return 1 / run.evaluations  # here: divides_by_zero raised ZeroDivisionError


def reads_a_controlled_knob(run):
    return run.config["rate"]  # here: a controller sets rate


@pytest.mark.parametrize(
    "function",
    [
        *(never_observes, observes_only_successes, reports_nothing, ends_without_observing),
        *(never_proposes, never_looks, gives_a_column, gives_one_cost_for_three, counts_points),
        *(gives_too_few_parents, gives_no_number, returns_an_array, proposes_none),
        *(divides_by_zero, reads_a_controlled_knob),
    ],
)
def test_a_mistake_gets_one_message_that_points_at_its_line(function):
    with pytest.raises(InputError) as raised:
        aosconf.run(declared(function), preset="random", evaluations=100)
    number, message = re.match(
        rf"{re.escape(__file__)}, line (\d+): (.*)", str(raised.value)
    ).groups()
    first = function.__code__.co_firstlineno
    assert first <= int(number) <= first + 3
    assert re.search(linecache.getline(__file__, int(number)).split("# here: ")[1].strip(), message)
