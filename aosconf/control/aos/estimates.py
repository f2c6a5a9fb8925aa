"""What is believed of each operator."""

from aosconf.core.arrays import Floats
from aosconf.core.struct import Struct


class Estimates(Struct):
    reward: Floats
    previous_reward: Floats
    successes: Floats  # in the memory that the reward reads
    quality: Floats
    probability: Floats
    progress: float = 0.0  # the share of the budget spent
