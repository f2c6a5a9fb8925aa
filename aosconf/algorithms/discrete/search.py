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
        population = self.engine.population
        return self.controls.sample() | (
            {"entropy": entropy(population)} if population.size else {}
        )
