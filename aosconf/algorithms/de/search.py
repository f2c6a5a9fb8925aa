"""A run of DE: it builds the engine, feeds it costs, and restarts it."""

from typing import Any

import numpy as np

from aosconf.algorithms.ask_tell import Steps, ask_tell_loop
from aosconf.algorithms.de.bounds import repair_for
from aosconf.algorithms.de.engine import Engine, ask, tell
from aosconf.algorithms.de.parameters import CR, MUTATION, NP, F
from aosconf.algorithms.de.population import Population, inertia, new_population
from aosconf.algorithms.de.restart import new_stagnation
from aosconf.algorithms.de.strategies import STRATEGIES, X, others_needed
from aosconf.algorithms.de.variants import archive_room
from aosconf.algorithms.de.variation import new_variation
from aosconf.algorithms.meter import Meter
from aosconf.algorithms.tracker import Tracker
from aosconf.control.controls import Controls
from aosconf.control.generation import new_generation
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.rng import seeded
from aosconf.core.struct import bind
from aosconf.problems.problem import ContinuousProblem

MOST_COORDINATES = 50_000_000  # in a population and its archive


class DifferentialEvolution:
    def __init__(self, problem: ContinuousProblem, config: Config, meter: Meter, seed: int) -> None:
        self._problem = problem
        self._config = config
        self._tracker = Tracker(meter=meter, best_point=np.zeros(problem.dimension))
        self._rng = seeded(seed)
        self._objective = problem.objective_for(seed)
        self._begin()

    def advance(self, until: int) -> None:
        self._evolve(until)
        while self._engine.is_stalled:
            self._begin()
            self._evolve(until)

    @property
    def population(self) -> Population:
        return self._engine.population

    def sample(self) -> dict[str, float]:
        return self._controls.sample()

    def outcome(self) -> dict[str, Any]:
        return {"best": self._tracker.meter.best, "solution": self._tracker.best_point.tolist()}

    def _begin(self) -> None:
        """Start with a new population, and with controllers that know nothing."""
        problem, config, dimension = self._problem, self._config, self._problem.dimension
        self._controls = controls = Controls([NP], config, 1, dimension)
        others = others_needed((config["mutation"],) if "mutation" in config else STRATEGIES.names)
        smallest = max(4, others + 1)
        capacity = max(int(controls["NP"].largest), smallest)
        archive_factor = config.get("archive_factor", 0)
        if capacity * (1 + archive_factor) * dimension > MOST_COORDINATES:
            raise InputError(
                f"{capacity} points and their archive in {dimension} dimensions exceed the limit "
                f"of {MOST_COORDINATES:,} coordinates. Lower NP."
            )
        room = archive_room(config, self._tracker.meter.limit, dimension)
        population = new_population(capacity, dimension, archive_factor, room)
        variation = new_variation(capacity, dimension, config.get("top", 0), others)
        variation.rows[X] = np.arange(capacity)
        self._engine = de = Engine(
            tracker=self._tracker,
            generation=new_generation(self._rng, capacity, bind(inertia, population)),
            population=population,
            variation=variation,
            stagnation=new_stagnation(config, dimension),
            repair=repair_for(problem, config),
            mutation=controls.add(MUTATION, config, capacity),
            f=controls.add(F, config, capacity),
            cr=controls.add(CR, config, capacity),
            np=controls["NP"],
            smallest_size=smallest,
            lower=problem.lower,
            upper=problem.upper,
            trials=np.zeros((capacity, dimension)),
            starts_at_centre=config["first_point"] == "centre",
            follows_offspring=config.get("leader") == "best_offspring",
            archive_room=room,
        )
        steps = Steps(
            ask=bind(ask, de),
            tell=bind(tell, de),
            points=de.trials,
            costs=de.generation.offspring,
            meter=self._tracker.meter,
        )
        self._evolve = ask_tell_loop(steps, self._objective)
