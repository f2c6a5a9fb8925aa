"""The diversity of a population, the band that it should keep to, and when to act on it."""

import math

import numpy as np

from aosconf.algorithms.de.population import Population
from aosconf.core.arrays import Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel, summing_kernel
from aosconf.core.parameters import Choice, Config, Integer, Parameter, Real, branch
from aosconf.core.struct import Struct

ALPHA = Real(
    "diversity.alpha",
    0.25,
    "α: the half-width of the band, as a share of the first diversity.",
    valid=(0, 1),
    tune=(0.02, 0.98),
    condition=((("local_search", ("adaptive",)),), (("species", ("periodic", "adaptive")),)),
)


class Band(Struct):
    alpha: float
    centroid: Floats
    initial: float = 0.0


class Trigger(Struct):
    interval: int  # 0 unless it is periodic
    is_adaptive: bool


def new_band(config: Config, dimension: int) -> Band:
    return Band(alpha=config.get(ALPHA.name, ALPHA.default), centroid=np.zeros(dimension))


def trigger_parameters(name: str, doc: str, interval: int, own: Parameter) -> list[Parameter]:
    """The parameters of an action that is off, periodic or adaptive."""
    every = Integer(
        f"{name}.interval",
        interval,
        "Iterations from one to the next.",
        valid=(1, 10**9),
        tune=(1, 1000),
        log=True,
    )
    choice = Choice(name, "off", doc, choices=("off", "periodic", "adaptive"))
    return branch(choice, {"periodic": (every, own), "adaptive": (own,)})


def new_trigger(config: Config, name: str) -> Trigger:
    interval = config.get(f"{name}.interval", 0)
    return Trigger(interval=interval, is_adaptive=config[name] == "adaptive")


@kernel
def is_due(interval: int, iteration: int) -> bool:
    return interval > 0 and iteration % interval == 0


@summing_kernel
def diversity(band: Band, population: Population) -> float:
    """The mean distance to the centroid (equation 5)."""
    points, size, centroid = population.points, population.size, band.centroid
    fill(centroid, 0.0)
    for i in range(size):
        for j in range(centroid.size):
            centroid[j] += points[i, j] / size
    distances = 0.0
    for i in range(size):
        square = 0.0
        for j in range(centroid.size):
            square += (points[i, j] - centroid[j]) ** 2
        distances += math.sqrt(square)
    return distances / size


@kernel
def upper_bound(band: Band, progress: float) -> float:
    """From (1 + α)s down to αs (equations 1 and 2)."""
    return (1 + band.alpha - progress) * band.initial


@kernel
def lower_bound(band: Band, progress: float) -> float:
    """From (1 − α)s down to 0 (equations 3 and 4)."""
    return (1 - band.alpha) * (1 - progress) * band.initial
