"""A run of the meta-hyper-heuristic: an opening, if it has one, and then its restarts."""

import itertools
from typing import Any

import numpy as np

from aosconf.algorithms.de.population import Population, new_population
from aosconf.algorithms.hmhh.assembly import check_size
from aosconf.algorithms.hmhh.epochs import NP, Epoch, lineup_of
from aosconf.algorithms.hmhh.evolution import Evolution
from aosconf.algorithms.hmhh.opening import has_opening, opening
from aosconf.algorithms.hmhh.series import restarts
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.algorithms.meter import Meter, remaining
from aosconf.algorithms.tracker import Tracker
from aosconf.core.parameters import Config
from aosconf.core.rng import seeded
from aosconf.problems.problem import ContinuousProblem


class MetaHyperHeuristic:
    def __init__(self, problem: ContinuousProblem, config: Config, meter: Meter, seed: int) -> None:
        check_size(problem, config)
        self._meter = meter
        self._tracker = Tracker(meter=meter, best_point=np.zeros(problem.dimension))
        shared = Shared(
            problem=problem,
            objective=problem.objective_for(seed),
            config=config,
            tracker=self._tracker,
            rng=seeded(seed),
        )
        if has_opening(config):  # an epoch's kernels too are loaded before the clock starts
            Evolution(shared, Epoch(lineup_of(config), NP))
        self._population: Population | None = None
        self._stages = itertools.chain(opening(shared), restarts(shared))
        self._begin()

    def advance(self, until: int) -> None:
        while True:
            self._stage.advance(until)
            if self._meter.evaluations >= until or not remaining(self._meter):
                return
            if self._stage.is_over:
                self._begin()

    @property
    def population(self) -> Population:
        """That of the latest epoch. During the opening, it is the best point alone."""
        if self._population is not None:
            return self._population
        alone = new_population(1, self._tracker.best_point.size)
        alone.points[0], alone.costs[0], alone.size = self._tracker.best_point, self._meter.best, 1
        return alone

    def sample(self) -> dict[str, float]:
        return self._stage.sample()

    def outcome(self) -> dict[str, Any]:
        return {"best": self._meter.best, "solution": self._tracker.best_point.tolist()}

    def _begin(self) -> None:
        self._stage = next(self._stages)
        if isinstance(self._stage, Evolution):
            self._population = self._stage.population
