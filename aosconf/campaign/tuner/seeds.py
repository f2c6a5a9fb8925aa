"""Fresh seeds for the race, on one instance after another."""

import itertools
import math

import numpy as np

from aosconf.campaign.plan.seeds import Blocks

SHARING = 2  # the most contenders that run with one seed


class Seeds:
    """A block is an instance with a seed. None is handed out twice, or after being adopted."""

    def __init__(self, blocks: Blocks, seed: int) -> None:
        self._blocks, self._rng = blocks, np.random.default_rng(seed)
        self._positions = itertools.cycle(range(blocks.instances))
        self._repeats = [0] * blocks.instances
        self._numbers: dict[tuple[int, int], int] = {}

    def deal(self, contenders: int) -> list[tuple[int, int]]:
        """A block for each, all of the instance whose turn it is.

        Contenders that share a seed show what it does to them all. But a seed may also favour
        one region of the space, and would mislead the model if many contenders there had it.
        """
        position, fresh = next(self._positions), list[tuple[int, int]]()
        count = math.ceil(contenders / SHARING)
        while len(fresh) < count:
            block = self._blocks[self._repeats[position] * self._blocks.instances + position]
            self._repeats[position] += 1
            if block not in self._numbers:
                fresh.append(block)
        return [fresh[index % count] for index in self._rng.permutation(contenders)]

    def number_of(self, instance: int, seed: int) -> int:
        """Of a block that has a result."""
        return self._numbers.setdefault((instance, seed), len(self._numbers))
