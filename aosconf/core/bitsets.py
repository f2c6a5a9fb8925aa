"""Sets of small numbers, held as the bits of a 64-bit integer."""

from typing import Any

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.native import bits
from aosconf.core.native.dispatch import compiled_as

SPAN = bits.SPAN  # the items that one comparison covers


@compiled_as(bits.at_most)
def at_most(x: Ints, i: int, y: Ints, j: int, level: int) -> Any:
    """Bit k, for k < SPAN, says whether x[i + k] − y[j + k] ≤ level."""
    return (x[i : i + SPAN] - y[j : j + SPAN] <= level) @ (1 << np.arange(SPAN))


@compiled_as(bits.count_bits)
def count_bits(word: int) -> int:
    """The size of the set."""
    return (int(word) % 2**64).bit_count()
