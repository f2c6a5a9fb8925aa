"""Small operations on the weights of options."""

from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, fill_uniform


@kernel
def ratio(numerator: float, denominator: float) -> float:
    """A quotient that is 0 where its denominator is."""
    return numerator / denominator if denominator != 0 else 0.0


# These stand in for numpy's methods, which are slow to compile.
@kernel
def total(values: Floats) -> float:
    result = 0.0
    for value in values:
        result += value
    return result


@kernel
def least(values: Floats) -> float:
    result = values[0]
    for value in values:
        result = min(result, value)
    return result


@kernel
def most(values: Floats) -> float:
    result = values[0]
    for value in values:
        result = max(result, value)
    return result


@kernel
def fill(values: Floats, value: float) -> None:
    for i in range(values.size):
        values[i] = value


@kernel
def divide(values: Floats, denominator: float) -> None:
    for i in range(values.size):
        values[i] = ratio(values[i], denominator)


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
