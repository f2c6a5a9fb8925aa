"""The fitness-rate-rank-based multi-armed bandit of Li, Fialho, Kwong and Zhang (2014)."""

import math

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup
from aosconf.control.generation import Generation, gain
from aosconf.core.arrays import Floats, Ints
from aosconf.core.floats import fill, ratio, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real
from aosconf.core.rng import argmax
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    Real(
        "bandit_scaling",
        5.0,
        "C: the weight of exploration.",
        valid=(0, 100),
        tune=(0.05, 10),
        log=True,
    ),
    Integer(
        "bandit_window",
        50,
        "W: the latest offspring that count.",
        valid=(1, 10_000),
        tune=(20, 1000),
        log=True,
    ),
    Real("bandit_decay", 1.0, "D: the factor for each lower rank.", valid=(0, 1), tune=(0.1, 1)),
)


class SlidingBandit(Struct):
    scaling: float
    decay: float
    # The window, as a ring.
    options: Ints
    gains: Floats
    seen: int = 0
    # For each option.
    uses: Floats
    rewards: Floats
    rates: Floats  # FRR
    scores: Floats


def frrmab(setup: KnobSetup) -> ControllerKernels:
    """Takes the option of the best upper confidence bound on its share of the recent gains."""
    config = setup.config
    uses, rewards, rates, scores = np.zeros((4, setup.options))
    bandit = SlidingBandit(
        scaling=config["bandit_scaling"],
        decay=config["bandit_decay"],
        options=np.zeros(config["bandit_window"], np.int64),
        gains=np.zeros(config["bandit_window"]),
        uses=uses,
        rewards=rewards,
        rates=rates,
        scores=scores,
    )
    return ControllerKernels(
        propose=bind(_propose, bandit), observe=bind(_observe, bandit), options=setup.options
    )


@kernel
def _propose(bandit: SlidingBandit, generation: Generation, draws: Floats) -> None:
    """FRR + C·sqrt(2·ln(Σ n) / n), where n also counts the earlier draws of this proposal."""
    uses, scores = bandit.uses, bandit.scores
    _rate(bandit)
    for i in range(draws.size):
        doubt = 2 * math.log(max(1.0, total(uses)))
        for op in range(uses.size):
            bonus = bandit.scaling * math.sqrt(doubt / uses[op]) if uses[op] else math.inf
            scores[op] = bandit.rates[op] + bonus
        draws[i] = chosen = argmax(generation.rng, scores)
        uses[chosen] += 1


@kernel
def _rate(bandit: SlidingBandit) -> None:
    """FRR: an option's gains in the window times D^rank, as a share of the sum over the options."""
    uses, rewards, rates = bandit.uses, bandit.rewards, bandit.rates
    fill(uses, 0.0)
    fill(rewards, 0.0)
    for slot in range(min(bandit.seen, bandit.gains.size)):
        uses[bandit.options[slot]] += 1
        rewards[bandit.options[slot]] += bandit.gains[slot]
    for op in range(rates.size):
        rates[op] = rewards[op]
        for other in rewards:
            if other > rewards[op]:
                rates[op] *= bandit.decay
    whole = total(rates)
    for op in range(rates.size):
        rates[op] = ratio(rates[op], whole)


@kernel
def _observe(bandit: SlidingBandit, generation: Generation, draws: Floats) -> None:
    for i in range(draws.size):
        slot = bandit.seen % bandit.gains.size
        bandit.options[slot] = int(draws[i])
        bandit.gains[slot] = gain(generation.parents[i], generation.offspring[i])
        bandit.seen += 1


FRRMAB = ControllerType(build=frrmab, source="Li et al. 2014", parameters=lambda spec: _PARAMETERS)
