import pytest

from aosconf.core.rng import seeded
from aosconf.problems.discrete import Turn
from aosconf.problems.fap.search.schedule import (
    begin_run,
    end_run,
    growing,
    measured,
    melting,
    next_temperature,
)


def temperatures(schedule, turn, freezing=0.0):
    """Of a whole run, on a scale of 10."""
    begin_run(schedule, 10.0, freezing, turn)
    return [next_temperature(schedule, turn) for _ in range(schedule.left)]


@pytest.mark.parametrize(
    ("budget", "deep_runs"),
    [(124, []), (200, [200]), (500, [125, 250, 500]), (999, [125, 250, 999])],
)
def test_growing_deep_runs_double_and_the_last_ends_the_evaluations(budget, deep_runs):
    schedule = growing(seeded(0), sweeps=1, heat=1, deep=1000)
    runs = {k: temperatures(schedule, Turn(left=budget - k)) for k in range(1, budget + 1)}
    assert [k for k in runs if len(runs[k]) > 3] == deep_runs
    for k in deep_runs:
        assert runs[k] == pytest.approx([40 * (1 - i / k) for i in range(k)] + [0, 0])


def test_under_a_time_limit_the_last_deep_run_cools_by_the_clock():
    schedule = growing(seeded(0), sweeps=1, heat=1, deep=2)
    assert len(temperatures(schedule, Turn(progress=0.1, clock=0.17))) == 3
    assert len(temperatures(schedule, Turn(progress=0.17, clock=0))) == 3
    begin_run(schedule, 10.0, 0.0, Turn(progress=0.13, clock=0.17))
    seen = [next_temperature(schedule, Turn(clock=c)) for c in (0.17, 0.17, 0.57, 0.77, 0.98, 0.98)]
    assert (seen, schedule.left) == (pytest.approx([40, 40, 20, 10, 0, 0]), 0)
    schedule.waited = 10**6
    assert len(temperatures(schedule, Turn(progress=0.98, clock=0.98))) == 3


def test_a_measured_deep_run_has_a_quarter_of_the_sweeps_so_far_and_begins_above_freezing():
    schedule = measured(seeded(0), sweeps=2, heat=1, share=0.5)
    runs = [temperatures(schedule, Turn(), freezing=100.0) for _ in range(10)]
    assert [len(run) - 2 for run in runs] == [2] * 8 + [8, 10]  # a quarter of 8 × 4, and of 42
    assert runs[9] == pytest.approx([130 - 13 * i for i in range(10)] + [0, 0])
    assert 5 < max(run[0] for run in runs[:8]) <= 10


@pytest.mark.parametrize(("deep_leads", "share"), [(True, 0.75), (False, 0.25)])
def test_measured_deep_runs_take_less_while_the_best_plan_is_from_a_short_run(deep_leads, share):
    schedule, lengths = measured(seeded(0), sweeps=2, heat=1, share=0.75), []
    for k in range(1000):
        lengths.append(len(temperatures(schedule, Turn())))
        end_run(schedule, is_record=lengths[-1] > 4 if deep_leads else k == 0)
    found = sum(length for length in lengths if length > 4) / sum(lengths)
    assert share - 0.01 <= found <= (share + 0.25) / 1.25


def test_a_measured_deep_run_ends_before_the_time_does():
    schedule = measured(seeded(0), sweeps=1, heat=1, share=0.9)
    schedule.swept, schedule.credit = 900, 1000
    assert len(temperatures(schedule, Turn(clock=0.9))) - 2 in (69, 70)  # until 0.97
    assert len(temperatures(schedule, Turn(clock=0.98))) - 2 == 1


def test_every_melting_run_cools_from_the_top():
    schedule = melting(seeded(0), sweeps=4, heat=2)
    assert [temperatures(schedule, Turn()) for _ in range(2)] == [[20, 15, 10, 5, 0, 0]] * 2
