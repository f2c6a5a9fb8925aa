"""Where the challengers come from: short local searches on the model, run in lockstep."""

from collections.abc import Callable, Iterator

import numpy as np
from ConfigSpace import ConfigurationSpace

from aosconf.campaign.tuner.variation import Variation
from aosconf.core.arrays import FloatMatrix, Floats

_SEARCHES = 10
_NEIGHBOURS = 24
_STEPS = 3
_PARENTS = 10
_ORIGIN_SHARES = (0.4, 0.25, 0.2, 0.15)  # a parent, a cross, a blend, a random point

Criterion = Callable[[FloatMatrix], Floats]


class Proposals:
    def __init__(self, space: ConfigurationSpace, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        self._variation = Variation(space, self._rng)
        self._given: set[bytes] = set()

    def search(self, ranked: FloatMatrix, promise: Criterion, mean: Criterion) -> Iterator[Floats]:
        """Vectors not given before: the end of each search, and then the last neighbours.

        Args:
            ranked: The contenders, the best first.
            promise: The acquisition function, which all searches but the first maximise.
            mean: The predicted score, which the first minimises. So the model's own best guess
                is always among the challengers.
        """
        fallback = self._variation.fallback(ranked)
        origins = self._origins(ranked[:_PARENTS])
        firsts = _NEIGHBOURS * np.arange(_SEARCHES)
        for step in range(_STEPS):
            neighbours = self._variation.mutate(origins, fallback)
            if step:  # a search may stay where it is
                neighbours[firsts] = origins[firsts]
            greedy, others = neighbours[:_NEIGHBOURS], neighbours[_NEIGHBOURS:]
            merits = np.concatenate([-mean(greedy), promise(others)])
            merits[~self._variation.is_allowed(neighbours)] = -np.inf
            ends = firsts + merits.reshape(_SEARCHES, _NEIGHBOURS).argmax(axis=1)
            origins = neighbours[ends].repeat(_NEIGHBOURS, axis=0)
        order = np.argsort(-merits, kind="stable")
        for index in [ends[0], *order[np.isin(order, ends)], *order]:
            if merits[index] > -np.inf and (key := neighbours[index].tobytes()) not in self._given:
                self._given.add(key)
                yield neighbours[index].copy()

    def _origins(self, parents: FloatMatrix) -> FloatMatrix:
        rng, size = self._rng, _SEARCHES * _NEIGHBOURS
        odds = 1 / np.arange(2, len(parents) + 2)
        origins = rng.choice(parents, _SEARCHES, p=odds / odds.sum()).repeat(_NEIGHBOURS, axis=0)
        origins[:_NEIGHBOURS] = parents[0]
        kinds = np.stack(
            [
                origins,
                self._variation.cross(origins, rng.choice(parents, size)),
                self._variation.blend(origins, parents),
                self._variation.uniform(size),
            ]
        )
        chosen = rng.choice(len(kinds), _SEARCHES, p=_ORIGIN_SHARES).repeat(_NEIGHBOURS)
        chosen[:_NEIGHBOURS] = np.arange(_NEIGHBOURS) % 3  # the first search never starts at random
        return kinds[chosen, np.arange(size)]
