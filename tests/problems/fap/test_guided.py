import itertools
from collections import Counter
from unittest import mock

import numpy as np
import pytest

import aosconf
from aosconf.core.rng import seeded
from aosconf.problems.discrete import finish
from aosconf.problems.fap.generate import cost259_scenario, measured_gsm
from aosconf.problems.fap.search import agenda, guided
from aosconf.problems.fap.search.breaches import count_pairs, count_raises, most_urgent, no_breaches
from aosconf.problems.fap.search.constraints import constraints_of
from aosconf.problems.fap.search.moves import any_partner, has_partners
from aosconf.problems.fap.search.weights import forget, new_weights, raise_weight, relocate
from aosconf.problems.fap.table import cost_at
from tests.problems.fap.support import build, ctr_from, load, random_ctr, random_gsm

ROUNDING = 1e-6


def test_an_agenda_serves_in_order_and_holds_each_once():
    due = agenda.new_agenda(4)
    for t in (2, 0, 2):
        agenda.add(due, t)
    served = [agenda.take(due)]
    agenda.add_in_turn(due, 3)
    served += [agenda.take(due) for _ in range(due.size)]
    agenda.add_in_turn(due, 2)
    assert served + [agenda.take(due) for _ in range(due.size)] == [2, 0, 1, 2, 3, 0]


def test_a_constraint_is_one_penalty_of_one_pair_in_both_directions(tmp_path):
    rules = [(0, 1, 0, 4), (0, 1, 1, 1), (1, 2, 1, 7)]
    constraints = constraints_of(ctr_from(tmp_path, rules, 5).problem.network)
    offsets = {
        penalty: sorted(constraints.offset[constraints.constraint == number])
        for number, penalty in enumerate(constraints.penalty)
    }
    assert offsets == {5: [0, 0], 1: [-1, -1, 1, 1], 7: [-1, -1, 0, 0, 1, 1]}


def test_the_most_urgent_has_the_largest_penalty_for_its_raises():
    breaches, raised = no_breaches(np.array([10, 1000, 40, 3])), []
    for constraint in (0, 1, 2, 3):
        count_pairs(breaches, constraint, 2)
    count_pairs(breaches, 1, -2)
    for _ in range(6):
        raised.append(most_urgent(breaches, seeded(len(raised)), 3))
        count_raises(breaches, raised[-1], 1)
    assert (raised, breaches.cost) == ([2, 2, 0, 2, 2, 2], 106)  # 80, 26.7, 20, 16, 11.4, 8.9


def test_a_sample_of_one_is_any_broken_constraint():
    breaches, rng = no_breaches(np.array([1, 10, 100, 1000])), seeded(0)
    for constraint in (0, 2, 3):
        count_pairs(breaches, constraint, 1)
    assert {most_urgent(breaches, rng, 1) for _ in range(50)} == {0, 2, 3}


def test_bases_follow_the_penalties_up_to_the_upper_quartile(tmp_path):
    penalties = [1, 25, 50, 100, 10**8]
    star = ctr_from(tmp_path, [(0, k + 1, 0, p) for k, p in enumerate(penalties)], 2)
    table = new_weights(star.problem.network, seeded(0), base=10).moves.table
    assert [cost_at(table, t, 0) for t in range(1, 6)] == [1, 3, 5, 10, 10]


def test_forgetting_takes_back_a_quarter_of_the_raises_rounded_up(tmp_path):
    weights = new_weights(ctr_from(tmp_path, [(0, 1, 0, 3)], 2).problem.network, seeded(0), 10)
    for _ in range(9):
        raise_weight(weights, 0)
    seen = []
    for _ in range(7):
        seen.append(cost_at(weights.moves.table, 0, 0))
        forget(weights)
    assert (seen, weights.raises) == ([19, 16, 14, 13, 12, 11, 10], 0)


def test_a_move_disturbs_those_that_it_lands_on(tmp_path):
    rules = [(0, 1, 1, 5), (0, 2, 0, 7), (0, 3, 0, 9)]
    weights = new_weights(ctr_from(tmp_path, rules, 6).problem.network, seeded(0), 10)
    for t, channel in ((1, 3), (2, 4), (3, 5), (0, 4)):
        relocate(weights, t, channel)
    assert list(np.flatnonzero(weights.agenda.is_due)) == [1, 2]


def test_moves_and_raises_keep_the_table_and_the_true_cost_right(case):
    """A pair's weight is worked out from its own penalty, and the raises that this test made."""
    problem, rng = case.problem, np.random.default_rng(1)
    weights, raises = new_weights(problem.network, seeded(0), base=6), Counter()
    moves, constraints, group = weights.moves, weights.constraints, problem.network.group
    typical = np.quantile(constraints.penalty, 0.75, method="lower")

    def name(g, h, penalty):
        return frozenset((g, h)), penalty

    def weight(t, u, distance):
        penalty = case.pair_cost(t, u, distance) / problem.unit if (t, u) in case.related else 0
        if round(penalty) == 0:
            return 0
        penalty = min(constraints.penalty, key=lambda known: abs(known - penalty))
        return np.ceil(6 * min(penalty / typical, 1)) + raises[name(group[t], group[u], penalty)]

    for _ in range(40):
        t, k = rng.integers(problem.dimension), rng.integers(constraints.edge.size)
        relocate(weights, t, rng.choice(case.allowed[t]))
        edge, number = constraints.edge[k], constraints.constraint[k]
        raise_weight(weights, number)
        ends = constraints.first[edge], problem.network.related.items[edge]
        raises[name(*ends, constraints.penalty[number])] += 1
        cost = weights.breaches.cost * problem.unit
        assert cost == pytest.approx(case.cost(moves.table.plan), abs=ROUNDING)

    plan = moves.table.plan
    for t in range(plan.size):
        for channel in case.allowed[t]:
            expected = sum(weight(t, u, abs(channel - plan[u])) for u in case.neighbours(t))
            assert cost_at(moves.table, t, channel) == expected
        if has_partners(moves, t):
            u, tie = any_partner(moves, t)
            assert list(moves.penalty[tie, :-1]) == [
                weight(t, u, distance) for distance in range(moves.penalty.shape[1] - 1)
            ]


def test_a_run_returns_allowed_channels_and_nothing_worse_than_it_was_given(case):
    search = build("guided", case.problem, memory=0.5)
    for plan in itertools.islice(case.plans(1), 3):
        for _ in range(2):
            before = case.cost(plan)
            cost = case.cost(finish(search, plan))
            assert case.is_valid(plan)
            assert before >= cost == pytest.approx(search.state.best * case.problem.unit, abs=1e-6)


def test_raises_outlive_a_run_but_stay_within_the_memory(tmp_path):
    triangle = ctr_from(tmp_path, [(0, 1, 0, 2), (1, 2, 0, 3), (0, 2, 0, 4)], 2)
    search, raises = build("guided", triangle.problem, steps=2, memory=4), []
    for plan in itertools.islice(triangle.plans(0), 10):
        assert triangle.cost(finish(search, plan)) == 2
        raises.append(search.state.weights.raises)
    assert raises[:2] == [5, 10]
    assert max(raises) <= 12


def test_a_visit_that_must_gain_lightens_the_plan_or_leaves_it(case):
    weights, rng = new_weights(case.problem.network, seeded(0), base=2), np.random.default_rng(1)
    table = weights.moves.table

    def weight():
        return sum(cost_at(table, t, channel) for t, channel in enumerate(table.plan))

    for t in rng.integers(table.plan.size, size=60):
        before, plan = weight(), list(table.plan)
        guided._visit(weights, t, True)
        assert weight() < before or list(table.plan) == plan


def test_a_descent_dies_down_on_a_crowded_network(tmp_path):
    """Here a move that gains nothing prompts more than one other, on average."""
    for ending, text in measured_gsm(100, 100, 15, seed=1).items():
        (tmp_path / f"town{ending}").write_text(text)
    search = build("guided", load(tmp_path / "town.trx.txt"), steps=1)
    weights = search.state.weights
    finish(search, weights.moves.table.plan.copy())
    for _ in range(5):
        guided._descend(weights)
        assert weights.agenda.size == 0


@pytest.mark.parametrize("name", ["guided", "auto"])
def test_a_network_without_penalties_is_left_at_no_cost(tmp_path, name):
    case = ctr_from(tmp_path, [(0, 2, 0, 0)], 3)
    assert case.is_valid(finish(build(name, case.problem), np.array([2, 1, 2])))


def test_auto_anneals_on_the_schedules_deep_runs_and_raises_weights_on_the_others(tmp_path):
    problem = ctr_from(tmp_path, [(0, 1, 5, 1)], 2).problem
    search = build("auto", problem, sweeps=1, schedule="steady", deep=4, steps=1, memory=1000)
    raises = [0]
    for _ in range(20):
        finish(search, np.zeros(2, int))
        raises.append(search.state.guide.weights.raises)
    assert list(np.flatnonzero(np.diff(raises) == 0) + 1) == [4, 10, 19]


@pytest.mark.parametrize("kind", ["scenario", "gsm", "huge"])
def test_auto_is_anneal_on_the_gsm_formats_and_on_a_huge_network(tmp_path, monkeypatch, kind):
    if kind == "scenario":
        (tmp_path / "a.scen").write_text(cost259_scenario(20, 8, 12, seed=1))
        problem = load(tmp_path / "a.scen")
    elif kind == "gsm":
        problem = random_gsm(tmp_path, seed=1, size=30, sectors=10).problem
    else:
        problem = random_ctr(tmp_path, seed=1).problem
        monkeypatch.setattr("aosconf.problems.fap.search.auto._MOST_ENTRIES", 45)
    problem.randomiser(seeded(0))(plan := np.zeros(problem.dimension, int))
    first, second = (
        finish(build(name, problem, sweeps=2), plan.copy()) for name in ("auto", "anneal")
    )
    assert list(first) == list(second)


def test_only_the_options_in_use_are_built(tmp_path, monkeypatch):
    """The weights of `guided` take much memory."""
    ctr_from(tmp_path, [(0, 1, 0, 1)], 2)
    built = mock.Mock(wraps=new_weights)
    monkeypatch.setattr(guided, "new_weights", built)
    for options, count in (("anneal,melt", 0), ("anneal,guided", 1)):
        config = {"local_search.control": "random", "local_search.options": options}
        aosconf.run("memetic", f"{tmp_path}/case.ctr@2", config=config, evaluations=1)
        assert built.call_count == count


@pytest.mark.parametrize(
    ("config", "search"),
    [
        ({}, "auto"),
        ({"guided.steps": 2}, "auto"),
        ({"anneal.share": 0.5, "guided.steps": 2}, "auto"),
        ({"anneal.heat": 2}, "anneal"),
        ({"anneal.heat": 2, "local_search": "auto"}, "auto"),
    ],
)
def test_a_configuration_that_sets_only_the_annealer_keeps_it(tmp_path, config, search):
    ctr_from(tmp_path, [(0, 1, 0, 1)], 2)
    run = aosconf.run("memetic", f"{tmp_path}/case.ctr@2", config=config, evaluations=1)
    assert run.config["local_search"] == search
