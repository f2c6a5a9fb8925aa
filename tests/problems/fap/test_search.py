import itertools
import math
from collections import Counter

import numpy as np
import pytest

from aosconf.problems.discrete import Turn, finish
from aosconf.problems.fap.generate import fixed_spectrum
from aosconf.problems.fap.lists import Lists
from aosconf.problems.fap.search import LOCAL_SEARCHES
from aosconf.problems.fap.search.anneal import _sweep
from aosconf.problems.fap.search.scale import measure, new_scale
from tests.problems.fap.support import build, ctr_from, load, random_ctr

ROUNDING = 1e-6


def ends(case, name, **values):
    """What one search makes of several plans in turn, some of them close to its last."""
    search, plans = build(name, case.problem, **values), case.plans(1)
    for _ in range(2):
        plan = finish(search, next(plans))
        yield plan
        plan[::4] = next(plans)[::4]
        yield finish(search, plan)


def assert_optimal_in(case, plan, parts):
    assert case.is_valid(plan)
    for part in parts:
        assert min(map(case.cost, case.variants(plan, part))) >= case.cost(plan) - ROUNDING


def test_pair_ends_where_no_two_related_transceivers_can_improve(case):
    for plan in ends(case, "pair"):
        assert_optimal_in(case, plan, [(t, u) for t, u in case.related if t < u])


def test_sector_ends_where_no_sector_can_improve(case):
    sectors = case.problem.sectors
    assert sorted(sectors.items) == list(range(case.problem.dimension))
    for plan in ends(case, "sector"):
        assert_optimal_in(case, plan, np.split(sectors.items, sectors.start[1:-1]))


@pytest.mark.parametrize("values", [{"patience": 20}, pytest.param({}, marks=pytest.mark.compiled)])
def test_tabu_ends_where_no_single_move_improves(case, values):
    for plan in ends(case, "tabu", **values):
        assert_optimal_in(case, plan, [(t,) for t in range(plan.size)])


@pytest.mark.parametrize("name", ["pair", "sector"])
def test_a_climber_leaves_a_local_optimum_as_it_is(case, name):
    plan = finish(build(name, case.problem), next(case.plans(2)))
    np.testing.assert_array_equal(finish(build(name, case.problem, seed=2), plan.copy()), plan)


@pytest.mark.compiled
@pytest.mark.parametrize("name", ["tabu", "anneal", "melt", "guided", "auto"])
@pytest.mark.parametrize("seed", range(4))
def test_a_walk_finds_the_optimum_of_a_tiny_instance(tmp_path, name, seed):
    case = random_ctr(tmp_path, seed, channels=3, size=7, penalties=(1, 2, 3))
    optimum = min(map(case.cost, itertools.product(range(3), repeat=7)))
    search = build(name, case.problem)
    assert min(case.cost(finish(search, p)) for p in itertools.islice(case.plans(1), 3)) == optimum


def test_annealing_keeps_to_the_allowed_channels_and_to_the_true_cost(case):
    state = build("anneal", case.problem).state
    for _ in range(30):
        _sweep(state, 1e6 / case.problem.unit)
        assert case.is_valid(state.moves.table.plan)
        assert state.moves.table.total == case.problem.evaluator()(state.moves.table.plan)


@pytest.mark.compiled
def test_annealing_offers_channels_by_the_boltzmann_distribution(tmp_path):
    """Seventy channels take two words of bits."""
    case = ctr_from(tmp_path, [(0, 1, 20, 300), (0, 1, 40, 200)], 70)
    weights = Counter()
    for plan in itertools.product(range(70), repeat=2):
        weights[case.cost(plan)] += math.exp(-case.cost(plan) / 250)
    state, seen = build("anneal", case.problem).state, Counter()
    state.moves.partners = Lists(
        start=np.zeros(2, int), items=np.zeros(0, int)
    )  # ejections bias it
    for _ in range(20_000):
        _sweep(state, 250.0)
        seen[state.moves.table.total] += 1 / 20_000
    assert seen == pytest.approx({k: w / weights.total() for k, w in weights.items()}, abs=0.02)


@pytest.mark.parametrize("name", ["anneal", "guided"])
def test_an_ejection_gets_past_hard_constraints_that_forbid_every_single_move(tmp_path, name):
    hard = [(a, b, 0, 10**8) for a, b in itertools.combinations(range(3), 2)]
    case = ctr_from(tmp_path, [*hard, (0, 1, 1, 5)], 3)
    assert case.cost(finish(build(name, case.problem), np.array([0, 1, 2]))) == 0


def test_annealing_at_temperature_0_never_raises_the_cost(case):
    state = build("anneal", case.problem).state
    totals = [state.moves.table.total]
    for _ in range(30):
        _sweep(state, 0.0)
        totals.append(state.moves.table.total)
    assert totals == sorted(totals, reverse=True)


def test_deep_runs_grow_rarer_while_they_set_no_record(tmp_path):
    problem = ctr_from(tmp_path, [(0, 1, 5, 1)], 2).problem
    search = build("anneal", problem, sweeps=1, schedule="steady", deep=4)
    deep = []
    for run in range(1, 40):
        finish(search, np.zeros(2, int))
        deep += [run] * (search.state.schedule.waited == 0)
    assert deep == [4, 10, 19, 33]


def test_the_scale_of_temperature_ignores_a_few_hard_penalties(tmp_path):
    penalties = [1] * 50 + [40] * 49 + [10**8]
    case = ctr_from(tmp_path, [(0, k + 1, 0, p) for k, p in enumerate(penalties)], 2)
    scale = new_scale(case.problem.hard)
    measure(scale, case.problem.network, np.zeros(101, np.int64))
    assert scale.cost == sum(penalties)
    assert scale.temperature == pytest.approx(40 / math.log(math.e + 101 * 2 * 40 / 2010))


@pytest.mark.compiled
@pytest.mark.parametrize("name", LOCAL_SEARCHES.names)
def test_a_long_search_pauses_with_a_better_plan_and_goes_on(tmp_path, name):
    (tmp_path / "wide.ctr").write_text(fixed_spectrum(5000, 6, "weighted", 1))
    problem = load(tmp_path / "wide.ctr@3")
    values = {"sweeps": 100} if name in ("anneal", "melt") else {}
    search, cost, plan = build(name, problem, **values), problem.evaluator(), np.zeros(5000, int)
    start = cost(plan)
    assert not search(plan, Turn())
    paused = cost(plan)
    while not search(plan, Turn(is_new=False)):
        pass
    assert start > paused >= cost(plan)
