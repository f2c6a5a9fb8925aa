"""Builds the engine of one epoch from a configuration."""

from dataclasses import replace

import numpy as np

from aosconf.algorithms.budget import MOST_EVALUATIONS
from aosconf.algorithms.de.bounds import repair_for
from aosconf.algorithms.de.population import Population, inertia, new_population
from aosconf.algorithms.de.search import MOST_COORDINATES
from aosconf.algorithms.hmhh.allocation import ALLOCATION
from aosconf.algorithms.hmhh.constituents import CONSTITUENTS
from aosconf.algorithms.hmhh.diversity import new_band, new_trigger
from aosconf.algorithms.hmhh.engine import Engine
from aosconf.algorithms.hmhh.epoch_end import new_epoch_end
from aosconf.algorithms.hmhh.epochs import NP, RIVAL_NP, Epoch, lineup_of, rivals_of
from aosconf.algorithms.hmhh.islands import SMALLEST_POOL, new_islands
from aosconf.algorithms.hmhh.opening import has_opening
from aosconf.algorithms.hmhh.species import species_selection_for
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.algorithms.hmhh.team import new_team
from aosconf.algorithms.meter import progress, remaining
from aosconf.control.controls import Controls
from aosconf.control.generation import new_generation
from aosconf.control.knob import Knob
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config
from aosconf.core.struct import bind
from aosconf.problems.problem import ContinuousProblem

MOST_DIMENSIONS = 5000  # for the parts that hold a square matrix


def check_size(problem: ContinuousProblem, config: Config) -> None:
    """Refuse at the start what any epoch would be too large for."""
    dimension, rivals = problem.dimension, rivals_of(config)
    for spec in (NP, RIVAL_NP) if rivals else (NP,):
        size = int(Controls([spec], config, 1, dimension)[spec.name].largest)
        if size > _most_entities(config, dimension):
            raise InputError(
                f"{size} entities in {dimension} dimensions exceed the limit of "
                f"{_most_entities(config, dimension):,}. Lower {spec.name}."
            )
    has_matrix = "cma" in lineup_of(config) + rivals or config["local_search"] != "off"
    if (has_matrix or has_opening(config)) and dimension > MOST_DIMENSIONS:
        raise InputError(
            f"CMA-ES, the local search and an opening take at most {MOST_DIMENSIONS:,} dimensions, "
            f"not {dimension:,}. Leave them out, or use the target de."
        )


def assemble(shared: Shared, epoch: Epoch) -> tuple[Engine, Controls]:
    """An empty population, with constituents and controllers that know nothing."""
    problem, config, tracker, rng = shared.problem, shared.config, shared.tracker, shared.rng
    if "cma.sigma" in config:
        config = config | {"cma.sigma": epoch.sigma * config["cma.sigma"]}
    dimension, meter = problem.dimension, tracker.meter
    controls = Controls([epoch.size], config, 1, dimension)
    size = controls[epoch.size.name]
    growth = _growth(epoch, size.largest, shared)
    capacity = max(int(growth * size.largest), SMALLEST_POOL)

    def new_pool() -> Population:
        return new_population(capacity, dimension, config.get("archive_factor", 0))

    population, trials = new_pool(), np.zeros((capacity, dimension))
    of_several = config if len(epoch.lineup) > 1 else {}
    migration_interval = of_several.get("sharing.interval", 0)
    constituents = []
    for name in epoch.lineup:
        pool = new_pool() if migration_interval else population
        team = new_team(pool, trials, problem.upper - problem.lower, rng)
        constituents.append(CONSTITUENTS[name].function(team, config, controls))
    engine = Engine(
        tracker=tracker,
        population=population,
        constituents=constituents,
        constituent_count=len(constituents),
        allocation=_allocation(epoch.lineup, config, controls, capacity),
        np=size,
        generation=new_generation(rng, capacity, bind(inertia, population)),
        period=of_several.get("period", 1),
        growth=growth,
        islands=new_islands(population, migration_interval),
        band=new_band(config, dimension),
        local_search=new_trigger(config, "local_search"),
        species=new_trigger(config, "species"),
        select_species=species_selection_for(config, population),
        end=new_epoch_end(config, dimension, epoch.probation, meter.best),
        repair=repair_for(problem, config),
        lower=problem.lower,
        upper=problem.upper,
        trials=trials,
        costs=np.zeros(capacity),
        began=progress(meter),
        inherits=epoch.inherits,
    )
    return engine, controls


def _growth(epoch: Epoch, size: float, shared: Shared) -> float:
    """The factor on a population of this size, within what the budget and the memory allow."""
    config, meter = shared.config, shared.tracker.meter
    affordable = remaining(meter) / config.get("restart.iterations", 1)
    ceiling = min(affordable, _most_entities(config, shared.problem.dimension)) / size
    least = epoch.least_share * ceiling if meter.limit <= MOST_EVALUATIONS else 0
    return max(1, least, min(epoch.growth, ceiling))


def _allocation(lineup: tuple[str, ...], config: Config, controls: Controls, capacity: int) -> Knob:
    """The knob, with only the constituents that take part as its choices."""
    spec = replace(ALLOCATION, static=Choice(ALLOCATION.name, lineup[0], "", choices=lineup))
    return controls.add(spec, config if len(lineup) > 1 else {spec.name: lineup[0]}, capacity)


def _most_entities(config: Config, dimension: int) -> int:
    """The constituents hold about ten points for each entity."""
    return int(MOST_COORDINATES / (dimension * (10 + config.get("archive_factor", 0))))
