"""General operators for a user's problem whose solutions are permutations."""

from aosconf.core.components import Family
from aosconf.problems.black_box import DEFAULTS, KNOBS
from aosconf.problems.discrete import Operators, hamming
from aosconf.problems.permutation.crossover import crossovers
from aosconf.problems.permutation.edges import edge, edges
from aosconf.problems.permutation.moves import LOCAL_SEARCHES, MUTATIONS

CROSSOVERS = crossovers()
CROSSOVERS.add(source="Whitley, Starkweather and Fuquay 1989")(edge)

DISTANCES = Family("distance", "How far apart two solutions are.")
DISTANCES.add(source="")(hamming)
DISTANCES.add(source="")(edges)

OPERATORS = Operators(
    crossovers=CROSSOVERS,
    mutations=MUTATIONS,
    local_searches=LOCAL_SEARCHES,
    distances=DISTANCES,
    knobs=KNOBS,
    is_black_box=True,
    defaults=DEFAULTS,
)
