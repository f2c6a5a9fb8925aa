"""A run of the meta-hyper-heuristic: it feeds the engine costs, refines entities, and restarts."""

from typing import Any

import numpy as np

from aosconf.algorithms.ask_tell import Steps, ask_tell_loop
from aosconf.algorithms.de.population import Population
from aosconf.algorithms.hmhh.assembly import assemble, check_size
from aosconf.algorithms.hmhh.credit import credit
from aosconf.algorithms.hmhh.diversity import diversity, lower_bound, upper_bound
from aosconf.algorithms.hmhh.engine import NOBODY, ask, epoch_progress, tell
from aosconf.algorithms.hmhh.epochs import epochs, lineup_of, rivals_of
from aosconf.algorithms.hmhh.local_search import LocalSearch
from aosconf.algorithms.meter import Meter, remaining
from aosconf.algorithms.tracker import Tracker
from aosconf.core.parameters import Config
from aosconf.core.rng import seeded
from aosconf.core.struct import bind
from aosconf.problems.problem import ContinuousProblem


class MetaHyperHeuristic:
    def __init__(self, problem: ContinuousProblem, config: Config, meter: Meter, seed: int) -> None:
        check_size(problem, config)
        self._problem = problem
        self._config = config
        self._meter = meter
        self._rng = seeded(seed)
        self._objective = problem.objective_for(seed)
        self._tracker = Tracker(meter=meter, best_point=np.zeros(problem.dimension))
        if config["local_search"] != "off":
            self._local_search = LocalSearch(problem, self._objective, self._tracker, config)
        self._epochs = epochs(config, meter, problem.dimension)
        self._begin()
        credit(self._engine.generation, 0, 0.0, 0.0)  # loaded before the clock starts

    def advance(self, until: int) -> None:
        while True:
            self._evolve(until)
            engine = self._engine
            if engine.to_refine != NOBODY:
                self._refine(engine.to_refine)
                engine.to_refine = NOBODY
            if self._meter.evaluations >= until or not remaining(self._meter):
                return
            if engine.is_over:
                self._begin()

    @property
    def population(self) -> Population:
        return self._engine.population

    def sample(self) -> dict[str, float]:
        engine = self._engine
        progress = epoch_progress(engine)
        row = self._shares() | self._controls.sample()
        if self._config["restart"] != "never":
            row["NP"] = engine.population.size
        return row | {
            "diversity": diversity(engine.band, engine.population),
            "diversity.lower": lower_bound(engine.band, progress),
            "diversity.upper": upper_bound(engine.band, progress),
        }

    def outcome(self) -> dict[str, Any]:
        return {"best": self._meter.best, "solution": self._tracker.best_point.tolist()}

    def _begin(self) -> None:
        self._epoch = next(self._epochs)
        engine, self._controls = assemble(
            self._problem, self._config, self._epoch, self._tracker, self._rng
        )
        steps = Steps(
            ask=bind(ask, engine),
            tell=bind(tell, engine),
            points=engine.trials,
            costs=engine.costs,
            meter=self._meter,
        )
        self._engine, self._evolve = engine, ask_tell_loop(steps, self._objective)

    def _refine(self, entity: int) -> None:
        """As in the paper, what the local search gains counts for the entity."""
        population = self._engine.population
        before = population.costs[entity]
        self._local_search.refine(population, entity)
        credit(self._engine.generation, entity, before, population.costs[entity])

    def _shares(self) -> dict[str, float]:
        """The allocation as it stands, for rows that fall within a period or a rival's epoch."""
        shares = dict.fromkeys(lineup_of(self._config) + rivals_of(self._config), 0.0)
        if len(shares) == 1 or not self._engine.iteration:
            return {}
        allocation = self._engine.allocation.values[: self._engine.population.size]
        for index, name in enumerate(self._epoch.lineup):
            shares[name] = float(np.mean(allocation == index))
        return {f"allocation={name}": share for name, share in shares.items()}
