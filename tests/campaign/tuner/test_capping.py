"""The tuner on simulated running times, and on deterministic targets."""

import math
from collections import deque

import ConfigSpace as cs
import numpy as np
import pytest
from scipy.stats import truncnorm

from aosconf.campaign.tuner.running_times import RunningTimes, above
from aosconf.campaign.tuner.runs import RUN
from aosconf.space.configspace import values_of
from tests.campaign.tuner.driving import bowl, new_tuner, noise, plane

CUTOFF = 100


def seconds(config, instance, seed):
    return math.exp(6 * bowl(config) + instance / 5 + 0.2 * noise(config, instance, seed))


def race(tuner, cost, trials):
    """Each request with what it cost, until the tuner has no more."""
    pending, told = deque(), []
    while len(told) < trials:
        while len(pending) < min(8, trials - len(told)) and (request := tuner.ask()):
            pending.append(request)
        if not pending:
            break
        request = pending.popleft()
        value = cost(values_of(request.configuration), request.instance, request.seed)
        is_capped = value >= (request.bound or math.inf)
        told.append((request, request.bound if is_capped else min(value, CUTOFF)))
        tuner.tell(*told[-1], True, is_capped)
    return told


def test_the_moments_above_a_bound_are_those_of_the_truncated_normal():
    bounds = np.array([-30, -1, 2, 3, 9.0])
    expected = truncnorm.stats((bounds - 2) / 0.5, np.inf, loc=2, scale=0.5)
    np.testing.assert_allclose(above(bounds, np.full(5, 2.0), 0.25), expected, rtol=1e-6)


def test_a_capped_run_is_a_lower_bound_and_not_a_time():
    """Half of the runs are stopped at the median. As times, they would be 0.4 too low."""
    logs = np.random.default_rng(1).normal(size=400)
    rows = [(i % 4, i % 5, i, math.exp(min(log, 0)), False, log > 0) for i, log in enumerate(logs)]
    completed = np.log(RunningTimes(CUTOFF).completed(np.array(rows, RUN)))
    assert completed[logs < 0] == pytest.approx(logs[logs < 0]) and (completed[logs > 0] > 0).all()
    assert completed.mean() == pytest.approx(logs.mean(), abs=0.05)


def test_capping_finds_the_optimum_in_half_the_time_and_leaves_the_final_alone():
    spent = {}
    for cutoff in (None, CUTOFF):
        told = race(tuner := new_tuner(plane(), 200, 8, caps_below=cutoff), seconds, 200)
        spent[cutoff] = sum(cost for _, cost in told)
        assert bowl(values_of(tuner.incumbent.configuration)) < 0.02
        assert any(request.bound for request, _ in told) == bool(cutoff)
        assert not any(request.bound for request, _ in told[-20:])
    assert spent[CUTOFF] < spent[None] / 2


@pytest.mark.parametrize("instances", [1, 4, 30])
def test_a_deterministic_target_gets_no_run_twice(instances):
    tuner = new_tuner(plane(), 100, instances, is_deterministic=True)
    told = race(tuner, lambda config, instance, _: bowl(config) + instance, 100)
    tuner.extend(150)
    told += race(tuner, lambda config, instance, _: bowl(config) + instance, 50)
    assert len({(request.config_id, request.instance) for request, _ in told}) == 150
    assert bowl(values_of(tuner.incumbent.configuration)) < 0.01


def test_a_small_deterministic_space_is_exhausted_and_the_lowest_mean_wins():
    table = np.random.default_rng(3).random((6, 3))
    tuner = new_tuner(cs.ConfigurationSpace({"n": list(range(6))}), 100, is_deterministic=True)
    told = race(tuner, lambda config, instance, _: table[config["n"], instance], 100)
    assert sorted(cost for _, cost in told) == sorted(table.flat)
    assert tuner.incumbent.configuration["n"] == table.mean(axis=1).argmin()


@pytest.mark.parametrize("instances", [1, 3])
def test_capping_and_determinism_go_together(instances):
    tuner = new_tuner(plane(), 100, instances, is_deterministic=True, caps_below=CUTOFF)
    told = race(tuner, lambda config, instance, _: seconds(config, instance, 0), 100)
    assert len({(request.config_id, request.instance) for request, _ in told}) == 100
    assert bowl(values_of(tuner.incumbent.configuration)) < 0.1  # the default's is 0.25
