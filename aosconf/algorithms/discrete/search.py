"""What all runs of the loop share."""

from aosconf.algorithms.discrete.assembly import Assembly
from aosconf.algorithms.discrete.spread import entropy
from aosconf.algorithms.meter import Meter


class DiscreteSearch:
    def __init__(self, assembly: Assembly, meter: Meter) -> None:
        self.controls = assembly.controls
        self.engine = assembly.engine(meter)
        entropy(self.engine.population)  # loaded before the clock starts

    def sample(self) -> dict[str, float]:
        """The knobs, the members' entropy, and how many members share the best cost."""
        population, row = self.engine.population, self.controls.sample()
        if population.size:
            costs = population.costs[: population.size].tolist()
            row |= {"entropy": entropy(population), "members_at_best": costs.count(min(costs))}
        return row
