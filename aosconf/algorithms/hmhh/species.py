"""Species selection (Vrugt et al. 2009): the survivors are good, and far from each other."""

import math
from collections.abc import Callable

import numpy as np

from aosconf.algorithms.de.population import Population
from aosconf.algorithms.hmhh.diversity import trigger_parameters
from aosconf.control.declaration import Stateless
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.copying import copy_row
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config, Real
from aosconf.core.sorting import argsort
from aosconf.core.struct import Struct, bind

RADIUS = Real(
    "species.radius",
    0.1,
    "The least distance between survivors, as a share of the diversity's lower bound.",
    valid=(0, 10),
    tune=(1e-4, 1),
    log=True,
)
PARAMETERS = trigger_parameters(
    "species",
    "When species selection replaces the usual one; adaptive: below the band.",
    10,
    RADIUS,
)
_KEPT = -1.0

# Takes the offspring, their costs, and the diversity's lower bound.
SpeciesSelection = Callable[[FloatMatrix, Floats, float], None]


class Species(Struct):
    """The candidates are the parents, and then the offspring."""

    population: Population
    radius: float
    coordinates: FloatMatrix  # a column for each candidate, so that distances vectorise
    costs: Floats
    order: Ints
    nearest: Floats  # the squared distance to the nearest survivor, or _KEPT
    squares: Floats


def species_selection_for(config: Config, population: Population) -> SpeciesSelection:
    """Where it is off, it is not compiled either."""
    if config["species"] == "off":
        return bind(_select_nothing, Stateless())
    return bind(select_species, new_species(config, population))


def new_species(config: Config, population: Population) -> Species:
    candidates = 2 * population.costs.size
    costs, nearest, squares = np.zeros((3, candidates))
    return Species(
        population=population,
        radius=config[RADIUS.name],
        coordinates=np.zeros((population.points.shape[1], candidates)),
        costs=costs,
        order=np.zeros(candidates, np.int64),
        nearest=nearest,
        squares=squares,
    )


@kernel
def _select_nothing(state: Stateless, trials: FloatMatrix, costs: Floats, lower: float) -> None:
    pass


@kernel
def select_species(species: Species, trials: FloatMatrix, costs: Floats, lower: float) -> None:
    """Refill the population from itself and its offspring. `lower` is the diversity's bound."""
    population, size = species.population, species.population.size
    count = size + costs.size
    for i in range(count):
        point = population.points[i] if i < size else trials[i - size]
        species.costs[i] = population.costs[i] if i < size else costs[i - size]
        for j in range(point.size):
            species.coordinates[j, i] = point[j]
    nearest = species.nearest[:count]
    _choose(species, nearest, size, species.radius * lower)
    vacant = 0
    for i in range(costs.size):
        if nearest[size + i] == _KEPT:
            place = i  # its parent's, if that is free
            while nearest[place] == _KEPT:
                place, vacant = vacant, vacant + 1
            nearest[place] = _KEPT
            copy_row(trials[i], population.points[place])
            population.costs[place] = costs[i]


@kernel
def _choose(species: Species, nearest: Floats, wanted: int, radius: float) -> None:
    """Keep the best that are a radius apart, and then the most distant of the rest."""
    order = species.order[: nearest.size]
    argsort(species.costs[: nearest.size], order)
    fill(nearest, math.inf)
    kept = 0
    for i in order:
        if kept == 0 or (kept < wanted and nearest[i] > radius**2):
            _keep(species, nearest, i)
            kept += 1
    for _ in range(kept, wanted):
        farthest = order[0]
        for i in order:
            farthest = i if nearest[i] > nearest[farthest] else farthest
        _keep(species, nearest, farthest)


@kernel
def _keep(species: Species, nearest: Floats, survivor: int) -> None:
    squares = species.squares[: nearest.size]
    fill(squares, 0.0)
    for j in range(species.coordinates.shape[0]):
        axis = species.coordinates[j]
        origin = axis[survivor]
        for i in range(squares.size):
            squares[i] += (axis[i] - origin) ** 2
    for i in range(squares.size):
        nearest[i] = min(nearest[i], squares[i])
    nearest[survivor] = _KEPT
