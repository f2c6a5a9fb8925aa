"""The quadratic assignment problem, from QAPLIB files."""

from aosconf.core.components import Family
from aosconf.problems.discrete import HAMMING_ALONE, Operators
from aosconf.problems.permutation.crossover import crossovers
from aosconf.problems.qap.crossover import CROSSOVERS
from aosconf.problems.qap.local_search import LOCAL_SEARCHES
from aosconf.problems.qap.qaplib import load, locate
from aosconf.problems.variation import MUTATION_RATE, swap

__all__ = ["OPERATORS", "load", "locate"]

MUTATIONS = Family("mutation", "A random change to an offspring.")
MUTATIONS.add(source="Aleti and Moser 2013")(swap)

OPERATORS = Operators(
    crossovers=crossovers(),
    memetic_crossovers=CROSSOVERS,
    mutations=MUTATIONS,
    local_searches=LOCAL_SEARCHES,
    distances=HAMMING_ALONE,
    knobs=(MUTATION_RATE,),
    defaults={
        "memetic": {
            "population_size": 20,
            "crossover": "auto",
            # What a controller chooses among in a configuration that names no options.
            "crossover.options": ",".join(crossovers().names),
            "crossover_rate": 1.0,
            "replacement": "rmddc",
            "rmddc.initial": 0.4,
        }
    },
    original_defaults={"memetic": {"crossover": "uniform_like"}},
)
