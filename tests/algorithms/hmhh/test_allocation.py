import numpy as np
import pytest

from aosconf.algorithms.hmhh.allocation import ALLOCATION
from aosconf.algorithms.hmhh.islands import isolate, migrate
from aosconf.algorithms.hmhh.team import enlist, new_team
from aosconf.control.declaration import KnobSetup
from aosconf.core.rng import seeded
from tests.algorithms.hmhh.helpers import population_of, run_on, watched
from tests.control.helpers import generation_of

TABU = ALLOCATION.own_controllers[0]


def tabu(length, entities):
    return TABU.build(KnobSetup(ALLOCATION, {"length": length}, entities, 1))


def next_choices(controller, choices, gains):
    draws = np.array(choices, float)
    generation = generation_of(np.array(gains, float), np.zeros(len(gains)))
    controller.observe(generation, draws)
    controller.propose(generation, draws)
    return draws.astype(int).tolist()


def test_the_first_allocation_is_uniform():
    draws = np.zeros(4000)
    tabu(3, 4000).propose(generation_of(draws, draws), draws)
    assert np.bincount(draws.astype(int)) == pytest.approx([1000] * 4, rel=0.1)


def test_an_improved_entity_stays_and_a_failed_one_joins_the_best_gain_per_entity():
    # Constituent 0 gains 6 over three entities, and constituent 1 gains 3 with one.
    assert next_choices(tabu(3, 5), [0, 0, 0, 1, 2], [2, 2, 2, 3, 0]) == [0, 0, 0, 1, 1]


@pytest.mark.parametrize("length", [0, 1, 2, 3])
def test_a_favourite_that_fails_is_shunned_for_the_length_of_the_list(length):
    controller = tabu(length, 1)
    for _ in range(3):
        choice = next_choices(controller, [2], [1])
    later = [(choice := next_choices(controller, choice, [0]))[0] for _ in range(length + 1)]
    assert later.index(2) == length
    assert len(set(later)) == len(later)


def test_only_the_constituents_that_take_part_get_entities():
    config = {"constituents": "pso+cma", "allocation.control": "even"}
    trace = run_on(watched()[0], "hmhh", 2000, config, record=True).trace
    shares = {name: set(column) - {None} for name, column in trace.items() if "allocation" in name}
    assert shares == {"allocation=pso": {0.5}, "allocation=cma": {0.5}}


@pytest.mark.parametrize(
    ("members", "pool"), [(range(1, 8), range(1, 8)), ([7, 9], [7, 9, 0, 1, 2, 3])]
)
def test_an_island_reads_its_own_entities_and_borrows_only_if_too_small(members, pool):
    population = population_of(range(10), range(100, 110))
    team = new_team(population_of([0] * 10, [0] * 10), np.zeros((10, 1)), np.ones(1), seeded(1))
    allocation = np.isin(range(10), members).astype(float)
    enlist(team, 1, allocation)
    isolate(population, team, 1, allocation)
    assert team.pool.points[: team.pool.size, 0].tolist() == list(pool)
    assert (team.pool.costs[: team.pool.size] - 100).tolist() == list(pool)
    assert team.entity[team.members[: team.generation.size]].tolist() == list(members)


def test_the_best_entity_replaces_the_worst_of_every_other_island():
    population = population_of([10, 11, 12, 13], [5, 1, 9, 7])
    for island in (0, 1):
        migrate(population, island, np.array([0.0, 1, 0, 1]))
    assert population.points.ravel().tolist() == [10, 11, 11, 13]
    assert population.costs.tolist() == [5, 1, 1, 7]
