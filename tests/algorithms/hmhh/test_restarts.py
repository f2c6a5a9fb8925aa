import itertools
import math

import numpy as np
import pytest

import aosconf
from aosconf.algorithms.budget import Budget
from aosconf.algorithms.hmhh.epoch_end import is_over, new_epoch_end
from aosconf.algorithms.hmhh.epochs import epochs
from aosconf.algorithms.meter import new_meter
from aosconf.runs.run import configure
from tests.algorithms.hmhh.helpers import HMHH, run_on, watched

RULES = {"restart.tolerance": 1e-6, "restart.futility": 1e-3, "restart.patience": 2}


def stalls(batches, best, probation=math.inf, cost_to_beat=math.inf):
    stall = new_epoch_end(RULES, 4, probation, cost_to_beat)
    return [is_over(stall, np.array(costs, float), best) for costs in batches]


def test_a_turn_ends_when_its_costs_are_flat():
    assert stalls([[-100, -99.99], [-100, -99.99999]], best=-100) == [False, True]


def test_a_turn_ends_sooner_the_further_it_is_from_the_best():
    assert stalls([[100, 100.2], [100, 100.05]], best=0) == [False, True]


def test_a_turn_ends_when_neither_the_least_nor_the_mean_cost_sets_a_record():
    # Patience is 2 · (1 + 8 / 2) iterations. The second batch has a record mean.
    assert stalls([[1, 9]] + [[2, 3]] * 11, best=1).index(True) == 11


@pytest.mark.parametrize(("best", "ends"), [(5, [False, True]), (4, [False, False])])
def test_a_rival_must_beat_the_best_within_its_probation(best, ends):
    assert stalls([[7, 8], [6, 7]], best, probation=4, cost_to_beat=5) == ends


@pytest.mark.parametrize(
    ("best", "later"), [(5, [("cma", 9), ("cma", 27)]), (4, [("de", 3), ("de", 9)])]
)
def test_the_rival_keeps_the_lead_only_if_it_beats_the_best(best, later):
    meter = new_meter(watched()[0], Budget(1))
    meter.best = 5
    sequence = epochs(configure(HMHH, "relay"), meter, 4)
    taken = list(itertools.islice(sequence, 3))
    meter.best = best
    taken += itertools.islice(sequence, 2)
    assert [(*t.lineup, t.growth) for t in taken] == [("cma", 1), ("cma", 3), ("de", 1), *later]
    assert [t.probation < math.inf for t in taken] == [False, False, True, False, False]


def test_the_population_grows_as_far_as_the_budget_allows():
    problem, batches = watched(lambda x: np.zeros(len(x)))
    config = {"NP": 10, "restart": "stalled", "restart.growth": 3, "restart.iterations": 10}
    run_on(problem, "cma-es", 2260, config)
    assert [len(batch) for batch in batches[:10:2]] == [10, 30, 90, 200, 160]


@pytest.mark.compiled
def test_a_rivals_population_shrinks_over_the_budget_that_is_left():
    config = {"rival_NP.control": "reduction", "rival_NP.per_dimension": 5, "rival_NP.final": 6}
    config |= {"restart.after": 1, "restart.probation": 10**6, "restart.patience": 10**6}
    rng = np.random.default_rng(1)
    problem, batches = watched(lambda x: rng.random(len(x)) * (len(batches) > 2), dimension=8)
    run_on(problem, "relay", 4000, config | {"NP": 1000})
    sizes = np.array([len(batch) for batch in batches])
    assert sizes[:3].tolist() == [1000, 1000, 40]
    assert sizes[sizes.cumsum().searchsorted(3000)] == pytest.approx((40 + 6) / 2, abs=1)


@pytest.mark.compiled
@pytest.mark.parametrize(("function", "leader"), [(3, "de"), (18, "cma")])
def test_relay_solves_separable_functions_by_de_and_rotated_ones_by_cma(function, leader):
    result = aosconf.run("hmhh", f"bbob_f{function}_i101_d20", preset="relay", trace=True)
    assert result.error <= 1e-8
    assert result.trace[f"allocation={leader}"][-1] == 1
