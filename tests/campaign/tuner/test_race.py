import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.campaign.plan.seeds import Blocks, run_seed
from aosconf.campaign.tuner.race import Race, rung_sizes
from aosconf.campaign.tuner.standings import Ledger


def race(horizons, instances, cost, in_flight=8, contenders=10**9, starts=1):
    """The race, and each contender's (instance, seed) pairs."""
    entered = itertools.count()
    race = Race(Blocks(instances, 1), 1, starts, lambda: next(entered) < contenders)
    asked = []
    for horizon in horizons:
        race.extend(horizon)
        while len(race.ledger) < horizon:
            if len(asked) < min(horizon, len(race.ledger) + in_flight):
                asked.append(race.ask())
            else:
                number, instance, _ = asked[len(race.ledger)]
                race.tell(number, instance, cost(number, instance), True)
    return race, asked


def test_rungs_are_the_instances_times_powers_of_three():
    assert rung_sizes(48, 250) == [2, 5, 16, 48, 144]
    assert rung_sizes(1, 10) == [1, 3, 9]


def test_training_and_test_seeds_never_meet_and_repeats_differ():
    train, test = ({run_seed(1, r, 0, is_test) for r in range(500)} for is_test in (False, True))
    assert len(train) == len(test) == 500 and train.isdisjoint(test)
    assert all(0 <= seed < 2**31 for seed in train | test)


def test_a_score_does_not_depend_on_which_instances_were_drawn():
    ledger = Ledger()
    for contender, instance, cost in [(0, 0, 1), (0, 1, 101), (1, 0, 3), (2, 1, 99)]:
        ledger.add(contender, instance, cost, True)
    ledger.add(3, 0, 1e30, False)
    standings = ledger.standings()  # the pars are 2 and 100, and every residual is ±1
    assert standings.score[:3].tolist() == [0, 1, -1]
    assert standings.bound[:3] == pytest.approx([1.5 / 2**0.5, 2.5, 0.5])
    assert standings.best(9) == [2, 0, 1, 3]


def test_the_winner_is_truly_good_and_has_run_on_every_instance():
    rng = np.random.default_rng(1)
    truth = rng.uniform(0, 3, 2000)
    ended, asked = race([2000], 48, lambda c, i: truth[c] + i + rng.standard_normal())
    assert truth[ended.incumbent] < 0.15
    assert {i for number, i, _ in asked if number == ended.incumbent} == set(range(48))
    assert 200 < len({number for number, *_ in asked}) < 500


def test_the_starts_run_first_and_in_turn():
    _, asked = race([2000], 48, lambda c, i: 0.0, starts=3)
    assert [number for number, *_ in asked[:144]] == [0, 1, 2] * 48


@given(
    st.lists(st.integers(1, 150), min_size=1, max_size=3),
    st.integers(1, 100),
    st.integers(1, 40),
    st.sampled_from([2, 5, 10**9]),
)
def test_no_run_is_asked_twice_and_there_is_always_a_winner(steps, instances, in_flight, size):
    horizons = list(itertools.accumulate(steps))
    ended, asked = race(horizons, instances, lambda c, i: c % 7, in_flight, size, starts=2)
    assert len(set(asked)) == len(asked) == horizons[-1]
    assert Counter(number for number, *_ in asked)[ended.incumbent] > 0
