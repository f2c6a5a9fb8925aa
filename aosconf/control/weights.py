"""The weights of options: turning them into chances, and drawing by those."""

from aosconf.core.arrays import Floats
from aosconf.core.floats import total
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, fill_uniform


@kernel
def normalise(weights: Floats) -> None:
    """Divide by the sum, or make uniform if it is 0."""
    whole = total(weights)
    for i in range(weights.size):
        weights[i] = weights[i] / whole if whole > 0 else 1 / weights.size


@kernel
def draw_options(rng: Rng, chances: Floats, draws: Floats) -> None:
    """Fill `draws` with options, by chances that sum to 1."""
    fill_uniform(rng, draws)
    # Holding an option plus its spin in one number lets each pass vectorise.
    reached = 0.0
    for option in range(chances.size - 1):
        reached += chances[option]
        for i in range(draws.size):
            draws[i] += draws[i] - option >= reached
    for i in range(draws.size):
        draws[i] = min(int(draws[i]), chances.size - 1)
