"""Normal numbers in bulk, by the ziggurat of Marsaglia and Tsang (2000)."""

import math

import numpy as np

from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, advanced, mix, uniform

_LAYERS = 256
_TAIL = 3.6541528853610088  # where the lowest layer ends
_AREA = 0.00492867323399  # of each layer


def _edges() -> Floats:
    edges = [_AREA / math.exp(-(_TAIL**2) / 2), _TAIL]
    while len(edges) < _LAYERS:
        edges.append(math.sqrt(-2 * math.log(_AREA / edges[-1] + math.exp(-(edges[-1] ** 2) / 2))))
    return np.array([*edges, 0.0])


_EDGES = _edges()
_HEIGHTS = np.exp(-(_EDGES**2) / 2)


@kernel
def fill_normal(rng: Rng, out: Floats) -> None:
    counter, filled = rng.counter, 0
    while filled < out.size:
        counter = advanced(counter)
        word = np.int64(np.uint64(mix(counter)))
        layer = word & (_LAYERS - 1)
        x = (word >> 11) * 2.0**-52 * _EDGES[layer]
        if abs(x) >= _EDGES[layer + 1]:
            rng.counter = counter
            x = _at_the_edge(rng, x, layer)
            counter = rng.counter
            if math.isnan(x):
                continue
        out[np.uint64(filled)] = x
        filled += 1
    rng.counter = counter


@kernel
def _at_the_edge(rng: Rng, x: float, layer: np.int64) -> float:
    """The number for a point that may lie beyond the curve, or NaN if it does."""
    if layer == 0:
        return math.copysign(_tail(rng), x)
    low, high = _HEIGHTS[layer], _HEIGHTS[layer + 1]
    return math.nan if low + uniform(rng) * (high - low) > math.exp(-x * x / 2) else x


@kernel
def _tail(rng: Rng) -> float:
    while True:
        x = -math.log(1 - uniform(rng)) / _TAIL
        if -2 * math.log(1 - uniform(rng)) > x * x:
            return _TAIL + x
