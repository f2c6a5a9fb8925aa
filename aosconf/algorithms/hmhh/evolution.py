"""One epoch as a stage of a run: it feeds the engine costs, and refines entities."""

import numpy as np

from aosconf.algorithms.ask_tell import Steps, ask_tell_loop
from aosconf.algorithms.hmhh.assembly import assemble
from aosconf.algorithms.hmhh.credit import credit
from aosconf.algorithms.hmhh.diversity import diversity, lower_bound, upper_bound
from aosconf.algorithms.hmhh.engine import NOBODY, ask, epoch_progress, tell
from aosconf.algorithms.hmhh.epochs import Epoch, lineup_of, rivals_of
from aosconf.algorithms.hmhh.local_search import LocalSearch
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.core.struct import bind


class Evolution:
    def __init__(self, shared: Shared, epoch: Epoch) -> None:
        self._config, self._lineup = shared.config, epoch.lineup
        engine, self._controls = assemble(shared, epoch)
        steps = Steps(
            ask=bind(ask, engine),
            tell=bind(tell, engine),
            points=engine.trials,
            costs=engine.costs,
            meter=shared.tracker.meter,
        )
        self._engine, self._evolve = engine, ask_tell_loop(steps, shared.objective)
        self.population = engine.population
        if shared.config["local_search"] != "off":
            self._local_search = LocalSearch(
                shared.problem, shared.objective, shared.tracker, shared.config
            )
            credit(engine.generation, 0, 0.0, 0.0)  # loaded before the clock starts

    def advance(self, until: int) -> None:
        self._evolve(until)
        if (entity := self._engine.to_refine) != NOBODY:
            self._refine(entity)
            self._engine.to_refine = NOBODY

    @property
    def is_over(self) -> bool:
        return self._engine.is_over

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

    def _refine(self, entity: int) -> None:
        """As in the paper, what the local search gains counts for the entity."""
        before = self.population.costs[entity]
        self._local_search.refine(self.population, entity)
        credit(self._engine.generation, entity, before, self.population.costs[entity])

    def _shares(self) -> dict[str, float]:
        """The allocation as it stands, for rows that fall within a period or a rival's epoch."""
        shares = dict.fromkeys(lineup_of(self._config) + rivals_of(self._config), 0.0)
        if len(shares) == 1 or not self._engine.iteration:
            return {}
        allocation = self._engine.allocation.values[: self.population.size]
        for index, name in enumerate(self._lineup):
            shares[name] = float(np.mean(allocation == index))
        return {f"allocation={name}": share for name, share in shares.items()}
