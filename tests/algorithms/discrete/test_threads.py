import itertools
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.discrete import threaded
from aosconf.algorithms.meter import new_meter
from aosconf.space.targets import get_target
from tests.algorithms.discrete.support import run, small_qap
from tests.problems.fap.support import random_ctr

SMALL = {"population_size": 5, "threads": 2, "local_search.control": "random"}


def start(problem, values, budget):
    target, meter = get_target("memetic", problem.family), new_meter(problem, budget)
    return target.start(problem, target.schema.resolve(values), meter, 1), meter


@pytest.mark.parametrize("family", ["qap", "fap"])
def test_a_seed_gives_the_same_run_however_the_threads_are_timed(tmp_path, monkeypatch, family):
    problem, values = small_qap(8, "uniform"), SMALL | {"tabu.length": 0.3}
    if family == "fap":
        problem = random_ctr(tmp_path, 1, channels=3).problem
        values = SMALL | {"local_search.options": "anneal,pair", "anneal.sweeps": 1}
    plain = run("memetic", problem, values, 23, record=True)
    monkeypatch.setattr(threaded, "_SLICE_SECONDS", 0)  # they wait for each other at every step
    stepped = run("memetic", problem, values, 23, record=True)
    assert replace(plain, seconds=0, trace=None) == replace(stepped, seconds=0, trace=None)
    assert plain.evaluations == 23
    assert plain.best == plain.history[-1][1] == problem.cost(plain.solution)


@pytest.mark.parametrize("threads", [2, 3, 64])
def test_each_candidate_is_improved_once_and_each_thread_knows_its_last(threads):
    problem, values = small_qap(6, "uniform"), {"local_search": "first_improvement"}
    search, meter = start(problem, values | {"population_size": 5, "threads": threads}, Budget(13))
    while meter.evaluations < 13:
        search.advance(13)
    population = search.engine.population
    for genes, cost in zip(population.genes[population.rows[:5]], population.costs, strict=False):
        assert cost == problem.cost(genes)
        for r, s in itertools.combinations(range(6), 2):
            other = genes.copy()
            other[[r, s]] = genes[[s, r]]
            assert problem.cost(other) >= cost
    assert [worker.improver.turn.left for worker in search._workers] == [0] * min(threads, 5)


def test_a_run_stops_at_the_candidate_that_reaches_the_best_known_cost(tmp_path):
    case = random_ctr(tmp_path, 1, channels=3, size=5)
    optimum = min(map(case.cost, itertools.product(range(3), repeat=5)))
    values = {"population_size": 9, "threads": 2, "local_search": "pair"}
    result = run("memetic", replace(case.problem, optimum=optimum), values, 1000)
    assert result.history[-1] == (result.evaluations, optimum)


def test_when_time_runs_out_the_work_of_every_thread_counts(monkeypatch):
    monkeypatch.setattr(threaded, "_SLICE_SECONDS", 0)
    problem = small_qap(6, "uniform")
    search, meter = start(problem, {"threads": 3}, Budget(seconds=9))
    search.advance(1)
    assert meter.evaluations == 0
    meter.time_share = 1
    best = search.outcome()["best"]
    assert best == meter.best == min(map(problem.cost, search.engine.population.genes[:3]))
    assert meter.evaluations == 3


@pytest.mark.compiled
def test_paused_searches_count_too(monkeypatch):
    monkeypatch.setattr(threaded, "_SLICE_SECONDS", 0)
    search, meter = start(small_qap(60), {"threads": 2, "tabu.length": 10**4}, Budget(seconds=9))
    search.advance(1)
    assert all(worker.improver.is_busy for worker in search._workers)
    meter.time_share = 1
    assert (search.outcome()["best"], meter.evaluations) == (meter.best, 2)


def test_no_thread_outlives_its_run():
    before = set(threading.enumerate())
    run("memetic", small_qap(4), {"threads": 3}, 6)
    for thread in set(threading.enumerate()) - before:
        thread.join(timeout=30)
        assert not thread.is_alive()


@pytest.mark.parametrize("threads", [1, 2])
def test_with_a_budget_in_seconds_an_offsprings_effort_is_its_time(threads, monkeypatch):
    clock, work = threading.local(), threaded._work_on_next

    def work_for_a_time(worker):
        clock.now = getattr(clock, "now", 0) + worker.position
        return work(worker)

    monkeypatch.setattr(threaded, "_work_on_next", work_for_a_time)
    now = SimpleNamespace(perf_counter=lambda: getattr(clock, "now", 0))
    monkeypatch.setattr(threaded, "time", now)
    values = SMALL | {"threads": threads, "local_search.options": "first_improvement"}
    search, meter = start(small_qap(6, "uniform"), values, Budget(seconds=1))
    while meter.evaluations < 15:
        search.advance(15)
    assert search.engine.generation.has_effort
    assert search.engine.generation.effort.tolist() == [5, 6, 7, 8, 9]
    assert not start(small_qap(6, "uniform"), values, Budget(15))[0].engine.generation.has_effort
