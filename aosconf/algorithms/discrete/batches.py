"""A run on a black box, by ask and tell. Every solution that it tries is an evaluation.

The first batch of a generation holds its candidates. In `memetic`, each later one holds a
neighbour of every candidate that is still climbing. So a run is the same whether the cost takes
one solution or a whole batch.
"""

from typing import Any

import numpy as np

from aosconf.algorithms.ask_tell import Steps, ask_tell_loop
from aosconf.algorithms.discrete.assembly import Assembly
from aosconf.algorithms.discrete.climbing import (
    Climbers,
    arrive,
    new_climbers,
    next_neighbour,
    set_out,
)
from aosconf.algorithms.discrete.costs import place_among_floats
from aosconf.algorithms.discrete.engine import (
    Engine,
    admit,
    begin_generation,
    conceive,
    end_generation,
)
from aosconf.algorithms.discrete.parameters import Declaration
from aosconf.algorithms.discrete.population import genes_of
from aosconf.algorithms.discrete.search import DiscreteSearch
from aosconf.algorithms.meter import Meter, remaining
from aosconf.algorithms.tracker import Tracker, enter
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.struct import Struct, bind
from aosconf.problems.black_box import BlackBox, no_neighbours


class Batch(Struct):
    engine: Engine
    tracker: Tracker
    climbers: Climbers
    reached: Floats  # the cost of each candidate as it stands
    # By row:
    points: FloatMatrix  # solutions, as an objective takes them
    costs: Floats
    owners: Ints  # the candidate that each is, or is a neighbour of
    size: int = 0
    is_first: bool = True  # of its generation
    lowest: Ints  # what each gene's 0 stands for
    neighbour: Ints


class BatchSearch(DiscreteSearch):
    def __init__(
        self, declaration: Declaration, problem: BlackBox, config: Config, meter: Meter, seed: int
    ) -> None:
        assembly = Assembly(declaration, problem, config, seed)
        super().__init__(assembly, meter)
        capacity, dimension = assembly.capacity, problem.dimension
        neighbourhood = assembly.neighbourhood() or no_neighbours()
        self._tracker = Tracker(meter=meter, best_point=np.zeros(dimension))
        batch = Batch(
            engine=self.engine,
            tracker=self._tracker,
            climbers=new_climbers(neighbourhood, capacity, self.engine.population.rng),
            reached=np.zeros(capacity),
            points=np.zeros((capacity, dimension)),
            costs=np.zeros(capacity),
            owners=np.zeros(capacity, np.int64),
            lowest=problem.lowest,
            neighbour=np.zeros(dimension, np.int64),
        )
        steps = Steps(
            ask=bind(_ask, batch),
            tell=bind(_tell, batch),
            points=batch.points,
            costs=batch.costs,
            meter=meter,
        )
        self.advance = ask_tell_loop(steps, problem.objective)

    def outcome(self) -> dict[str, Any]:
        solution = self._tracker.best_point.astype(np.int64).tolist()
        return {"best": self._tracker.meter.best, "solution": solution}


@kernel
def _ask(batch: Batch) -> int:
    engine, budget = batch.engine, remaining(batch.tracker.meter)
    batch.is_first = engine.missing == 0
    if budget and batch.is_first:
        begin_generation(engine)
        batch.size = 0
        for i in range(engine.missing):
            position = engine.population.count + i
            conceive(engine, position)
            set_out(batch.climbers, i)
            _add(batch, i, genes_of(engine.population, position))
    batch.size = min(batch.size, budget)
    return batch.size


@kernel
def _tell(batch: Batch) -> None:
    """The next batch takes the place of this one, row by row."""
    engine, costs = batch.engine, batch.costs[: batch.size]
    enter(batch.tracker, batch.points, costs)
    batch.size = 0
    for row in range(costs.size):
        i = batch.owners[row]
        genes = genes_of(engine.population, engine.population.count + i)
        if batch.is_first or costs[row] < batch.reached[i]:
            if not batch.is_first:
                _take(batch, row, genes)
            batch.reached[i] = costs[row]
            arrive(batch.climbers, i)
        if next_neighbour(batch.climbers, i, genes, batch.neighbour):
            _add(batch, i, batch.neighbour)
    if batch.size == 0:
        for i in range(engine.missing):
            admit(engine, place_among_floats(batch.reached[i]))
        end_generation(engine)


@kernel
def _add(batch: Batch, owner: int, genes: Ints) -> None:
    point, lowest = batch.points[batch.size], batch.lowest
    for j in range(genes.size):
        point[j] = lowest[j] + genes[j]
    batch.owners[batch.size] = owner
    batch.size += 1


@kernel
def _take(batch: Batch, row: int, genes: Ints) -> None:
    point, lowest = batch.points[row], batch.lowest
    for j in range(genes.size):
        genes[j] = int(point[j]) - lowest[j]
