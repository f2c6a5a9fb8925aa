import numpy as np

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.hmhh.credit import credit, open_period
from aosconf.algorithms.hmhh.search import MetaHyperHeuristic
from aosconf.algorithms.meter import new_meter
from aosconf.control.generation import new_generation
from aosconf.core.rng import seeded
from tests.algorithms.hmhh.helpers import HMHH, watched


def test_a_constituent_gains_nothing_when_anothers_offspring_takes_its_entitys_row():
    costs = iter([[1, 9, 3, 4, 5, 6], [2, 20, 30, 40, 50, 60]])
    problem, _ = watched(lambda points: next(costs))
    config = {"NP": 6, "period": 1, "constituents": "ga+pso", "species": "periodic"}
    config = HMHH.schema.resolve(config | {"species.interval": 1, "species.radius": 0})
    search = MetaHyperHeuristic(problem, config, new_meter(problem, Budget(100)), 1)
    search.advance(12)
    engine = search._stage._engine
    assert engine.population.costs[:6].tolist() == [1, 2, 3, 4, 5, 6]
    assert engine.generation.parents[:6].tolist() == [1, 9, 3, 4, 5, 6]
    assert engine.generation.offspring[:6].tolist() == [1, 9, 3, 4, 5, 6]


def test_an_entitys_gain_is_the_sum_of_its_own_improvements():
    generation = new_generation(seeded(0), 2)
    open_period(generation, np.array([9.0, 9.0]))
    for before, after in [(9, 8), (8, 11), (8, 6)]:
        credit(generation, 0, float(before), float(after))
    for before, after in [(9, 8), (2, 5), (50, 40)]:  # its row is given a 2, and later a 50
        credit(generation, 1, float(before), float(after))
    assert generation.offspring.tolist() == [6, 40]
    assert (generation.parents - generation.offspring).tolist() == [3, 1 + 10]
