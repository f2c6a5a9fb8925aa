"""SaNSDE's controllers of the strategy and of F. Each picks one of two options by their success."""

import numpy as np

from aosconf.algorithms.de.strategies import STRATEGIES
from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup
from aosconf.control.generation import Generation
from aosconf.core.arrays import Floats, Ints
from aosconf.core.floats import fill, ratio
from aosconf.core.jit import kernel
from aosconf.core.rng import cauchy, normal, uniform
from aosconf.core.struct import Struct, bind

SOURCE = "Yang et al. 2008"
_STRATEGIES = tuple(map(STRATEGIES.names.index, ("rand/1", "current-to-best/1")))
_LARGEST_F = 2.0
_LEARNING_PERIOD = 50
_LEAST_CHANCE = 0.02  # so that an option can come back


class Duel(Struct):
    picks: Ints  # the option of each offspring
    tried: Floats
    succeeded: Floats
    chance: float = 0.5  # of the first option
    generations: int = 0


def sansde(setup: KnobSetup) -> ControllerKernels:
    """The strategy is rand/1 or current-to-best/1, and F is normal(0.5, 0.3) or Cauchy."""
    duel = Duel(picks=np.zeros(setup.capacity, np.int64), tried=np.zeros(2), succeeded=np.zeros(2))
    observe = bind(_observe, duel)
    if setup.spec.choices:
        return ControllerKernels(
            propose=bind(_strategies, duel), observe=observe, options=setup.options
        )
    return ControllerKernels(
        propose=bind(_scale_factors, duel), observe=observe, span=(0, _LARGEST_F)
    )


@kernel
def _strategies(duel: Duel, generation: Generation, draws: Floats) -> None:
    for i in range(draws.size):
        duel.picks[i] = uniform(generation.rng) >= duel.chance
        draws[i] = _STRATEGIES[duel.picks[i]]


@kernel
def _scale_factors(duel: Duel, generation: Generation, draws: Floats) -> None:
    rng = generation.rng
    for i in range(draws.size):
        duel.picks[i] = uniform(rng) >= duel.chance
        f = cauchy(rng) if duel.picks[i] else 0.5 + 0.3 * normal(rng)
        draws[i] = min(abs(f) / _LARGEST_F, 1.0)


@kernel
def _observe(duel: Duel, generation: Generation, draws: Floats) -> None:
    """After each learning period, the chances are in proportion to the rates of success."""
    tried, succeeded = duel.tried, duel.succeeded
    for i in range(draws.size):
        tried[duel.picks[i]] += 1
        succeeded[duel.picks[i]] += generation.offspring[i] < generation.parents[i]
    duel.generations += 1
    if duel.generations % _LEARNING_PERIOD == 0:
        first, second = ratio(succeeded[0], tried[0]), ratio(succeeded[1], tried[1])
        if first + second > 0:
            duel.chance = min(max(first / (first + second), _LEAST_CHANCE), 1 - _LEAST_CHANCE)
        fill(tried, 0.0)
        fill(succeeded, 0.0)


SANSDE = ControllerType(build=sansde, source=SOURCE, uses_range=False)
