"""Random instances in the manner of QAPLIB's families."""

import math

import numpy as np

from aosconf.core.arrays import IntMatrix
from aosconf.core.errors import unknown
from aosconf.core.parameters import Integer
from aosconf.problems.qap.model import MOST_FACILITIES

KINDS = ("grid", "uniform", "asymmetric", "sparse", "planted")
_SIZE = Integer("size", 50, "", valid=(2, MOST_FACILITIES))


def generate(size: int, kind: str, rng: np.random.Generator) -> tuple[IntMatrix, IntMatrix]:
    """Flows and distances.

    `grid` has flows between 60% of the pairs and rectangular distances, like sko and wil.
    `sparse` is the same with about four partners for a facility. `uniform` has symmetric entries
    from 0 to 99, like tai-a, and `asymmetric` has such entries everywhere. `planted` is like
    Drezner's instances: some permutation puts every flow at distance 1, so the optimum is Σ A.
    """
    n = _SIZE.parse(size)
    if kind not in KINDS:
        raise unknown("kind", kind, KINDS)
    a, b = rng.integers(100, size=(2, n, n))
    if kind == "asymmetric":
        return a, b
    if kind != "uniform":
        a = rng.integers(1, 11, size=(n, n))
        y, x = np.divmod(np.arange(n), math.ceil(math.sqrt(n)))
        b = abs(x[:, None] - x) + abs(y[:, None] - y)
    if kind == "planted":
        hidden = rng.permutation(n)
        a *= b[np.ix_(hidden, hidden)] == 1
        b = np.where(b == 1, 1, rng.integers(2, 11, size=(n, n)))
    elif kind != "uniform":
        a *= rng.random((n, n)) < (0.6 if kind == "grid" else 4 / n)
    return _mirrored(a), _mirrored(b)


def _mirrored(matrix: IntMatrix) -> IntMatrix:
    above = np.triu(matrix, 1)
    return above + above.T
