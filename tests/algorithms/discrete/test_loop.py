import itertools
from dataclasses import replace

import moocore
import numpy as np
import pytest

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.discrete.parameters import declare
from aosconf.algorithms.discrete.replacement import REPLACEMENTS
from aosconf.algorithms.discrete.stepwise import StepwiseSearch
from aosconf.algorithms.discrete.variation import tournament
from aosconf.algorithms.meter import new_meter
from aosconf.core.parameters import Integer
from aosconf.problems import qap
from aosconf.problems.qap.model import Qap
from aosconf.space.presets import presets_of
from aosconf.space.targets import get_target
from tests.algorithms.discrete.support import population_of, run, small_deployment, small_qap

PROBLEMS = {"qap": small_qap(), "deployment": small_deployment()}


def start(declaration, problem, values, budget):
    meter = new_meter(problem, budget)
    return StepwiseSearch(declaration, problem, declaration.schema.resolve(values), meter, 1), meter


@pytest.mark.compiled
@pytest.mark.parametrize("family", PROBLEMS)
@pytest.mark.parametrize("scheme", REPLACEMENTS.names)
def test_every_scheme_improves_spends_its_budget_and_ignores_the_trace(scheme, family):
    values = {"replacement": scheme, "population_size": 9, "mutation_rate.control": "earpc"}
    plain = run("ga", PROBLEMS[family], values, 700)
    traced = run("ga", PROBLEMS[family], values, 700, record=True)
    assert replace(traced, trace=None, seconds=0) == replace(plain, seconds=0)
    assert plain.evaluations == 700
    assert plain.best == plain.history[-1][1] < run("ga", PROBLEMS[family], values, 9).best


@pytest.mark.parametrize("scheme", REPLACEMENTS.names)
@pytest.mark.parametrize("evaluations", [1, 3, 50])
def test_the_smallest_population_and_problem_work(scheme, evaluations):
    problem = small_qap(2, "asymmetric")
    result = run("memetic", problem, {"replacement": scheme, "population_size": 2}, evaluations)
    assert result.best == min(problem.cost([0, 1]), problem.cost([1, 0]))
    assert result.evaluations == evaluations


@pytest.mark.parametrize("scheme", REPLACEMENTS.names)
def test_every_scheme_reports_the_true_cost_of_its_solution(scheme):
    problem = small_qap(6)
    result = run("ga", problem, {"replacement": scheme, "population_size": 6}, 90)
    assert result.best == result.history[-1][1] == problem.cost(result.solution)


@pytest.mark.compiled
@pytest.mark.parametrize("family", PROBLEMS)
def test_every_ga_preset_controls_a_knob_within_the_papers_range(family):
    for name, preset in presets_of(get_target("ga", family)).items():
        if name == "tuned":
            continue
        trace = run("ga", PROBLEMS[family], preset.values, 1500, record=True).trace
        if name == "aos":
            assert any(column.startswith("crossover=") for column in trace)
            continue
        for rate, (low, high) in {"crossover_rate": (0.6, 1), "mutation_rate": (0.01, 0.5)}.items():
            values = {value for value in trace[rate] if value is not None}
            assert len(values) > 1 and low <= min(values) and max(values) <= high


def test_memetic_finds_the_optimum_with_costs_beyond_floats():
    small = small_qap(7, "asymmetric")
    problem = Qap("large", small.a + 2**26, small.b + 2**26)
    optimum = min(map(problem.cost, itertools.permutations(range(7))))
    result = run("memetic", problem, {}, 30)
    assert optimum > 2**57
    assert result.best == optimum == problem.cost(result.solution)


def test_a_run_goes_on_past_a_best_known_cost():
    problem = replace(small_qap(), optimum=10**6)
    result = run("ga", problem, {}, 300)
    assert (result.evaluations, result.error) == (300, result.best - 10**6)


def test_without_crossover_or_mutation_nothing_new_appears():
    values = {"population_size": 10, "crossover_rate": 0, "mutation_rate": 0}
    assert run("ga", small_qap(), values, 500).history[-1][0] <= 10


def test_a_tournament_prefers_standing_and_then_cost():
    population = population_of(np.zeros((2, 4), int), [1, 2], 2)
    assert np.mean([tournament(population) for _ in range(2000)]) == pytest.approx(0.25, abs=0.03)
    population.standings[:2] = 1, 0
    assert np.mean([tournament(population) for _ in range(2000)]) == pytest.approx(0.75, abs=0.03)


@pytest.mark.compiled
def test_entropy_falls_gradually_under_rmddc_and_collapses_under_gen_elit():
    def entropies(values):
        values |= {"local_search": "first_improvement", "population_size": 10}
        trace = run("memetic", small_qap(30, "uniform"), values, 2000, record=True).trace
        return [trace["entropy"][np.searchsorted(trace["progress"], at)] for at in (0.2, 0.6, 0.99)]

    early, middle, late = entropies({"replacement": "rmddc", "rmddc.initial": 0.75})
    assert early > middle > late and middle > 0.4
    assert entropies({"replacement": "gen_elit"})[0] < early / 4


def test_a_trace_counts_the_members_that_share_the_best_cost():
    search, _ = start(declare("ga", qap.OPERATORS), small_qap(), {"population_size": 5}, Budget(9))
    search.advance(5)
    search.engine.population.costs[:6] = 7, 3, 3, 9, 3, 3  # the last is no member
    assert search.sample()["members_at_best"] == 3


def test_the_schedule_follows_a_budget_in_seconds():
    search, meter = start(declare("memetic", qap.OPERATORS), small_qap(), {}, Budget(seconds=9))
    meter.time_share = 0.4
    search.advance(20)
    assert search.engine.population.progress == 0.4


@pytest.mark.compiled
def test_a_long_local_search_pauses_for_the_clock_and_its_work_is_kept():
    problem, declaration = small_qap(60), declare("memetic", qap.OPERATORS)
    search, meter = start(declaration, problem, {"tabu.length": 10**4}, Budget(seconds=9))
    search.advance(1)
    assert meter.evaluations == 0
    meter.time_share = 1
    assert search.outcome()["best"] == meter.best < run("ga", problem, {}, 1000).best
    assert meter.evaluations == 1


@pytest.mark.compiled
def test_the_fuzzy_controller_sweeps_anew_for_each_value_of_the_hyper_heuristic():
    steps = Integer("steps", 1, "", valid=(1, 3), tune=(1, 3))
    operators = replace(qap.OPERATORS, knobs=(*qap.OPERATORS.knobs, steps), context="steps")
    values = {
        "population_size": 4,
        "steps.control": "hyper_heuristic",
        "steps.tenure": 8,
        "steps.random_share": 1,
        "mutation_rate.control": "fuzzy",
        "mutation_rate.period": 4,
        "mutation_rate.low": 0,
        "mutation_rate.high": 1,
    }
    search, _ = start(declare("ga", operators), small_qap(), values, Budget(1000))
    search.advance(4)
    rates = {1: [], 2: [], 3: []}
    for evaluations in range(8, 1000, 4):
        search.advance(evaluations)
        row = search.sample()
        rates[row["steps"]].append(row["mutation_rate"])
    for tried in rates.values():
        assert sorted(tried[:11]) == pytest.approx(np.linspace(0, 1, 11))


@pytest.mark.parametrize(
    ("size", "evaluations"), [(8, 80), pytest.param(20, 1000, marks=pytest.mark.compiled)]
)
def test_the_front_is_non_dominated_and_its_hypervolume_is_the_cost(size, evaluations):
    problem = small_deployment()
    result = run("ga", problem, {"population_size": size}, evaluations)
    scaled = np.zeros((len(result.front), 3))
    for member, point in zip(result.front, scaled, strict=True):
        problem.scaled_objectives()(np.array(member["solution"]), point)
        assert member == problem.objectives(member["solution"]) | {"solution": member["solution"]}
    assert len(scaled) > 1 and moocore.is_nondominated(scaled).all()
    assert result.best == pytest.approx(-moocore.hypervolume(scaled, ref=[1, 1, 1]))
    assert problem.cost(result.solution) == pytest.approx(-(1 - scaled).prod(axis=1).max())


@pytest.mark.compiled
def test_nsga2_finds_the_whole_pareto_front_of_a_tiny_problem():
    problem = small_deployment(hosts=3, components=5)
    every = [tuple(problem.objectives(s).values()) for s in itertools.product(range(3), repeat=5)]
    pareto = moocore.filter_dominated(np.array(every), maximise=[True, False, False])
    front = run("ga", problem, {"population_size": 200, "mutation_rate": 1}, 4000).front
    assert {tuple(member.values())[:3] for member in front} == set(map(tuple, pareto))
