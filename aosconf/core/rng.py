"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014).

Each output is a hash of a counter, so a loop of draws has no serial dependence and vectorises.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import Floats, Ints
from aosconf.core.errors import InputError
from aosconf.core.jit import COMPILED, kernel
from aosconf.core.struct import Struct

# With the JIT off, Python's integers are the faster, and only the mask makes them wrap around.
_unsigned: Any = np.uint64 if COMPILED else int
_MASK = _unsigned(2**64 - 1)
_GAMMA = _unsigned(0x9E3779B97F4A7C15)


class Rng(Struct):
    counter: np.uint64


def seeded(seed: int, stream: int = 0) -> Rng:
    """The generator of a run. Other streams of the same seed are independent of it."""
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0 up, not {seed!r}.")
    return Rng(counter=np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)[0])


@kernel
def advanced(counter: np.uint64) -> np.uint64:
    """The counter's next value. A loop is quicker with its own copy than with the struct's."""
    return (counter + _GAMMA) & _MASK


@kernel
def mix(z: np.uint64) -> np.uint64:
    """The output for one value of the counter."""
    z = (z ^ (z >> _unsigned(30))) * _unsigned(0xBF58476D1CE4E5B9) & _MASK
    z = (z ^ (z >> _unsigned(27))) * _unsigned(0x94D049BB133111EB) & _MASK
    return z ^ (z >> _unsigned(31))


@kernel
def bits(rng: Rng) -> np.uint64:
    """64 random bits."""
    rng.counter = advanced(rng.counter)
    return mix(rng.counter)


@kernel
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(np.int64(bits(rng) >> _unsigned(11))) * 2.0**-53


@kernel
def below(rng: Rng, n: int) -> int:
    """An integer in [0, n), for n up to 2^32. Its bias is at most n / 2^32."""
    return int(np.int64(((bits(rng) >> _unsigned(32)) * _unsigned(n)) >> _unsigned(32)))


@kernel
def normal(rng: Rng) -> float:
    """A standard normal number, by Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(rng) - 1, 2 * uniform(rng) - 1
        s = x * x + y * y
        if 0 < s < 1:
            return x * math.sqrt(-2 * math.log(s) / s)


@kernel
def cauchy(rng: Rng) -> float:
    """A standard Cauchy number: the slope of a random point of the unit disc."""
    while True:
        x, y = 2 * uniform(rng) - 1, uniform(rng)
        if y > 0 and x * x + y * y < 1:
            return x / y


@kernel
def fill_uniform(rng: Rng, out: Floats) -> None:
    """Fill `out` with numbers in [0, 1)."""
    counter = rng.counter
    for i in range(out.size):
        counter = advanced(counter)
        out[i] = np.int64(mix(counter) >> _unsigned(11)) * 2.0**-53
    rng.counter = counter


@kernel
def fill_below(rng: Rng, n: int, out: Ints) -> None:
    """Fill `out` with integers in [0, n), as `below` draws them."""
    counter = rng.counter
    for i in range(out.size):
        counter = advanced(counter)
        out[i] = ((mix(counter) >> _unsigned(32)) * _unsigned(n)) >> _unsigned(32)
    rng.counter = counter


@kernel
def fill_bits(rng: Rng, out: NDArray[np.uint64]) -> None:
    counter = rng.counter
    for i in range(out.size):
        counter = advanced(counter)
        out[i] = mix(counter)
    rng.counter = counter


@kernel
def shuffle(rng: Rng, items: Ints) -> None:
    for i in range(items.size - 1, 0, -1):
        j = below(rng, i + 1)
        items[i], items[j] = items[j], items[i]


@kernel
def roulette(rng: Rng, weights: Floats) -> int:
    """An index in proportion to its weight, or uniformly if all weights are 0."""
    total = 0.0
    for weight in weights:
        total += weight
    if not total > 0:
        return below(rng, weights.size)
    spin = uniform(rng) * total
    index, reached = 0, 0.0
    for i in range(weights.size - 1):  # counting has no branch to mispredict
        reached += weights[i]
        index += reached <= spin
    return index


@kernel
def argmax(rng: Rng, values: Floats) -> int:
    """The index of the largest value. Ties break at random."""
    best, ties = 0, 1
    for i in range(1, values.size):
        if values[i] > values[best]:
            best, ties = i, 1
        elif values[i] == values[best]:
            ties += 1
            if below(rng, ties) == 0:
                best = i
    return best
