import numpy as np
import pytest

import aosconf
from aosconf.algorithms.de.strategies import STRATEGIES
from aosconf.algorithms.hmhh.constituents import de, ga, pso
from aosconf.algorithms.hmhh.team import enlist, new_team
from aosconf.control.controls import Controls
from aosconf.control.knob import observe, propose
from aosconf.core.rng import seeded
from tests.algorithms.hmhh.helpers import HMHH, population_of, run_on, watched
from tests.control.helpers import generation_of

DEFAULTS = HMHH.schema.resolve()


@pytest.mark.compiled
@pytest.mark.parametrize("preset", ["ga", "gcpso", "sansde", "cma-es"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_each_constituent_alone_solves_the_sphere(preset, seed):
    assert aosconf.run("hmhh", "bbob_f1_i101_d10", preset=preset, seed=seed).error <= 1e-8


def test_the_best_of_three_wins_a_tournament_of_two_five_times_in_nine():
    pool, rng = population_of([0, 0, 0], [7, 1, 4]), seeded(1)
    wins = np.bincount([ga.tournament(pool, 2, rng) for _ in range(9000)])
    assert wins == pytest.approx([1000, 5000, 3000], rel=0.1)


def test_a_blend_overshoots_its_parents_by_alpha():
    child = np.zeros(5000)
    ga.blend(np.full(5000, 2.0), np.full(5000, 6.0), 0.5, child, seeded(1))
    assert np.quantile(child, [0, 0.5, 1]) == pytest.approx([0, 4, 8], abs=0.15)


@pytest.mark.parametrize(
    ("outcomes", "factor"),
    [("+" * 14, 1), ("+" * 15, 2), ("-" * 4, 1), ("-" * 10, 0.25), ("----+----", 1)],
)
def test_the_box_follows_runs_of_successes_and_failures(outcomes, factor):
    box = pso.Box(radius=0.1)
    for outcome in outcomes:
        pso.resize(box, outcome == "+")
    assert box.radius == 0.1 * factor


def test_particles_at_rest_move_towards_the_best_which_samples_its_box():
    pool = population_of([np.full(2000, 3), np.full(2000, 1)], [9, 1])
    team = new_team(pool, np.zeros((2, 2000)), np.full(2000, 10.0), seeded(1))
    enlist(team, 0, np.zeros(2))
    pso.build(team, DEFAULTS, Controls([], {}, 2)).breed()
    ranges = np.quantile(team.trials, [0, 1], axis=1).T
    assert ranges == pytest.approx(np.array([[3 - 0.7 * 2, 3], [0.9, 1.1]]), abs=0.01)


@pytest.mark.compiled
def test_the_schedules_of_table_i_end_at_95_percent_of_the_budget():
    trace = run_on(watched()[0], "hmhh", 10_000, {"allocation.control": "even"}, record=True).trace
    row = trace["evaluations"].index(9600)
    ends = {"inertia": (0.9, 0.4), "c1": (2, 0.7), "c2": (0.7, 2), "crossover_rate": (0.6, 0.4)}
    for name, (start, end) in ends.items():
        assert trace[name][1] == pytest.approx(start, abs=0.02)
        assert trace[name][row] == pytest.approx(end)


def after_learning(spec, succeeds):
    knob = Controls([spec], DEFAULTS, 2000)[spec.name]
    generation = generation_of(np.ones(2000), np.ones(2000))
    for _ in range(51):
        propose(knob, generation)
        generation.offspring[:] = ~succeeds(knob.values)
        observe(knob, generation)
    return knob.values


@pytest.mark.compiled
def test_sansde_shares_out_its_two_strategies_by_their_rates_of_success():
    rand, other = map(STRATEGIES.names.index, ("rand/1", "current-to-best/1"))
    values = after_learning(de.MUTATION, lambda v: (v == rand) | (np.arange(v.size) % 3 == 0))
    assert set(values) == {rand, other}
    assert np.mean(values == rand) == pytest.approx(1 / (1 + 1 / 3), abs=0.03)


@pytest.mark.compiled
def test_sansde_turns_to_cauchy_when_long_steps_succeed():
    assert np.median(after_learning(de.F, lambda f: f > 1.9)) == pytest.approx(1, abs=0.1)
