"""Small operations on floats and arrays of them, for kernels."""

from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel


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
