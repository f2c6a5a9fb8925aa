"""The loop of Segura et al. (2017), Algorithm 2, without the evaluation of its candidates.

A generation is `begin_generation`, then `conceive` and `admit` for each missing candidate, and
`end_generation`. `stepwise` takes the candidates through that one by one, and `batches` together.
"""

from aosconf.algorithms.discrete.costs import INFINITE, true_cost
from aosconf.algorithms.discrete.population import Population, genes_of, worst_finite_cost
from aosconf.algorithms.discrete.replacement.family import Stage
from aosconf.algorithms.discrete.spread import entropy
from aosconf.algorithms.discrete.variation import Variation, breed, observe_all, propose_all
from aosconf.algorithms.meter import Meter, progress, remaining
from aosconf.control.generation import Generation
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.discrete import Randomise


class Engine(Struct):
    meter: Meter
    generation: Generation
    population: Population
    variation: Variation
    randomise: Randomise
    appraise: Stage  # fills in the objectives that NSGA-II needs
    replace: Stage
    best_cost: int = INFINITE
    births: int = 0
    missing: int = 0  # candidates that this generation still lacks
    is_filling: bool = True  # they are random new members, not offspring


@kernel
def begin_generation(engine: Engine) -> None:
    population, generation = engine.population, engine.generation
    engine.is_filling = population.size < population.wanted
    wanted = population.wanted - population.size if engine.is_filling else population.size
    generation.size = engine.missing = min(wanted, remaining(engine.meter))
    if not engine.is_filling:
        generation.progress = progress(engine.meter)
        generation.best_so_far = true_cost(population.unit, engine.best_cost)
        propose_all(engine.variation, generation)


@kernel
def conceive(engine: Engine, position: int) -> None:
    """Fill in the genes of a missing candidate."""
    population = engine.population
    if engine.is_filling:
        engine.randomise(genes_of(population, position))
    else:
        parent = breed(engine.variation, population, position)
        cost = true_cost(population.unit, population.costs[parent])
        engine.generation.parents[position - population.size] = cost


@kernel
def admit(engine: Engine, cost: int) -> None:
    """Take the first missing candidate as it stands."""
    population = engine.population
    position = population.count
    population.costs[position] = cost
    engine.generation.offspring[position - population.size] = true_cost(population.unit, cost)
    engine.best_cost = min(engine.best_cost, cost)
    engine.births += 1
    population.births[population.rows[position]] = engine.births
    population.count += 1
    engine.missing -= 1


@kernel
def end_generation(engine: Engine) -> None:
    population, generation = engine.population, engine.generation
    if engine.is_filling:
        population.size = population.count
    else:
        population.generations += 1
    if population.generations == 0:
        population.initial_entropy = entropy(population)
        worst = worst_finite_cost(population, population.size)
        generation.worst_initial = true_cost(population.unit, worst)
    population.progress = progress(engine.meter)
    engine.appraise(population)
    engine.replace(population)
    population.size = population.count = min(population.wanted, population.count)
    if not engine.is_filling:
        observe_all(engine.variation, generation)
