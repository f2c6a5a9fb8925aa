"""General operators for a user's problem whose solutions are strings of bits or whole numbers."""

from aosconf.problems.black_box import DEFAULTS, KNOBS
from aosconf.problems.discrete import Operators
from aosconf.problems.integers.crossover import CROSSOVERS
from aosconf.problems.integers.distance import DISTANCES
from aosconf.problems.integers.moves import LOCAL_SEARCHES, MUTATIONS

OPERATORS = Operators(
    crossovers=CROSSOVERS,
    mutations=MUTATIONS,
    local_searches=LOCAL_SEARCHES,
    distances=DISTANCES,
    knobs=KNOBS,
    is_black_box=True,
    defaults=DEFAULTS,
)
