"""A quality rule and a probability rule, which together turn rewards into probabilities."""

from collections.abc import Callable

import numpy as np

from aosconf.control.aos.estimates import Estimates
from aosconf.control.aos.probability import PROBABILITIES
from aosconf.control.aos.quality import QUALITIES
from aosconf.control.weights import normalise
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct


class Policy(Struct):
    estimates: Estimates
    quality: Callable[[Estimates, Rng], None]
    probability: Callable[[Estimates, Rng], None]


def new_policy(config: Config, options: int) -> Policy:
    return Policy(
        estimates=Estimates(
            reward=np.zeros(options),
            previous_reward=np.zeros(options),
            successes=np.zeros(options),
            quality=np.full(options, 1 / options),
            probability=np.full(options, 1 / options),
        ),
        quality=QUALITIES.chosen(config).bind(config),
        probability=PROBABILITIES.chosen(config).bind(config),
    )


@kernel
def learn(policy: Policy, rng: Rng) -> None:
    """Update the qualities and the probabilities from new rewards, none of them negative."""
    estimates = policy.estimates
    policy.quality(estimates, rng)
    normalise(estimates.quality)
    policy.probability(estimates, rng)
    normalise(estimates.probability)
    for option in range(estimates.reward.size):
        estimates.previous_reward[option] = estimates.reward[option]
