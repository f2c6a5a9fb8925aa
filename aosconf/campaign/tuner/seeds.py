"""Fresh seeds for the race, on one instance after another."""

import itertools
import math

import numpy as np

from aosconf.campaign.plan.seeds import Blocks

SHARING = 2  # the most contenders that run with one seed
_RUNS_OF_AN_INSTANCE = 10  # with fewer, its scale and its difficulty are too uncertain


class Seeds:
    """A block is an instance with a seed. None is handed out twice, or after being adopted."""

    def __init__(self, blocks: Blocks, seed: int) -> None:
        self._blocks, self._rng = blocks, np.random.default_rng(seed)
        self._positions = itertools.cycle(range(blocks.instances))
        self._repeats = [0] * blocks.instances
        self._numbers: dict[tuple[int, int], int] = {}

    def group_size(self, round_size: int, horizon: int) -> int:
        """How many contenders should run on one instance at a time.

        An instance may favour one region of the space, and would draw the search there if a whole
        round ran on it. So a round covers all the instances, as far as each gets enough runs.
        """
        instances = self._blocks.instances
        needed = max(SHARING, round_size / instances, _RUNS_OF_AN_INSTANCE * instances / horizon)
        return math.ceil(needed)

    def deal(self, contenders: int, size: int) -> list[tuple[int, int]]:
        """A block for each. They run in random groups, each on the instance whose turn it is.

        Contenders that share a seed show what it does to them all. But a seed may also favour
        one region of the space, and would mislead the model if many contenders there had it.
        """
        dealt: list[tuple[int, int]] = []
        for group in np.array_split(range(contenders), math.ceil(contenders / size)):
            position = next(self._positions)
            fresh = [self._fresh(position) for _ in range(math.ceil(group.size / SHARING))]
            dealt += (fresh * SHARING)[: group.size]
        return [dealt[index] for index in self._rng.permutation(contenders)]

    def number_of(self, instance: int, seed: int) -> int:
        """Of a block that has a result."""
        return self._numbers.setdefault((instance, seed), len(self._numbers))

    def _fresh(self, position: int) -> tuple[int, int]:
        while True:
            block = self._blocks[self._repeats[position] * self._blocks.instances + position]
            self._repeats[position] += 1
            if block not in self._numbers:
                return block
