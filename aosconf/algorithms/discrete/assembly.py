"""Builds the engine of a run from its configuration."""

from typing import Any

import numpy as np

from aosconf.algorithms.discrete.engine import Engine
from aosconf.algorithms.discrete.improvement import Improver, Phase
from aosconf.algorithms.discrete.parameters import Declaration
from aosconf.algorithms.discrete.population import Population, new_population
from aosconf.algorithms.discrete.replacement import REPLACEMENTS
from aosconf.algorithms.discrete.replacement.elitist import largest_size
from aosconf.algorithms.discrete.replacement.nsga2 import appraisal_for
from aosconf.algorithms.discrete.spread import inertia
from aosconf.algorithms.discrete.variation import NO_KNOB, Variation
from aosconf.algorithms.meter import Meter
from aosconf.control.catalogue import STATIC
from aosconf.control.controls import Controls
from aosconf.control.generation import new_generation
from aosconf.core.components import Component, Family
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.rng import Rng, seeded
from aosconf.core.struct import bind
from aosconf.problems.discrete import DiscreteProblem, Turn

MOST_GENES = 50_000_000  # in a population and its offspring


class Assembly:
    def __init__(
        self, declaration: Declaration, problem: DiscreteProblem, config: Config, seed: int
    ) -> None:
        self._declaration = declaration
        self._operators = declaration.operators
        self._problem = problem
        self._config = config
        self._seed = seed
        self._rng = seeded(seed)
        self.capacity = largest_size(config)
        if 2 * self.capacity * problem.dimension > MOST_GENES:
            raise InputError(
                f"{self.capacity} solutions of {problem.dimension} genes and their offspring "
                f"exceed the limit of {MOST_GENES:,} genes. Lower population_size."
            )
        self.controls = Controls(declaration.knobs, config, self.capacity)

    def engine(self, meter: Meter) -> Engine:
        problem, config, population = self._problem, self._config, self._population()
        return Engine(
            meter=meter,
            generation=new_generation(self._rng, self.capacity, bind(inertia, population)),
            population=population,
            variation=self._variation(),
            randomise=problem.randomiser(self._rng),
            appraise=appraisal_for(problem, config),
            replace=REPLACEMENTS.chosen(config).bind(config),
        )

    def improver(self, stream: int = 0) -> Improver:
        """For a built-in problem. Stream 0 of the random numbers is shared with the engine."""
        rng = seeded(self._seed, stream) if stream else self._rng
        phases = [
            Phase(knob=self.controls[family.name], searches=self._build_options(family, rng))
            for family in self._declaration.phases
        ]
        return Improver(phases=phases, count=len(phases), turn=Turn())

    def neighbourhood(self) -> Any:
        """For a black box: that of the chosen local search, or None for `ga`."""
        phases = self._declaration.phases
        return self._build_chosen(phases[-1], self._rng) if phases else None

    def _population(self) -> Population:
        size, objectives = self._config["population_size"], max(2, self._operators.objectives)
        distance = self._build_chosen(self._operators.distances, self._rng)
        return new_population(self._problem, size, self.capacity, objectives, distance, self._rng)

    def _variation(self) -> Variation:
        operators, config = self._operators, self._config
        names = [knob.name for knob in self._declaration.knobs]
        in_periods = [name for name in names if config[f"{name}.control"] == "hyper_heuristic"]
        has_knob = operators.mutations.name in names
        return Variation(
            knobs=[self.controls[name] for name in names],
            context=names.index(operators.context) if operators.context in in_periods else NO_KNOB,
            values=np.zeros(len(names)),
            crossovers=self._build_options(operators.crossovers, self._rng),
            mutations=self._build_options(operators.mutations, self._rng),
            mutation=names.index(operators.mutations.name) if has_knob else NO_KNOB,
        )

    def _build_options(self, family: Family, rng: Rng) -> list[Any]:
        """An operator for each member. One that is in use stands in for those that are not."""
        if self._config.get(f"{family.name}.control", STATIC) == STATIC:
            return [self._build_chosen(family, rng)] * len(family.names)
        in_use = [family.names[k] for k in self.controls[family.name].choices]
        built = {name: self._build(family[name], rng) for name in in_use}
        return [built.get(name, built[in_use[0]]) for name in family.names]

    def _build_chosen(self, family: Family, rng: Rng) -> Any:
        return self._build(family[self._config.get(family.name, family.names[0])], rng)

    def _build(self, component: Component, rng: Rng) -> Any:
        return component.function(self._problem, rng, **component.values(self._config))
