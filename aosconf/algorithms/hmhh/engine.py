"""One epoch of the meta-hyper-heuristic by ask and tell, an iteration at a time."""

from aosconf.algorithms.de.bounds import Repair
from aosconf.algorithms.de.population import Population, admit, scatter, shrink
from aosconf.algorithms.hmhh.credit import credit, open_period
from aosconf.algorithms.hmhh.diversity import (
    Band,
    Trigger,
    diversity,
    is_due,
    lower_bound,
    upper_bound,
)
from aosconf.algorithms.hmhh.epoch_end import EpochEnd, is_over
from aosconf.algorithms.hmhh.islands import SMALLEST_POOL, Islands
from aosconf.algorithms.hmhh.species import SpeciesSelection
from aosconf.algorithms.hmhh.team import Constituent, enlist, entity_of
from aosconf.algorithms.meter import progress, remaining
from aosconf.algorithms.tracker import Tracker, enter
from aosconf.control.generation import Generation
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.rng import below
from aosconf.core.struct import Struct

NOBODY = -1


class Engine(Struct):
    tracker: Tracker
    population: Population
    constituents: list[Constituent]
    constituent_count: int
    # To these two knobs, a generation is a period, with the costs that `credit` keeps.
    allocation: Knob
    np: Knob
    generation: Generation
    period: int
    growth: float  # multiplies NP
    islands: Islands
    band: Band
    local_search: Trigger
    species: Trigger
    select_species: SpeciesSelection
    end: EpochEnd
    repair: Repair
    lower: Floats
    upper: Floats
    trials: FloatMatrix  # a row for each entity
    costs: Floats
    began: float  # the run's progress when the epoch began
    inherits: bool  # whether the best point so far is the first entity
    asked: int = 0
    iteration: int = 0
    is_filling: bool = True  # the trials are new entities, not offspring
    # The caller sees to these two, and `ask` stops until then.
    to_refine: int = NOBODY
    is_over: bool = False


@kernel
def ask(engine: Engine) -> int:
    """Put the next points in the first rows of `trials`. Returns how many, or 0 to stop."""
    budget = remaining(engine.tracker.meter)
    if budget == 0 or engine.is_over or engine.to_refine != NOBODY:
        return 0
    engine.generation.progress = epoch_progress(engine)
    missing = _begin_period(engine) if engine.iteration % engine.period == 0 else 0
    engine.is_filling = missing > 0
    engine.asked = min(missing or engine.population.size, budget)
    trials = engine.trials[: engine.asked]
    if engine.is_filling:
        scatter(trials, engine.lower, engine.upper, engine.generation.rng)
        if engine.inherits and not engine.population.size:
            copy_row(engine.tracker.best_point, trials[0])
    else:
        _breed(engine)
        engine.repair(trials, engine.population.points, engine.lower, engine.upper)
    return engine.asked


@kernel
def tell(engine: Engine) -> None:
    """Take the costs of the trials from `costs`."""
    trials, costs = engine.trials[: engine.asked], engine.costs[: engine.asked]
    enter(engine.tracker, trials, costs)
    if engine.is_filling:
        _admit(engine, trials, costs)
        return
    engine.iteration += 1
    _teach(engine)
    for i in range(costs.size):
        credit(engine.generation, i, engine.population.costs[i], costs[i])
    _select(engine, trials, costs)
    if is_due(engine.islands.interval, engine.iteration):
        for index in range(engine.constituent_count):
            engine.islands.migrate(index, engine.allocation.values[: engine.population.size])
    if engine.iteration % engine.period == 0:
        observe(engine.allocation, engine.generation)
        observe(engine.np, engine.generation)
    engine.is_over = is_over(engine.end, costs, engine.tracker.meter.best)
    if _wants_local_search(engine):
        engine.to_refine = below(engine.generation.rng, engine.population.size)


@kernel
def epoch_progress(engine: Engine) -> float:
    """The share spent of the budget that was left when the epoch began."""
    return (progress(engine.tracker.meter) - engine.began) / (1 - engine.began)


@kernel
def _begin_period(engine: Engine) -> int:
    """Resize the population, and allocate it. If it lacks entities, only says how many."""
    generation, population = engine.generation, engine.population
    generation.size = 1
    propose(engine.np, generation)
    wanted = max(int(engine.growth * engine.np.values[0]), SMALLEST_POOL)
    if wanted > population.size:
        return wanted - population.size
    if wanted < population.size:
        shrink(population, wanted, generation.rng)
    generation.best_so_far = engine.tracker.meter.best
    open_period(generation, population.costs[:wanted])
    propose(engine.allocation, generation)
    return 0


@kernel
def _admit(engine: Engine, trials: FloatMatrix, costs: Floats) -> None:
    population = engine.population
    worst = admit(population, trials, costs)
    if population.size == costs.size:
        engine.generation.worst_initial = worst
        engine.band.initial = diversity(engine.band, population)


@kernel
def _breed(engine: Engine) -> None:
    allocation = engine.allocation.values[: engine.asked]
    for index in range(engine.constituent_count):
        constituent = engine.constituents[index]
        generation = constituent.team.generation
        enlist(constituent.team, index, allocation)
        if generation.size:
            engine.islands.isolate(constituent.team, index, allocation)
            generation.progress = engine.generation.progress
            generation.worst_initial = engine.generation.worst_initial
            generation.best_so_far = engine.tracker.meter.best
            constituent.breed()


@kernel
def _teach(engine: Engine) -> None:
    for index in range(engine.constituent_count):
        constituent = engine.constituents[index]
        generation = constituent.team.generation
        for member in range(generation.size):
            entity = entity_of(constituent.team, member)
            generation.parents[member] = engine.population.costs[entity]
            generation.offspring[member] = engine.costs[entity]
        if generation.size:
            constituent.learn()


@kernel
def _select(engine: Engine, trials: FloatMatrix, costs: Floats) -> None:
    """Unless species selection is due, an offspring replaces its parent when it is no worse."""
    population, lower = engine.population, lower_bound(engine.band, engine.generation.progress)
    if is_due(engine.species.interval, engine.iteration) or (
        engine.species.is_adaptive and diversity(engine.band, population) < lower
    ):
        engine.select_species(trials, costs, lower)
        return
    for i in range(costs.size):
        if costs[i] <= population.costs[i]:
            copy_row(trials[i], population.points[i])
            population.costs[i] = costs[i]


@kernel
def _wants_local_search(engine: Engine) -> bool:
    upper = upper_bound(engine.band, engine.generation.progress)
    return is_due(engine.local_search.interval, engine.iteration) or (
        engine.local_search.is_adaptive and diversity(engine.band, engine.population) > upper
    )
