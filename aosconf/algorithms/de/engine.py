"""DE by ask and tell, a generation at a time."""

from aosconf.algorithms.de.bounds import Repair
from aosconf.algorithms.de.population import Population, admit, archive, scatter, shrink
from aosconf.algorithms.de.restart import Stagnation, has_stalled
from aosconf.algorithms.de.strategies import BEST
from aosconf.algorithms.de.variation import Variation, breed, draw_rows
from aosconf.algorithms.meter import progress, remaining
from aosconf.algorithms.tracker import Tracker, enter
from aosconf.control.generation import Generation
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct


class Engine(Struct):
    tracker: Tracker
    generation: Generation
    population: Population
    variation: Variation
    stagnation: Stagnation
    repair: Repair
    mutation: Knob
    f: Knob
    cr: Knob
    np: Knob
    smallest_size: int  # that the strategies can work with
    lower: Floats
    upper: Floats
    trials: FloatMatrix
    starts_at_centre: bool
    follows_offspring: bool  # `best` is the member in the place of the last best offspring
    archive_room: int  # if not 0, the archive grows with the evaluations, up to this size
    leader: int = -1  # that place, once there is one
    is_filling: bool = True  # the trials are new members, not offspring
    is_stalled: bool = False


@kernel
def ask(de: Engine) -> int:
    """Put the next points in the first rows of `de.trials`. Returns how many, or 0 to stop."""
    generation, population, meter = de.generation, de.population, de.tracker.meter
    budget = remaining(meter)
    if budget == 0 or de.is_stalled:
        return 0
    generation.progress, generation.size = progress(meter), 1
    propose(de.np, generation)
    wanted = max(int(de.np.values[0]), de.smallest_size)
    if wanted < population.size:
        shrink(population, wanted, generation.rng)
    de.is_filling = wanted > population.size
    generation.size = min(wanted - population.size if de.is_filling else wanted, budget)
    trials = de.trials[: generation.size]
    if de.is_filling:
        scatter(trials, de.lower, de.upper, generation.rng)
        if de.starts_at_centre and meter.evaluations == 0:
            for j in range(de.lower.size):
                trials[0, j] = de.lower[j] + (de.upper[j] - de.lower[j]) / 2
    else:
        for knob in (de.mutation, de.f, de.cr):
            propose(knob, generation)
        draw_rows(de.variation, population, generation.size, generation.rng)
        if 0 <= de.leader < population.size:
            for i in range(generation.size):
                de.variation.rows[BEST, i] = de.leader
        strategy, f, cr = de.mutation.values, de.f.values, de.cr.values
        breed(de.variation, population.points, strategy, f, cr, trials, generation.rng)
        de.repair(trials, population.points, de.lower, de.upper)
    return generation.size


@kernel
def tell(de: Engine) -> None:
    """Take the costs of the trials from `de.generation.offspring`."""
    generation = de.generation
    costs = generation.offspring[: generation.size]
    generation.best_so_far = de.tracker.meter.best
    enter(de.tracker, de.trials, costs)
    if de.is_filling:
        worst = admit(de.population, de.trials, costs)
        if de.population.size == costs.size:
            generation.worst_initial = worst
    else:
        _select(de, costs)
        for knob in (de.mutation, de.f, de.cr, de.np):
            observe(knob, generation)
        de.is_stalled = has_stalled(de.stagnation, de.population)


@kernel
def _select(de: Engine, costs: Floats) -> None:
    """An offspring replaces its parent when it is no worse."""
    population, parents = de.population, de.generation.parents
    grown = population.archive_factor * de.tracker.meter.evaluations
    population.least_room = int(min(grown, de.archive_room))
    if de.follows_offspring:
        de.leader = 0
        for i in range(costs.size):
            de.leader = i if costs[i] < costs[de.leader] else de.leader
    for i in range(costs.size):
        parents[i] = population.costs[i]
        if costs[i] <= parents[i]:
            if costs[i] < parents[i]:
                archive(population, i, de.generation.rng)
            copy_row(de.trials[i], population.points[i])
            population.costs[i] = costs[i]
