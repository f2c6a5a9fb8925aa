"""Minimise Σ A[i][j]·B[p(i)][p(j)]: p gives each facility its location."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import IntMatrix, Ints
from aosconf.core.errors import InputError
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Evaluate, Randomise, genes_from
from aosconf.problems.variation import random_permutation

MOST_FACILITIES = 1000
LARGEST_COST = 2**59  # which leaves room for the sums within a swap's delta


@dataclass(frozen=True, eq=False)
class Qap:
    name: str
    a: IntMatrix
    b: IntMatrix
    optimum: int | None = None

    family = "qap"
    precision = None  # a best-known cost is only a measure
    unit = 1

    @property
    def dimension(self) -> int:
        return len(self.a)

    @property
    def alphabet(self) -> int:
        return len(self.a)

    def cost(self, solution: Any) -> int:
        p = genes_from(solution, self.dimension, self.alphabet, "location")
        if (uses := np.bincount(p)).max() > 1:
            raise InputError(f"not a permutation: {uses.argmax()} is there more than once.")
        return int((self.a * self.b[np.ix_(p, p)]).sum())

    def decode(self, genes: Ints) -> list[int]:
        return genes.tolist()

    def randomiser(self, rng: Rng) -> Randomise:
        return bind(random_permutation, rng)

    def evaluator(self) -> Evaluate:
        return bind(_evaluate, self._terms)

    @cached_property
    def _terms(self) -> "_Terms":
        """If either matrix is symmetric, the terms for (i, j) and (j, i) fold into one."""
        a, b = self.a, self.b
        if is_symmetric(b):
            a = np.triu(a) + np.tril(a, -1).T
        elif is_symmetric(a):
            a, b = np.triu(a), b + b.T - np.diag(np.diag(b))
        rows, columns = np.nonzero(a)
        return _Terms(
            starts=np.searchsorted(rows, np.arange(len(a) + 1)),
            columns=columns.astype(np.uint16),
            flows=a[rows, columns],
            distances=np.ascontiguousarray(b),
        )


def is_symmetric(matrix: IntMatrix) -> bool:
    return np.array_equal(matrix, matrix.T)


class _Terms(Struct):
    """The flows that are not 0, row by row."""

    starts: Ints
    columns: Annotated[NDArray[np.uint16], 1]
    flows: Ints
    distances: IntMatrix


@kernel
def _evaluate(terms: _Terms, p: Ints) -> int:
    cost = 0
    for i in range(p.size):
        row = slice(terms.starts[i], terms.starts[i + 1])
        columns, flows, distances = terms.columns[row], terms.flows[row], terms.distances[p[i]]
        for k in range(flows.size):
            cost += flows[k] * distances[np.uint64(p[columns[k]])]  # unsigned: no wrap-around test
    return cost
