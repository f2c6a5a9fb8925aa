"""A drift with time must not pass for a gain of whichever configuration ran later."""

import itertools

import numpy as np
import pytest

import aosconf
from aosconf.campaign.phases.drift import drifts, times_of
from tests.campaign.in_process import tune_here
from tests.campaign.study.targets import declared, noise, summary

STEPS = [{"a": 2}, {"a": 2, "b": 3}, {"a": 4, "b": 4}]


def test_a_run_is_dated_by_the_end_of_its_step():
    assert times_of("a", STEPS).tolist() == [2, 2, 8, 8]
    assert times_of("b", STEPS).tolist() == [5, 5, 5, 8]


@pytest.mark.parametrize(("slope", "fewest", "most"), [(0, 0, 2), (1.5, 45, 50)])
def test_a_trend_is_found_and_shared_seeds_do_not_feign_one(slope, fewest, most):
    rng, times = np.random.default_rng(1), np.repeat(np.arange(10), 20)
    found = 0
    for _ in range(50):
        of_seeds = rng.normal(size=times.size) + slope * times / 10
        series = [(of_seeds + 0.1 * rng.normal(size=times.size), times) for _ in range(8)]
        found += drifts(series, np.arange(times.size) % 4)
    assert fewest <= found <= most


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_an_unread_knob_is_not_controlled_because_costs_fall(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(aosconf, "clock", itertools.count(), raising=False)

    @aosconf.algorithm(x=aosconf.Choice(["a", "b"]))
    def idle(run):
        run.propose()
        run.observe(1.0, 1.0)
        return noise(run.config, run.seed, 1) - next(aosconf.clock) / 200

    tune_here(declared(idle, trials=20), tmp_path, total_runs=800, seed=seed)
    verdict = summary(tmp_path)["verdict"]
    assert "control" not in (verdict["tune_or_control"], verdict["knobs"]["x"]["answer"])
