"""What the tuner asks for."""

import itertools
from collections import Counter

import ConfigSpace as cs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.tuner import Tuner, standings
from aosconf.campaign.tuner.budget import fewest_trials
from aosconf.campaign.tuner.model import GaussianProcess
from tests.campaign.tuner.driving import bowl, drive, new_tuner, noise, plane, winner


def noisy_bowl(config, instance, seed):
    return bowl(config) + 0.2 * noise(config, instance, seed)


def test_training_and_test_seeds_never_meet_and_repeats_differ():
    train, test = ({run_seed(1, r, 0, is_test) for r in range(500)} for is_test in (False, True))
    assert len(train) == len(test) == 500 and train.isdisjoint(test)
    assert all(0 <= seed < 2**31 for seed in train | test)


def test_the_same_seed_gives_the_same_requests():
    first, again, other = (drive(new_tuner(plane(), 60, seed=s), noisy_bowl, 60) for s in (1, 1, 2))
    assert first == again != other


def test_the_starts_run_first():
    space = plane()
    tuner = Tuner(space, [cs.Configuration(space, {"x": x, "y": 0}) for x in (0, 1, 0.5)], 5, 1)
    tuner.extend(100)
    requests = [tuner.ask() for _ in range(3)]
    assert [request.configuration["x"] for request in requests] == [0, 1, 0.5]


@pytest.mark.parametrize(
    ("instances", "trials", "covered"),
    [(1, 200, 1), (3, 200, 3), (20, 200, 5), (48, 200, 3), (1000, 200, 1)],
)
def test_a_round_covers_as_many_instances_as_leaves_each_ten_runs(instances, trials, covered):
    tuner = new_tuner(plane(), trials, instances)
    assert len({tuner.ask().instance for _ in range(9)}) == covered


def test_the_finalists_run_on_the_same_instances():
    final = drive(new_tuner(plane(), 200, instances=20), noisy_bowl, 200)[-20:]
    sizes = [len(list(group)) for _, group in itertools.groupby(trial[1] for trial in final)]
    assert min(sizes[1:-1]) >= 3


def test_no_seed_serves_many_trials():
    blocks = [trial[1:3] for trial in drive(new_tuner(plane(), 200), noisy_bowl, 200)]
    assert max(Counter(blocks).values()) <= 2


def test_a_tuner_goes_on_from_adopted_trials_and_repeats_none():
    recorded = drive(new_tuner(plane(), 100), bowl, 70)
    tuner = new_tuner(plane(), 100)
    for trial in recorded:
        tuner.adopt(*trial)
    assert bowl(tuner.incumbent.configuration) < 0.02
    later = drive(tuner, bowl, 30)
    assert {trial[1:3] for trial in later}.isdisjoint(trial[1:3] for trial in recorded)
    best = tuner.incumbent
    assert tuner.mean_cost(best.config_id) == pytest.approx(bowl(best.configuration))


def test_the_model_never_holds_more_than_a_bounded_number_of_contenders(monkeypatch):
    sizes, place = [], GaussianProcess.place
    monkeypatch.setattr(standings, "REMEMBERED", 20)
    monkeypatch.setattr(
        GaussianProcess, "place", lambda s, X, *rest: sizes.append(len(X)) or place(s, X, *rest)
    )
    assert bowl(winner(plane(), bowl, 200)) < 0.002
    assert 20 < max(sizes) <= 20 + 16


def test_a_space_that_runs_dry_spends_the_rest_on_its_best(caplog):
    tuner = new_tuner(cs.ConfigurationSpace({"n": (1, 6)}), 90)
    counts = Counter(trial[0]["n"] for trial in drive(tuner, lambda c, *_: -c["n"], 90))
    assert tuner.incumbent.configuration["n"] == 6 and counts[6] > 3 * counts[1] > 0
    assert not caplog.records


@pytest.mark.parametrize("parameters", [{}, {"only": "one"}])
def test_a_space_with_one_configuration_has_it_for_winner(parameters):
    assert winner(cs.ConfigurationSpace(parameters), lambda *_: 1.0, 40) == parameters


@settings(max_examples=25, deadline=None)
@given(
    steps=st.lists(st.integers(1, 40), min_size=1, max_size=3),
    instances=st.integers(1, 100),
    lag=st.integers(1, 40),
    levels=st.sampled_from([2, 5, 10**6]),
    costs=st.lists(st.sampled_from([0, 1, -1e30, 1e30, 1e-300, np.nan]), min_size=1, max_size=4),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_no_run_is_asked_twice_and_there_is_always_a_winner(steps, instances, lag, levels, costs):
    tuner, trials = new_tuner(cs.ConfigurationSpace({"n": (1, levels)}), steps[0], instances), []
    for step, horizon in zip(steps, itertools.accumulate(steps), strict=True):
        if trials:
            tuner.extend(horizon)
        trials += drive(tuner, lambda c, i, s: costs[(c["n"] + i) % len(costs)], step, lag)
    assert len({trial[:3] for trial in trials}) == sum(steps)
    assert tuner.incumbent.configuration in {trial[0] for trial in trials}


def test_results_may_be_told_in_any_order():
    tuner = new_tuner(plane(), 200)
    for _ in range(10):
        for request in [tuner.ask() for _ in range(20)][::-1]:
            tuner.tell(request, bowl(request.configuration) + request.instance)
    assert bowl(tuner.incumbent.configuration) < 0.005


def test_the_fewest_trials_count_conditional_parameters_less_and_constants_not_at_all():
    space = cs.ConfigurationSpace({"on": [0, 1], "same": "one", "x": (0.0, 1.0), "y": (0.0, 1.0)})
    space.add(cs.EqualsCondition(space[name], space["on"], 1) for name in "xy")
    assert fewest_trials(space, 2) == 15 + 10
    assert fewest_trials(space, 1000) == 15 + 250
