"""Makes one offspring: binary tournaments, crossover and mutation, as the knobs say."""

from aosconf.algorithms.discrete.population import Population, genes_of
from aosconf.control.generation import Generation
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.arrays import Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import below, uniform
from aosconf.core.struct import Struct
from aosconf.problems.discrete import Crossover, Mutation

CROSSOVER, CROSSOVER_RATE, FIRST_OWN = range(3)  # the order of the knobs
NO_KNOB = -1


class Variation(Struct):
    knobs: list[Knob]
    context: int  # the knob for whose values the others' controllers keep separate states
    values: Floats  # of each knob, for the offspring in hand
    crossovers: list[Crossover]
    mutations: list[Mutation]
    mutation: int  # the knob that chooses among them, or NO_KNOB for the first


@kernel
def propose_all(variation: Variation, generation: Generation) -> None:
    if variation.context != NO_KNOB:
        propose(variation.knobs[variation.context], generation)
        generation.context = int(variation.knobs[variation.context].values[0])
    for k in range(variation.values.size):
        if k != variation.context:
            propose(variation.knobs[k], generation)


@kernel
def observe_all(variation: Variation, generation: Generation) -> None:
    for k in range(variation.values.size):
        observe(variation.knobs[k], generation)


@kernel
def breed(variation: Variation, population: Population, position: int) -> int:
    """Make the candidate at a position. Returns the position of its better parent."""
    values = variation.values
    for k in range(values.size):
        values[k] = variation.knobs[k].values[position - population.size]
    child, own = genes_of(population, position), values[FIRST_OWN:]
    first = second = tournament(population)
    if uniform(population.rng) < values[CROSSOVER_RATE]:
        second = tournament(population)
        cross = variation.crossovers[int(values[CROSSOVER])]
        cross(genes_of(population, first), genes_of(population, second), own, child)
    else:
        copy_row(genes_of(population, first), child)
    chosen = 0 if variation.mutation == NO_KNOB else int(values[variation.mutation])
    variation.mutations[chosen](child, own)
    population.parents[position, 0], population.parents[position, 1] = first, second
    return first if population.costs[first] <= population.costs[second] else second


@kernel
def tournament(population: Population) -> int:
    """The better of two random members."""
    a, b = below(population.rng, population.size), below(population.rng, population.size)
    if population.standings[a] != population.standings[b]:
        return a if population.standings[a] < population.standings[b] else b
    return a if population.costs[a] <= population.costs[b] else b
