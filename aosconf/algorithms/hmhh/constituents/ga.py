"""A real-coded genetic algorithm."""

import math

import numpy as np

from aosconf.algorithms.de.population import Population
from aosconf.algorithms.hmhh.constituents.table_i import TUNED_CONTROLS, scheduled
from aosconf.algorithms.hmhh.team import Constituent, Team, entity_of
from aosconf.control.controls import Controls
from aosconf.control.declaration import KnobSpec
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Integer, Real
from aosconf.core.rng import Rng, below, normal, uniform
from aosconf.core.struct import Struct, bind

SOURCE = "Eshelman and Schaffer 1993"
KNOBS = CROSSOVER_RATE, MUTATION_RATE = (
    scheduled("crossover_rate", "The chance that the GA blends two parents.", 0.6, 0.4, most=1),
    KnobSpec(
        Real("mutation_rate", 0.1, "The chance that a gene mutates.", valid=(0, 1), tune=(0, 0.5)),
        tuned_controls=TUNED_CONTROLS,
    ),
)
PARAMETERS = (
    Integer("ga.tournament", 13, "Entrants in a tournament.", valid=(1, 1000), tune=(2, 20)),
    Real("ga.blend", 0.5, "α: how far a blend may overshoot.", valid=(0, 2), tune=(0.1, 1)),
)
_FIRST_STEP = 0.1  # as a share of the box


class Ga(Struct):
    team: Team
    crossover_rate: Knob
    mutation_rate: Knob
    tournament: int
    blend: float
    steps: Floats  # each entity's mutation strength
    trial_steps: Floats  # that of each member's offspring


def build(team: Team, config: Config, controls: Controls) -> Constituent:
    """Tournament selection, blend crossover and self-adaptive Gaussian mutation."""
    capacity = team.members.size
    ga = Ga(
        team=team,
        crossover_rate=controls.add(CROSSOVER_RATE, config, capacity),
        mutation_rate=controls.add(MUTATION_RATE, config, capacity),
        tournament=config["ga.tournament"],
        blend=config["ga.blend"],
        steps=np.full(capacity, _FIRST_STEP),
        trial_steps=np.zeros(capacity),
    )
    return Constituent(team=team, breed=bind(_breed, ga), learn=bind(_learn, ga))


@kernel
def _breed(ga: Ga) -> None:
    team, pool, rng = ga.team, ga.team.pool, ga.team.generation.rng
    propose(ga.crossover_rate, team.generation)
    propose(ga.mutation_rate, team.generation)
    for member in range(team.generation.size):
        mother = father = tournament(pool, ga.tournament, rng)
        if uniform(rng) < ga.crossover_rate.values[member]:
            father = tournament(pool, ga.tournament, rng)
        child = team.trials[entity_of(team, member)]
        blend(pool.points[mother], pool.points[father], ga.blend, child, rng)
        inherited = math.sqrt(ga.steps[team.entity[mother]] * ga.steps[team.entity[father]])
        step = min(1.0, inherited * math.exp(normal(rng) / math.sqrt(child.size)))
        ga.trial_steps[member] = step
        # A mere copy would waste its evaluation.
        forced = below(rng, child.size) if mother == father else -1
        for j in range(child.size):
            if uniform(rng) < ga.mutation_rate.values[member] or j == forced:
                child[j] += step * team.widths[j] * normal(rng)


@kernel
def _learn(ga: Ga) -> None:
    generation = ga.team.generation
    observe(ga.crossover_rate, generation)
    observe(ga.mutation_rate, generation)
    for member in range(generation.size):
        if generation.offspring[member] <= generation.parents[member]:
            ga.steps[entity_of(ga.team, member)] = ga.trial_steps[member]


@kernel
def tournament(pool: Population, entrants: int, rng: Rng) -> int:
    """The best of so many rows, drawn with replacement."""
    winner = below(rng, pool.size)
    for _ in range(entrants - 1):
        entrant = below(rng, pool.size)
        winner = entrant if pool.costs[entrant] < pool.costs[winner] else winner
    return winner


@kernel
def blend(mother: Floats, father: Floats, alpha: float, child: Floats, rng: Rng) -> None:
    """BLX-α: each gene is uniform between its parents', widened by α of their gap on each side."""
    for j in range(child.size):
        child[j] = mother[j] + ((1 + 2 * alpha) * uniform(rng) - alpha) * (father[j] - mother[j])
