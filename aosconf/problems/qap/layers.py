"""The two matrices in a form that gives a facility's cost at every location at once.

With facility k at location m, facility i pays Σ flows[layer, k, i]·distances[layer, m, l] for the
pair at location l.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.problems.qap.model import Qap, is_symmetric

Layers = Annotated[NDArray[np.int64], 3]


def layers_of(problem: Qap) -> tuple[Layers, Layers]:
    """Without diagonals: (A, B) and their transposes, or one symmetric pair that does for both."""
    a, b = (matrix - np.diag(np.diag(matrix)) for matrix in (problem.a, problem.b))
    if is_symmetric(b):
        flows, distances = [a + a.T], [b]
    elif is_symmetric(a):
        flows, distances = [a], [b + b.T]
    else:
        flows, distances = [a, a.T], [b, b.T]
    return np.array(flows, order="C"), np.array(distances, order="C")


@kernel
def add_multiple(target: Ints, factor: int, values: Ints) -> None:
    if factor:
        for i in range(target.size):
            target[i] += factor * values[i]
