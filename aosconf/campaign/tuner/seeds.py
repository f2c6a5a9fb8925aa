"""Fresh seeds for the race, on one instance after another."""

import itertools
import math
from collections import defaultdict

import numpy as np

from aosconf.campaign.plan.seeds import Blocks

SHARING = 2  # the most contenders that run with one seed
_RUNS_OF_AN_INSTANCE = 10  # with fewer, its scale and its difficulty are too uncertain


class Seeds:
    """A block is an instance with a seed. None is handed out twice, or after being adopted."""

    runs_of_each = math.inf  # the most that a contender can have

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

    def claim(self, contender: int, block: tuple[int, int]) -> tuple[int, int] | None:
        """The block on which a contender runs, given the one dealt to it. None if it has none."""
        return block

    def release(self, contender: int, instance: int) -> None:
        """Take back a claim."""

    def number_of(self, instance: int, seed: int) -> int:
        """Of a block that has a result."""
        return self._numbers.setdefault((instance, seed), len(self._numbers))

    def _fresh(self, position: int) -> tuple[int, int]:
        while True:
            block = self._blocks[self._repeats[position] * self._blocks.instances + position]
            self._repeats[position] += 1
            if block not in self._numbers:
                return block


class OneSeed(Seeds):
    """For a deterministic target. A block is an instance, and a contender gets each only once."""

    def __init__(self, blocks: Blocks, seed: int) -> None:
        super().__init__(blocks, seed)
        self.runs_of_each = blocks.instances
        self._claimed: dict[int, set[int]] = defaultdict(set)

    def claim(self, contender: int, block: tuple[int, int]) -> tuple[int, int] | None:
        claimed, count = self._claimed[contender], self._blocks.instances
        for instance in itertools.chain(range(block[0], count), range(block[0])):
            if instance not in claimed:
                claimed.add(instance)
                return instance, block[1]
        return None

    def release(self, contender: int, instance: int) -> None:
        self._claimed[contender].remove(instance)

    def number_of(self, instance: int, seed: int) -> int:
        return instance

    def _fresh(self, position: int) -> tuple[int, int]:
        return self._blocks[position]
