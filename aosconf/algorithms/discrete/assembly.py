"""Builds the engine of a run from its configuration."""

from typing import Any

import numpy as np

from aosconf.algorithms.discrete.engine import Engine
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
from aosconf.core.rng import seeded
from aosconf.core.struct import bind
from aosconf.problems.discrete import DiscreteProblem

MOST_GENES = 50_000_000  # in a population and its offspring


class Assembly:
    def __init__(
        self, declaration: Declaration, problem: DiscreteProblem, config: Config, seed: int
    ) -> None:
        self._declaration = declaration
        self._operators = declaration.operators
        self._problem = problem
        self._config = config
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

    def local_search(self) -> Any:
        """What the chosen component builds, or None for `ga`."""
        searches = self._declaration.local_searches
        return self._build_chosen(searches) if searches else None

    def _population(self) -> Population:
        size, objectives = self._config["population_size"], max(2, self._operators.objectives)
        distance = self._build_chosen(self._operators.distances)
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
            crossovers=self._build_options(operators.crossovers),
            mutations=self._build_options(operators.mutations),
            mutation=names.index(operators.mutations.name) if has_knob else NO_KNOB,
        )

    def _build_options(self, family: Family) -> list[Any]:
        """An operator for each member. Unless a controller chooses, all are the chosen one."""
        if self._config.get(f"{family.name}.control", STATIC) == STATIC:
            return [self._build_chosen(family)] * len(family.names)
        return [self._build(component) for component in family]

    def _build_chosen(self, family: Family) -> Any:
        return self._build(family[self._config.get(family.name, family.names[0])])

    def _build(self, component: Component) -> Any:
        return component.function(self._problem, self._rng, **component.values(self._config))
